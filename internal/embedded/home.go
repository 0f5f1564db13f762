package embedded

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"syscall"

	"fairenum/internal/embedded/pgbin"
	"fairenum/internal/embedded/temporary"
)

// EnvHome names the variable that chooses the folder of the embedded database.
const EnvHome = "FAIRENUM_HOME"

// Home returns the folder that EnvHome names, or the user's data folder.
func Home() (string, error) {
	if folder := os.Getenv(EnvHome); folder != "" {
		return folder, nil
	}
	if runtime.GOOS == "darwin" && os.Geteuid() == 0 {
		return "/Library/Application Support/fairenum", nil // the server's account cannot enter root's home
	}
	if data := os.Getenv("XDG_DATA_HOME"); filepath.IsAbs(data) {
		return filepath.Join(data, "fairenum"), nil
	}
	user, err := os.UserHomeDir()
	if err != nil {
		return "", fmt.Errorf("there is no folder for the embedded database, as %w; set %s to one", err, EnvHome)
	}
	if runtime.GOOS == "darwin" {
		return filepath.Join(user, "Library", "Application Support", "fairenum"), nil
	}
	return filepath.Join(user, ".local", "share", "fairenum"), nil
}

// home is the layout of that folder. The server's account owns cluster() and nothing else, so
// that root never writes where another account could have put a link.
type home struct {
	folder  string
	account pgbin.Account
}

func (h home) usersLock() string  { return filepath.Join(h.folder, "users.lock") }
func (h home) serverLock() string { return filepath.Join(h.folder, "server.lock") }
func (h home) logFile() string    { return filepath.Join(h.folder, "postgres.log") }
func (h home) cluster() string    { return filepath.Join(h.folder, "postgres") }
func (h home) data() string       { return filepath.Join(h.cluster(), dataName) }

// Names inside cluster().
const (
	dataName       = "data"
	unfinishedName = "data.unfinished"
	socketName     = ".s.PGSQL.5432"
)

// socketFolder is cluster() as the server sees it from its data folder. Being relative, it fits
// a socket address however long the real path is.
const socketFolder = ".."

func openHome(folder string) (home, error) {
	folder, err := filepath.Abs(folder)
	if err != nil {
		return home{}, unusable(err)
	}
	if strings.ContainsAny(folder, "\r\n") {
		return home{}, unusable(fmt.Errorf("%q has a line break, which Postgres refuses", folder))
	}
	h := home{folder: folder}
	mode := fs.FileMode(0o700)
	if os.Geteuid() == 0 && !hasDescriptorPaths() {
		mode = 0o711
	}
	if err := os.MkdirAll(folder, mode); err != nil {
		return home{}, unusable(err)
	}
	if err := os.Mkdir(h.cluster(), 0o700); err != nil && !errors.Is(err, fs.ErrExist) {
		return home{}, unusable(err)
	}
	h.account, err = h.claimCluster()
	return h, err
}

// claimCluster returns the owner of cluster(), after giving away one that root has just made.
func (h home) claimCluster() (pgbin.Account, error) {
	dir, err := os.OpenFile(h.cluster(), os.O_RDONLY|syscall.O_DIRECTORY|syscall.O_NOFOLLOW, 0)
	if err != nil {
		return pgbin.Account{}, unusable(err)
	}
	defer dir.Close()
	// Listed before the owner is read, since another command may give it away and fill it meanwhile.
	entries, _ := dir.Readdirnames(1)
	var stat syscall.Stat_t
	if err := syscall.Fstat(int(dir.Fd()), &stat); err != nil {
		return pgbin.Account{}, unusable(err)
	}
	owner, self := pgbin.Account{UID: int(stat.Uid), GID: int(stat.Gid)}, os.Geteuid()
	if self != 0 && owner.UID != self {
		return owner, unusable(fmt.Errorf("%s belongs to the user %s", h.cluster(), owner.Name()))
	}
	if owner.UID == 0 {
		if owner, err = pgbin.DefaultAccount(); err != nil {
			return owner, err
		}
		if len(entries) > 0 {
			return owner, fmt.Errorf("%s belongs to root, and Postgres cannot run as root; hand it over with `chown -R %s: %q`",
				h.cluster(), owner.Name(), h.cluster())
		}
		if err := dir.Chown(owner.UID, owner.GID); err != nil {
			return owner, unusable(err)
		}
	}
	if stat.Mode&0o077 != 0 { // the socket asks for no password
		if err := dir.Chmod(0o700); err != nil {
			return owner, unusable(err)
		}
	}
	return owner, nil
}

