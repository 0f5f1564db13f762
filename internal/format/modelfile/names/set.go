// Package names numbers the names or indices in a file, and gives the variables their order and labels.
package names

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/cespare/xxhash/v2"
	"golang.org/x/text/unicode/norm"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// Set numbers the names in a table from 0, in order of first sight. Its zero value is empty.
type Set struct {
	AreLabels bool // the names are JSON already

	Names []string
	short shortNames
	long  map[string]int32
}

// Add returns the number of a name, which may be new.
func (s *Set) Add(name []byte) (int, error) {
	if !scan.IsASCII(name) {
		name = norm.NFC.Bytes(name) // é is the same letter in one code point or two
	}
	key := name
	if _, ok := ParseIndex(name); ok {
		key = bytes.TrimSuffix(name, []byte(".0"))
	}
	if number, found := s.Find(key); found {
		return number, nil
	}
	if short := (shortName{byte(len(key) + 1)}); copy(short[1:], key) == len(key) {
		s.short.add(short, int32(len(s.Names)))
	} else if s.long == nil {
		s.long = map[string]int32{string(key): int32(len(s.Names))}
	} else {
		s.long[string(key)] = int32(len(s.Names))
	}
	s.Names = append(s.Names, string(name))
	return len(s.Names) - 1, s.checkNew(name)
}

// Find returns the number of a name that is spelled as add keeps it.
func (s *Set) Find(name []byte) (int, bool) {
	if short := (shortName{byte(len(name) + 1)}); copy(short[1:], name) == len(name) && s.short.count > 0 {
		slot := s.short.slot(short)
		return int(slot.number), slot.name == short
	}
	number, found := s.long[string(name)]
	return int(number), found
}

func (s *Set) checkNew(name []byte) error {
	switch {
	case !utf8.Valid(name):
		return fmt.Errorf("the name %s is in an unknown encoding; save the file as UTF-8", scan.Quote(name))
	case scan.IsSpreadsheetError(name):
		return fmt.Errorf("%s is a spreadsheet's error value, not a name", scan.Quote(name))
	case len(s.Names) > model.MaxVariables:
		return model.ErrTooManyVariables
	}
	return nil
}

// ParseIndex reads 7, and the 7.0 that pandas writes in a column with gaps, but not 007.
func ParseIndex(name []byte) (int64, bool) {
	name = bytes.TrimSuffix(name, []byte(".0"))
	index, ok := scan.ParseInteger(name)
	return index, ok && name[0] != '-' && (name[0] != '0' || len(name) == 1)
}

// Order returns the labels, and each name's place among them: ascending if all are indices, else as they came.
func (s *Set) Order() (labels []model.Label, places []int32) {
	var indices []int64
	for _, name := range s.Names {
		if index, ok := ParseIndex([]byte(name)); ok {
			indices = append(indices, index)
		}
	}
	if len(indices) == len(s.Names) {
		return Ascending(indices)
	}
	for place, name := range s.Names {
		label := model.Label(name)
		if !s.AreLabels {
			label = model.NameLabel(name)
		}
		labels, places = append(labels, label), append(places, int32(place))
	}
	return labels, places
}

// strayMarks are what typing or copying from prose leaves around a name.
const strayMarks = ".,;:!?\"“”‘’。"

// DoubtWarning points out a name that may stand for an empty cell, a comment or another name.
func (s *Set) DoubtWarning() []scan.Warning {
	spellings := make(map[string]string, len(s.Names))
	for _, name := range s.Names {
		if slices.Contains([]string{"NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "None"}, name) {
			return scan.Warn(scan.DoubtfulNames, "%s is read as the name of a variable, not as an empty cell", scan.Quote(name))
		}
		if name[0] == '#' {
			return scan.Warn(scan.DoubtfulNames, "%s is read as the name of a variable; a comment needs a blank after its #", scan.Quote(name))
		}
		if !s.AreLabels && scan.StartsLikeNumber([]byte(name)) && strings.Contains(name, ".") && !MayNameANode([]byte(name)) {
			return scan.Warn(scan.DoubtfulNames, "%s is read as the name of a variable; if the file is a matrix, say --format matrix", scan.Quote(name))
		}
		if len(name) > 1000 { // nobody typed it, and NFKC can make it eleven times as long
			continue
		}
		key := strings.ReplaceAll(strings.ToLower(norm.NFKC.String(name)), " ", "")
		key = strings.TrimLeft(strings.Trim(key, strayMarks), "0")
		if other, found := spellings[key]; found {
			return scan.Warn(scan.DoubtfulNames, "%s and %s are read as two variables", scan.Quote(other), scan.Quote(name))
		}
		spellings[key] = name
	}
	return nil
}

// MayNameANode reports whether a cell is a word or an index, and so need not be a weight.
func MayNameANode(cell []byte) bool { return !scan.IsNumber(cell) || IsDigits(cell) || IsIndex(cell) }

// IsIndex reports whether a cell is a whole number from 0 up, in any spelling.
func IsIndex(cell []byte) bool {
	value, _, err := scan.ParseNumber(cell)
	return err == nil && value.Sign() >= 0 && value.Exponent >= 0
}

// IsDigits reports whether a cell is an integer without a point or an exponent.
func IsDigits(cell []byte) bool {
	_, ok := scan.ParseInteger(cell)
	return ok
}

// shortName is a name's length plus one, and then its bytes. The zero value is no name.
type shortName [12]byte

// shortNames is a flat hash table, in which a look-up costs one cache miss. A Go map with
// a million names costs three, which was half the time of reading an edge list.
type shortNames struct {
	slots []numberedName
	count int
}

type numberedName struct {
	name   shortName
	number int32
}

// add takes a name that is new.
func (t *shortNames) add(name shortName, number int32) {
	if 2*t.count >= len(t.slots) {
		old := t.slots
		t.slots = make([]numberedName, max(16, 2*len(old)))
		for _, entry := range old {
			if entry.name != (shortName{}) {
				*t.slot(entry.name) = entry
			}
		}
	}
	*t.slot(name) = numberedName{name, number}
	t.count++
}

func (t *shortNames) slot(name shortName) *numberedName {
	mask := uint64(len(t.slots) - 1)
	for at := xxhash.Sum64(name[:]) & mask; ; at = (at + 1) & mask {
		if slot := &t.slots[at]; slot.name == name || slot.name == (shortName{}) {
			return slot
		}
	}
}
