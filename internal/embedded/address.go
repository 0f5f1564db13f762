package embedded

import (
	"os"
	"path/filepath"
	"regexp"

	"fairenum/internal/embedded/temporary"
)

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
