// Package pgbin finds the machine's Postgres programs and runs them as an account they accept.
package pgbin

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// EnvFolder names the variable that, when set, is the only folder searched.
const EnvFolder = "FAIRENUM_POSTGRES_BIN"

// OldestMajor is the oldest Postgres that the schema runs on.
const OldestMajor = 14

// AnyMajor asks Find for any supported version.
const AnyMajor = 0

// usualFolders are where packages put the server, which most of them keep off the PATH.
var usualFolders = []string{
	"/usr/lib/postgresql/*/bin",                          // Debian, Ubuntu
	"/usr/pgsql-*/bin",                                   // Red Hat, from postgresql.org
	"/usr/lib/postgresql[0-9]*/bin",                      // SUSE
	"/usr/libexec/postgresql[0-9]*",                      // Alpine
	"/opt/homebrew/opt/postgresql*/bin",                  // Homebrew on Apple silicon
	"/usr/local/opt/postgresql*/bin",                     // Homebrew on Intel
	"/home/linuxbrew/.linuxbrew/opt/postgresql*/bin",     // Homebrew on Linux
	"/Applications/Postgres.app/Contents/Versions/*/bin", // Postgres.app
	"/usr/local/pgsql/bin",                               // built from source
	"/usr/bin",                                           // Fedora, Red Hat, Arch
}

var (
	versionPattern = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)
	packagedFolder = regexp.MustCompile(`^/usr/lib/postgresql/(\d+)/bin$`)
	numberPattern  = regexp.MustCompile(`\d+`)
)

// Installation is one folder of Postgres programs.
type Installation struct {
	Folder string
	Major  int
}

// Path returns where a program such as initdb or psql is.
func (i Installation) Path(program string) string { return filepath.Join(i.Folder, program) }

// Find returns the first installation of the given major version, or of any supported one:
// that on the PATH, else the newest in the usual places.
func Find(ctx context.Context, major int) (Installation, error) {
	var rejected []string
	for _, folder := range candidates() {
		found, err := inspect(ctx, folder)
		switch {
		case ctx.Err() != nil:
			return Installation{}, ctx.Err()
		case err != nil:
			rejected = append(rejected, err.Error())
		case found.Major == major || major == AnyMajor && found.Major >= OldestMajor:
			return found, nil
		default:
			rejected = append(rejected, fmt.Sprintf("%s has version %d", folder, found.Major))
		}
	}
	return Installation{}, missing(major, rejected)
}

func missing(major int, rejected []string) error {
	wanted, apt, brew := fmt.Sprintf("%d or newer", OldestMajor), "postgresql", "postgresql@17"
	if major != AnyMajor {
		wanted = strconv.Itoa(major)
		apt, brew = "postgresql-"+wanted, "postgresql@"+wanted
	}
	if len(rejected) > 0 {
		wanted += " (" + strings.Join(rejected, "; ") + ")"
	}
	return fmt.Errorf("found no Postgres server of version %s\n"+
		"Install it with one of\n"+
		"  sudo apt-get install %s\n  sudo dnf install postgresql-server\n  brew install %s\n"+
		"or set %s to the folder that holds its initdb and postgres", wanted, apt, brew, EnvFolder)
}

func candidates() []string {
	if folder := os.Getenv(EnvFolder); folder != "" {
		return []string{folder}
	}
	var folders []string
	add := func(program string) {
		resolved, err := filepath.EvalSymlinks(program)
		if folder := filepath.Dir(resolved); err == nil && !slices.Contains(folders, folder) {
			folders = append(folders, folder)
		}
	}
	if program, err := exec.LookPath("postgres"); err == nil {
		add(program)
	}
	for _, pattern := range usualFolders {
		programs, _ := filepath.Glob(filepath.Join(pattern, "postgres")) // the patterns are well formed
		slices.SortStableFunc(programs, func(a, b string) int { return cmp.Compare(firstNumber(b), firstNumber(a)) })
		for _, program := range programs {
			add(program)
		}
	}
	return folders
}

func firstNumber(path string) int {
	number, _ := strconv.Atoi(numberPattern.FindString(path)) // 0 for a path without one
	return number
}

func inspect(ctx context.Context, folder string) (Installation, error) {
	folder, err := filepath.Abs(folder)
	if err != nil {
		return Installation{}, err
	}
	found := Installation{Folder: folder}
	if _, err := os.Stat(found.Path("initdb")); err != nil {
		return Installation{}, fmt.Errorf("%s has no initdb", folder)
	}
	if packaged := packagedFolder.FindStringSubmatch(folder); packaged != nil { // which spares starting a process
		found.Major, err = strconv.Atoi(packaged[1])
		return found, err
	}
	found.Major, err = majorOf(ctx, found.Path("postgres"))
	return found, err
}

func majorOf(ctx context.Context, program string) (int, error) {
	cmd := exec.CommandContext(ctx, program, "--version")
	cmd.Env = Environ()
	output, err := cmd.Output()
	if err != nil {
		return 0, fmt.Errorf("%s does not run: %w", program, err)
	}
	version := versionPattern.FindSubmatch(output)
	if version == nil {
		return 0, fmt.Errorf("%s does not tell its version", program)
	}
	return strconv.Atoi(string(version[1]))
}
