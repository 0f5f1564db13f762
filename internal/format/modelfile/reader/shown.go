package reader

import (
	"bytes"
	"cmp"
	"maps"
	"regexp"
	"slices"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

var (
	showComment      = regexp.MustCompile(`(?i)^(?:c?p[\s,;]+show\b[\s,;:]*|ind[\s,;:]+([-+x]?\d))`)
	projectedComment = regexp.MustCompile(`(?i)^t\s+pw?mc$`)
)

// Shown gathers the comments "p show" and "ind" of a formula, which may stand above its header.
type Shown struct {
	numbers     map[int]int // the line on which each variable is first shown; nil without such a comment
	unendedLine int         // the last that lacks its 0
	announced   scan.NotedLines
}

// Read takes the words of a comment, and reports whether they are a list of variables.
func (s *Shown) Read(t *TextFile, words []byte) (done bool, err error) {
	match := showComment.FindSubmatch(words)
	if match == nil {
		if projectedComment.Match(words) {
			s.announced.Add(t.Lines)
		}
		return false, nil
	}
	if s.numbers == nil {
		s.numbers = map[int]int{}
	}
	if err := scan.CheckFields(words); err != nil {
		return true, err
	}
	fields := scan.SplitFields(nil, words[len(match[0])-len(match[1]):])
	if last := len(fields) - 1; last >= 0 && scan.Is(fields[last], "0") {
		fields = fields[:last]
	} else {
		s.unendedLine = t.Number
	}
	for _, field := range fields {
		number, err := t.Integer(bytes.TrimPrefix(field, []byte("x")), "the projected variable", 1, model.MaxVariables)
		if err != nil {
			return true, err
		}
		s.numbers[int(number)] = cmp.Or(s.numbers[int(number)], t.Number)
	}
	return true, nil
}

// Projection returns the shown variables, once the whole file has been read. Place finds a variable by its number in the file.
func (s *Shown) Projection(t *TextFile, place func(number int) (int, bool)) ([]int32, error) {
	if s.numbers == nil {
		t.Warnings = append(t.Warnings, s.announced.Warning(scan.IgnoredDirective,
			takenForComment+`states count as distinct on all variables: no "p show" line names those to project on`)...)
		return nil, nil
	} else if s.unendedLine == t.Number {
		return nil, scan.ErrorAt(t.Number, "the file looks truncated: its list of projected variables does not end with 0")
	}
	variables := make([]int32, 0, len(s.numbers))
	for _, number := range slices.Sorted(maps.Keys(s.numbers)) {
		variable, found := place(number)
		if !found {
			return nil, scan.ErrorAt(s.numbers[number], "the projected variable %d is out of range: the model has no such variable", number)
		}
		variables = append(variables, int32(variable))
	}
	slices.Sort(variables)
	return variables, nil
}
