// Package tunable lets benchmarks turn a technique off, and tests lower a limit, through the environment:
//
//	FAIRENUM_TUNE=merging=off,proof-states=8
//
// Such a run is still right, but is not the run that its seed gives otherwise, so users are not told of this.
package tunable

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// usedFile is the entry that names a file, to which the name of each technique is added when it is first wanted.
const usedFile = "used-file"

// given has the entries of the variable. Each is removed once it has been understood, which is while packages are initialised.
var given = parse(os.Getenv("FAIRENUM_TUNE"))

var usedPath = take(usedFile, func(string) bool { return true })

func parse(text string) map[string]string {
	entries := map[string]string{}
	for entry := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' }) {
		name, value, _ := strings.Cut(entry, "=")
		entries[name] = value
	}
	return entries
}

func take(name string, valid func(value string) bool) string {
	value := given[name]
	if !valid(value) {
		return ""
	}
	delete(given, name)
	return value
}

// Check returns an error if an entry names no technique or limit, or has a value that it cannot take.
func Check() error {
	if len(given) == 0 {
		return nil
	}
	return fmt.Errorf("FAIRENUM_TUNE has entries that mean nothing: %s", strings.Join(slices.Sorted(maps.Keys(given)), ", "))
}

// Limit returns the usual value, or a lower one from the environment. It is for initialising a package's variable.
func Limit(name string, usual int) int {
	take(name, func(value string) bool {
		lowered, err := strconv.Atoi(value)
		if err != nil || lowered < 1 || lowered > usual {
			return false
		}
		usual = lowered
		return true
	})
	return usual
}

// Switch says whether a technique may be used.
type Switch struct {
	name string
	off  bool
	used sync.Once
}

// Technique returns the switch of this name. It is for initialising a package's variable.
func Technique(name string) *Switch {
	return &Switch{name: name, off: take(name, func(value string) bool { return value == "off" }) != ""}
}

// On reports whether the technique may be used. Ask only where it would be, so that a benchmark can pass over runs that do not need it.
func (s *Switch) On() bool {
	if usedPath != "" {
		s.used.Do(s.noteUse)
	}
	return !s.off
}

func (s *Switch) noteUse() {
	file, err := os.OpenFile(usedPath, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600)
	if err != nil {
		panic(err) // a benchmark would otherwise conclude that nothing uses the technique
	}
	defer file.Close()
	fmt.Fprintln(file, s.name)
}
