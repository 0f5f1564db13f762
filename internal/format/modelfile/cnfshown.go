package modelfile

import (
	"errors"
	"regexp"
	"slices"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

var (
	showComment      = regexp.MustCompile(`(?i)^(?:p[\s,;]+show\b[\s,;]*|ind[\s,;]+([-+]?\d))`)
	projectedComment = regexp.MustCompile(`(?i)^t\s+pw?mc$`)
)

// shownVariables gathers a formula's "c p show" and "c ind" lines, which may stand above its p line.
type shownVariables struct {
	variables            []int32 // nil without such a line
	largest, largestLine int
	unendedLine          int // the last that lacks its 0
	announced            scan.NotedLines
}

func (r *formulaReader) readComment() (done bool, err error) {
	s, words := &r.shown, commentText(r.Text)
	match := showComment.FindSubmatch(words)
	if match == nil {
		if projectedComment.Match(words) {
			s.announced.Add(r.Lines)
		}
		return false, nil
	}
	if s.variables == nil {
		s.variables = []int32{}
	}
	fields := scan.SplitFields(nil, words[len(match[0])-len(match[1]):])
	if last := len(fields) - 1; last >= 0 && scan.Is(fields[last], "0") {
		fields = fields[:last]
	} else {
		s.unendedLine = r.Number
	}
	for _, field := range fields {
		variable, err := r.integer(field, "the projected variable", 1, model.MaxVariables)
		if err != nil {
			return true, err
		}
		if int(variable) > s.largest {
			s.largest, s.largestLine = int(variable), r.Number
		}
		if s.variables = append(s.variables, int32(variable-1)); len(s.variables) > model.MaxTerms {
			return true, errors.New("the lists of projected variables are too long")
		}
	}
	return true, nil
}

// projection returns the shown variables, once the whole file has been read.
func (r *formulaReader) projection() ([]int32, error) {
	s := &r.shown
	switch {
	case s.variables == nil:
		r.warnings = append(r.warnings, s.announced.Warning(scan.IgnoredDirective,
			takenForComment+`states count as distinct on all variables: no "c p show" line names those to project on`)...)
	case s.unendedLine == r.Number:
		return nil, scan.ErrorAt(r.Number, "the file looks truncated: its list of projected variables does not end with 0")
	case s.largest > r.variables:
		return nil, scan.ErrorAt(s.largestLine, "the projected variable %d is out of range: it must be from 1 to %d", s.largest, r.variables)
	}
	slices.Sort(s.variables)
	return slices.Compact(s.variables), nil
}
