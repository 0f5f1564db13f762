package modelfile

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

var vartypeComment = regexp.MustCompile(`(?i)\bvartype[\s",;]*[:=][\s",;]*(?:vartype\.)?(\w*)`)

// text is a model file made of lines, with what all such formats share: comments, a title,
// a vartype header and one decimal mark.
type text struct {
	*scan.Lines
	options    Options
	fields     [][]byte // of the current line
	numbers    scan.Numbers
	dimacs     bool // every line that starts with c is a comment
	formula    bool // it holds clauses
	fixedGoal  bool // the format says whether to minimise
	started    bool // a line of data has been read
	headerLine int  // of the p line or the like, once it has been read

	precision precision

	skipped scan.NotedLines
	ignored map[*directive]*scan.NotedLines

	vartype     model.Vartype // from a header
	vartypeLine int

	warnings []scan.Warning
}

func newText(in *scan.Input, options Options) *text {
	return &text{Lines: scan.NewLines(in), options: options, ignored: map[*directive]*scan.NotedLines{}}
}

// scan calls data on each line of data. Each comment goes first to comment, unless that is nil,
// and is checked for directives if comment reports that it has not dealt with it.
func (t *text) scan(data func() error, comment func() (bool, error)) error {
	err := t.Each(func() error {
		t.fields = scan.SplitFields(t.fields[:0], t.Text)
		switch {
		case len(t.fields) == 0 && scan.IsSpreadsheetError(t.Text):
			return fmt.Errorf("%s starts with a spreadsheet's error value", scan.Quote(t.Text))
		case len(t.fields) == 0 || scan.IsComment(t.fields, t.dimacs) || !t.formula && scan.Is(t.fields[0], "%"):
			if comment != nil {
				if done, err := comment(); done || err != nil {
					return err
				}
			}
			return t.noteComment()
		case !t.started && !scan.LooksLikeData(t.fields) && (!t.formula || !startsParity(t.fields[0])):
			return t.skipTitle()
		}
		t.started = true
		return data()
	})
	if err != nil {
		return err
	}
	return t.numbers.Doubt
}

func (t *text) skipTitle() error {
	if statedVartype(t.Text) == nil {
		t.skipped.Add(t.Lines)
	}
	return t.noteVartype()
}

// statedVartype returns the word after "vartype=" in a comment, or nil.
func statedVartype(comment []byte) []byte {
	if !bytes.ContainsAny(comment, ":=") {
		return nil
	}
	if match := vartypeComment.FindSubmatch(scan.Plain(comment)); match != nil {
		return match[1]
	}
	return nil
}

func (t *text) noteVartype() error {
	word := statedVartype(t.Text)
	if word == nil {
		return nil
	}
	return t.stateVartype(string(word), t.Number)
}

func (t *text) stateVartype(word string, line int) error {
	vartype, err := scan.ParseVartype(word)
	if err != nil {
		return err
	}
	if t.vartype != "" && t.vartype != vartype {
		return fmt.Errorf("the vartype is %s here, but %s on line %d", vartype, t.vartype, t.vartypeLine)
	}
	t.vartype, t.vartypeLine = vartype, line
	return t.options.allowVartype(vartype)
}

// requireVartype checks any header against the vartype that the format has.
func (t *text) requireVartype(vartype model.Vartype) error {
	if t.vartype != "" && t.vartype != vartype {
		return scan.ErrorAt(t.vartypeLine, "this line says %s, but the rest is in a format whose variables are %s; for dimod's reading, say --format coo",
			t.vartype, vartype)
	}
	return nil
}

// decimal reads a coefficient.
func (t *text) decimal(field []byte) (model.Decimal, error) {
	value, err := t.numbers.Parse(field, t.Lines)
	t.precision.note(value)
	return value, err
}

// integer reads a whole number from low to high. Its errors call it what.
func (t *text) integer(field []byte, what string, low, high int64) (int64, error) {
	value, err := t.numbers.Whole(field, t.Lines)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", what, err)
	}
	if value < low || value > high {
		return 0, fmt.Errorf("%s %d is out of range: it must be from %d to %d", what, value, low, high)
	}
	return value, nil
}

// count reads a number that a header declares in the given field.
func (t *text) count(into *int, field int, what string, limit int) error {
	value, err := t.numbers.Whole(t.fields[field], t.Lines)
	switch *into = int(value); {
	case err != nil:
		return fmt.Errorf("the number of %s: %w", what, err)
	case value < 0:
		return fmt.Errorf("the number of %s is negative", what)
	case value > int64(limit):
		return fmt.Errorf("the header declares %d %s, and the limit is %d", value, what, limit)
	}
	return nil
}

// term reads the current line as "i j weight", with indices from low to high.
func (t *text) term(low, high int64) (i, j int64, weight model.Decimal, err error) {
	if len(t.fields) != 3 {
		return 0, 0, weight, t.unexpected("i j weight")
	}
	i, badFirst := t.integer(t.fields[0], "the index", low, high)
	j, badSecond := t.integer(t.fields[1], "the index", low, high)
	weight, err = t.decimal(t.fields[2])
	return i, j, weight, cmp.Or(badFirst, badSecond, err)
}

func (t *text) unexpected(layout string) error {
	advice := ""
	if len(t.fields) > 0 && !scan.IsNumber(t.fields[len(t.fields)-1]) || len(t.fields) > 1 && !scan.IsNumber(t.fields[0]) && len(t.fields[0]) > 1 {
		advice = "; if this is a remark, start it with #"
	}
	return fmt.Errorf("expected %q, but found %s%s", layout, scan.Quote(bytes.TrimSpace(t.Text)), advice)
}

// takePLine checks that the current line is the file's first "p KIND …", with the given layout, and notes it as the header.
func (t *text) takePLine(layout string, kinds ...string) error {
	required, allowed := len(strings.Fields(layout))-strings.Count(layout, "["), len(strings.Fields(layout))
	switch {
	case t.headerLine != 0:
		return fmt.Errorf("this is a second p line, after line %d; a file holds one problem", t.headerLine)
	case len(t.fields) < required || len(t.fields) > allowed || !slices.Contains(kinds, strings.ToLower(string(t.fields[1]))):
		return t.unexpected(layout)
	}
	t.headerLine = t.Number
	return nil
}

// checkCount compares what a file holds with what its header, on the given line, declares.
func (t *text) checkCount(what string, found, declared, headerLine int) error {
	switch {
	case found < declared:
		return scan.ErrorAt(t.Number, "the file looks truncated: line %d declares %d %s, but only %d follow; if it is whole, correct that line",
			headerLine, declared, what, found)
	case found > declared:
		return scan.ErrorAt(headerLine, "this line declares %d %s, but %d follow; correct it", declared, what, found)
	}
	return nil
}

func (t *text) warn(code, format string, args ...any) {
	t.warnings = append(t.warnings, scan.Warn(code, format, args...)...)
}

// findings returns what the reading of the lines has shown.
func (t *text) findings(source string, more ...scan.Warning) findings {
	warnings := slices.Concat(t.skipped.Warning(scan.SkippedLines, "not read as data"), t.directiveWarnings(), t.warnings, more)
	return newFindings(source, &t.precision, warnings...)
}

// startsParity reports whether a field is the x of an XOR clause, which may have the first literal joined to it.
func startsParity(field []byte) bool {
	return len(field) > 0 && field[0]|' ' == 'x' && (len(field) == 1 || scan.StartsLikeNumber(field[1:]))
}
