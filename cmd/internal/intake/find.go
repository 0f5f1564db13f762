package intake

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

const standardInput = "-"

// document matches the files that people keep beside their models to explain them.
var document = regexp.MustCompile(`(?i)^(readme|licen[cs]e)(\.txt|\.rst)?$|\.md$`)

// request is a path that a user named, with the options for the models under it.
type request struct {
	path    string
	folder  string // what a relative path starts from
	options Options
	origin  string // the manifest and line, if it came from one
}

func (r *request) locate(err error) error {
	if r.origin == "" {
		return err
	}
	return fmt.Errorf("%s: %w", r.origin, err)
}

func inFolder(folder, path string) string {
	if filepath.IsAbs(path) || path == standardInput {
		return path
	}
	return filepath.Join(folder, path)
}

// finder lists the files behind a path.
type finder struct {
	files     []string
	documents []string // passed over
	bad       []error
}

// add takes a file, a folder or a pattern. A name that exists is never a pattern.
func (f *finder) add(folder, name string) {
	path := inFolder(folder, name)
	if _, err := os.Lstat(path); err == nil || !strings.ContainsAny(name, "*?[{") {
		f.addPath(path)
		return
	}
	base, pattern := doublestar.SplitPattern(filepath.ToSlash(name))
	base = inFolder(folder, base)
	matches, err := doublestar.Glob(os.DirFS(base), pattern,
		doublestar.WithNoHidden(), doublestar.WithNoFollow(), doublestar.WithFailOnIOErrors())
	if err == nil && len(matches) == 0 {
		err = errors.New("no file matches this pattern")
	}
	if err != nil {
		f.bad = append(f.bad, fmt.Errorf("%s: %w", path, err))
	}
	for _, match := range matches {
		f.addPath(filepath.Join(base, match))
	}
	slices.Sort(f.files)
	f.files = slices.Compact(f.files) // ** matches both a folder and its files
}

func (f *finder) addPath(path string) {
	info, err := os.Stat(path)
	if path == standardInput || err != nil || !info.IsDir() {
		f.files = append(f.files, path) // reading it will say what is wrong
		return
	}
	before := len(f.files) + len(f.bad)
	f.addFolder(path, []fs.FileInfo{info})
	if len(f.files)+len(f.bad) == before {
		f.bad = append(f.bad, fmt.Errorf("%s: the folder holds no models", path))
	}
}

// addFolder adds all that is not hidden, in order of name. It follows links, unless they lead back to an ancestor.
func (f *finder) addFolder(folder string, ancestors []fs.FileInfo) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		f.bad = append(f.bad, err)
	}
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		switch info, err := os.Stat(path); {
		case strings.HasPrefix(entry.Name(), "."):
		case err != nil:
			f.bad = append(f.bad, err)
		case info.IsDir():
			if !slices.ContainsFunc(ancestors, func(a fs.FileInfo) bool { return os.SameFile(a, info) }) {
				f.addFolder(path, append(ancestors, info))
			}
		case !info.Mode().IsRegular():
			f.bad = append(f.bad, fmt.Errorf("%s: it is not a regular file", path))
		case document.MatchString(entry.Name()):
			f.documents = append(f.documents, path)
		default:
			f.files = append(f.files, path)
		}
	}
}
