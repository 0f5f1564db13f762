// Package temporary makes files and folders that are cleared away even if their process is killed.
//
// Each is locked for as long as it is open. Whoever makes the next one of its kind removes those that nobody holds.
package temporary

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
)

// File is os.CreateTemp. The file must be renamed or removed before it is closed.
func File(folder, pattern string) (*os.File, error) {
	return create(folder, pattern, os.CreateTemp)
}

// Folder is os.MkdirTemp, but returns the folder open. It must stay so while it is in use.
func Folder(folder, pattern string) (*os.File, error) {
	return create(folder, pattern, func(folder, pattern string) (*os.File, error) {
		for {
			path, err := os.MkdirTemp(folder, pattern)
			if err != nil {
				return nil, err
			}
			if made, err := os.Open(path); !os.IsNotExist(err) { // or else another process took it for abandoned
				return made, err
			}
		}
	})
}

func create(folder, pattern string, makeNew func(folder, pattern string) (*os.File, error)) (*os.File, error) {
	entries, _ := os.ReadDir(folder) // what cannot be cleared away does not stop the work
	// Package os puts digits in place of the star, so any other name is one that a person chose.
	ours := regexp.MustCompile("^" + strings.Replace(regexp.QuoteMeta(pattern), `\*`, `\d+`, 1) + "$")
	for _, entry := range entries {
		if ours.MatchString(entry.Name()) {
			removeAbandoned(filepath.Join(folder, entry.Name()))
		}
	}
	for {
		file, err := makeNew(folder, pattern)
		if err != nil {
			return nil, err
		}
		_ = syscall.Flock(int(file.Fd()), syscall.LOCK_EX) // where there are no locks, nothing is removed either
		if _, err := os.Lstat(file.Name()); !os.IsNotExist(err) {
			return file, nil
		}
		file.Close() // another process took it for abandoned before it was locked
	}
}

func removeAbandoned(path string) {
	file, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NOFOLLOW|syscall.O_NONBLOCK, 0)
	if err != nil {
		return
	}
	defer file.Close()
	var status syscall.Stat_t
	if fd := int(file.Fd()); syscall.Fstat(fd, &status) == nil && int(status.Uid) == os.Geteuid() && syscall.Flock(fd, syscall.LOCK_SH|syscall.LOCK_NB) == nil {
		_ = os.RemoveAll(path)
	}
}