// major returns the Postgres version that wrote the data, or pgbin.AnyMajor if there are none yet.
func (h home) major() (int, error) {
	if entries, err := os.ReadDir(h.data()); errors.Is(err, fs.ErrNotExist) || err == nil && len(entries) == 0 {
		return pgbin.AnyMajor, nil
	}
	text, err := os.ReadFile(filepath.Join(h.data(), "PG_VERSION"))
	if err == nil {
		if major, _ := strconv.Atoi(strings.TrimSpace(string(text))); major >= pgbin.OldestMajor {
			return major, nil
		}
		err = fmt.Errorf("its PG_VERSION does not name version %d or newer", pgbin.OldestMajor)
	}
	return 0, fmt.Errorf("%s is not a usable Postgres data folder, and was left as it is: %w\n"+
		"Restore it from a backup, move it away to start afresh, or set %s to another folder", h.data(), err, EnvHome)
}

// pidFile is what postmaster.pid says. It is zero when the file is missing or still being written.
type pidFile struct {
	pid         int
	holdsSocket bool // it listens where this package tells its servers to
	ready       bool
}

func (h home) pidPath() string { return filepath.Join(h.data(), "postmaster.pid") }

func (h home) pidFile() pidFile {
	const pidLine, socketLine, statusLine = 0, 4, 7
	text, _ := os.ReadFile(h.pidPath())
	lines := strings.Split(string(text), "\n")
	pid, _ := strconv.Atoi(lines[pidLine])
	if pid <= 1 || len(lines) <= socketLine {
		return pidFile{}
	}
	return pidFile{
		pid:         pid,
		holdsSocket: lines[socketLine] == socketFolder,
		ready:       len(lines) > statusLine && strings.TrimSpace(lines[statusLine]) == "ready",
	}
}

func unusable(err error) error {
	return fmt.Errorf("cannot use the folder of the embedded database: %w\n"+
		"Set %s to a folder of your own, or FAIRENUM_DATABASE_URL to a Postgres server", err, EnvHome)
}

// The superuser and the database.
const (
	roleName     = "fairenum"
	databaseName = "fairenum"
)

// maxSocketPath is the limit on macOS; Linux allows four bytes more.
const maxSocketPath = 103

// plainPath matches what every client takes in a URL as it is. A comma, for one, would separate two hosts.
var plainPath = regexp.MustCompile(`^[\w/.-]+$`)

// address is a path by which clients can reach the folder of the server's socket.
type address struct {
	folder    string
	temporary *os.File // holds a link to that folder, if its own path is too long or odd
}

func newAddress(folder string) (address, error) {
	if plainPath.MatchString(folder) && len(filepath.Join(folder, socketName)) <= maxSocketPath {
		return address{folder: folder}, nil
	}
	holder, err := temporary.Folder("/tmp", "fairenum-*.link") // TMPDIR may be long or odd itself
	if err != nil {
		return address{}, unusable(err)
	}
	link := filepath.Join(holder.Name(), "socket")
	return address{link, holder}, os.Symlink(folder, link)
}

// url spells out what PG* variables would otherwise decide for a user's own client.
func (a address) url() string {
	return "postgresql://" + roleName + "@/" + databaseName + "?host=" + a.folder + "&port=5432&sslmode=disable"
}

func (a address) remove() {
	if a.temporary != nil {
		_ = os.RemoveAll(a.temporary.Name()) // a stray link in /tmp harms nobody
		a.temporary.Close()
	}
}
