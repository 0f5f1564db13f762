package format

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"fairenum/internal/model"
)

// nameSet numbers the names in a table from 0, in order of first sight. Its zero value is empty.
type nameSet struct {
	names   []string
	numbers map[string]int32
}

func (s *nameSet) add(name []byte) (int, error) {
	key := name
	if _, ok := parseIndex(name); ok {
		key = bytes.TrimSuffix(name, []byte(".0"))
	}
	if number, found := s.numbers[string(key)]; found {
		return int(number), nil
	}
	switch {
	case !utf8.Valid(name):
		return 0, fmt.Errorf("the name %s is in an unknown encoding; save the file as UTF-8", quote(name))
	case isSpreadsheetError(name):
		return 0, fmt.Errorf("%s is a spreadsheet's error value, not a name", quote(name))
	case len(s.names) == model.MaxVariables:
		return 0, errTooManyVariables
	case s.numbers == nil:
		s.numbers = map[string]int32{}
	}
	text := string(name)
	s.numbers[text[:len(key)]], s.names = int32(len(s.names)), append(s.names, text)
	return len(s.names) - 1, nil
}

// parseIndex reads 7, and the 7.0 that pandas writes in a column with gaps, but not 007.
func parseIndex(name []byte) (int64, bool) {
	name = bytes.TrimSuffix(name, []byte(".0"))
	index, ok := parseInteger(name)
	return index, ok && name[0] != '-' && (name[0] != '0' || len(name) == 1)
}

// order returns the labels, and each name's place among them: ascending if all are indices, else as they came.
func (s *nameSet) order() (labels []model.Label, places []int32) {
	var indices []int64
	for _, name := range s.names {
		if index, ok := parseIndex([]byte(name)); ok {
			indices = append(indices, index)
		}
	}
	if len(indices) == len(s.names) {
		return ascending(indices)
	}
	for place, name := range s.names {
		labels, places = append(labels, model.NameLabel(name)), append(places, int32(place))
	}
	return labels, places
}

// similarWarning points out the first two names that may be one variable, spelled in two ways.
func (s *nameSet) similarWarning() []Warning {
	spellings := make(map[string]string, len(s.names))
	for _, name := range s.names {
		key := strings.TrimLeft(strings.Join(strings.Fields(strings.ToLower(norm.NFKC.String(name))), ""), "0")
		if other, found := spellings[key]; found {
			return []Warning{{SimilarNames, fmt.Sprintf("%s and %s are read as two variables", quote(other), quote(name))}}
		}
		spellings[key] = name
	}
	return nil
}
