package pgbin

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// Client returns the path of a client such as psql, which may be installed without the server.
func Client(ctx context.Context, program string) (string, error) {
	if path, err := exec.LookPath(program); err == nil {
		return path, nil
	}
	found, err := Clients(ctx, program, AnyMajor)
	if err != nil {
		return "", err
	}
	return found[len(found)-1].Path(program), nil
}

// Clients returns the installations that have a client of the given major version or a later one, oldest first.
func Clients(ctx context.Context, program string, oldest int) (found []Installation, err error) {
	var tooOld []string
	for _, path := range clientPaths(program) {
		switch major, err := majorOf(ctx, path); {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case err != nil:
		case major >= oldest:
			found = append(found, Installation{filepath.Dir(path), major})
		default:
			tooOld = append(tooOld, fmt.Sprintf("%s has version %d", path, major))
		}
	}
	slices.SortStableFunc(found, func(a, b Installation) int { return cmp.Compare(a.Major, b.Major) })
	switch {
	case len(found) > 0:
		return found, nil
	case len(tooOld) > 0:
		return nil, fmt.Errorf("%s is too old: it must have version %d or newer, but %s\n"+
			"Install the package postgresql-client-%[2]d (apt), postgresql%[2]d (dnf) or postgresql@%[2]d (brew), "+
			"or set %[4]s to the folder of a newer one", program, oldest, strings.Join(tooOld, ", and "), EnvFolder)
	}
	return nil, fmt.Errorf("found no %s; install the package postgresql-client (apt), postgresql (dnf) or libpq (brew)", program)
}

// clientPaths does not follow links: on Debian all clients lead to one script, which goes by its name.
func clientPaths(program string) (paths []string) {
	if folder := os.Getenv(EnvFolder); folder != "" {
		path, _ := filepath.Abs(filepath.Join(folder, program)) // on failure it is empty, which is no program
		if _, err := exec.LookPath(path); err == nil {
			return []string{path}
		}
	}
	for _, pattern := range usualFolders {
		programs, _ := filepath.Glob(filepath.Join(pattern, program)) // the patterns are well formed
		paths = append(paths, programs...)
	}
	if path, err := exec.LookPath(program); err == nil && !slices.Contains(paths, path) {
		paths = append(paths, path)
	}
	return paths
}

// isVariable reports whether NAME=VALUE is one of those that tell Postgres's programs where and how to connect.
func isVariable(variable string) bool { return strings.HasPrefix(variable, "PG") }

// Environ returns this process's environment without the PG* variables.
func Environ() []string { return slices.DeleteFunc(os.Environ(), isVariable) }

var hiding sync.Mutex

// HideVariables takes the PG* variables out of this process's environment until restore is called.
// The driver reads them whenever it parses a URL, and cannot be told not to. They come back for
// the sake of external samplers, which may have databases of their own.
func HideVariables() (restore func()) {
	hiding.Lock()
	hidden := map[string]string{}
	for _, variable := range os.Environ() {
		if name, value, _ := strings.Cut(variable, "="); isVariable(variable) && os.Unsetenv(name) == nil {
			hidden[name] = value
		}
	}
	return func() {
		defer hiding.Unlock()
		for name, value := range hidden {
			_ = os.Setenv(name, value) // it was valid before
		}
	}
}
