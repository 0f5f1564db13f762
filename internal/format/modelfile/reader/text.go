package reader

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"fairenum/internal/format/modelfile/rounding"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

var vartypeComment = regexp.MustCompile(`(?i)\bvartype[\s",;]*[:=][\s",;]*(?:vartype\.)?(\w*)`)

// TextFile is a model file made of lines, with what all such formats share: comments, a title,
// a vartype header and one decimal mark.
type TextFile struct {
	*scan.Lines
	Options    Options
	Fields     [][]byte // of the current line
	Numbers    scan.Numbers
	DIMACS     bool // every line that starts with c is a comment
	Formula    bool // it holds clauses
	FixedGoal  bool // the format says whether to minimise
	started    bool // a line of data has been read
	HeaderLine int  // of the p line or the like, once it has been read

	Precision rounding.Precision

	Skipped scan.NotedLines
	ignored map[*directive]*scan.NotedLines

	Vartype     model.Vartype // from a header
	vartypeLine int

	Warnings []scan.Warning
}

// NewTextFile returns a file that stands before its first line.
func NewTextFile(in *scan.Input, options Options) *TextFile {
	return &TextFile{Lines: scan.NewLines(in), Options: options, ignored: map[*directive]*scan.NotedLines{}}
}

// EachLine calls data on each line of data. Each comment goes first to comment, unless that is nil,
// and is checked for directives if comment reports that it has not dealt with it.
func (t *TextFile) EachLine(data func() error, comment func() (bool, error)) error {
	err := t.Each(func() error {
		t.Fields = scan.SplitFields(t.Fields[:0], t.Text)
		switch {
		case len(t.Fields) == 0 && scan.IsSpreadsheetError(t.Text):
			return fmt.Errorf("%s starts with a spreadsheet's error value", scan.Quote(t.Text))
		case len(t.Fields) == 0 || scan.IsComment(t.Fields, t.DIMACS) || !t.Formula && scan.Is(t.Fields[0], "%"):
			if comment != nil {
				if done, err := comment(); done || err != nil {
					return err
				}
			}
			return t.NoteComment()
		case !t.started && !scan.LooksLikeData(t.Fields) && (!t.Formula || !StartsParity(t.Fields[0])):
			return t.SkipTitle()
		}
		t.started = true
		return data()
	})
	if err != nil {
		return err
	}
	return t.Numbers.Doubt
}

// SkipTitle passes over the current line, with a warning unless it states the vartype.
func (t *TextFile) SkipTitle() error {
	if StatedVartype(t.Text) == nil {
		t.Skipped.Add(t.Lines)
	}
	return t.noteVartype()
}

// StatedVartype returns the word after "vartype=" in a comment, or nil.
func StatedVartype(comment []byte) []byte {
	if !bytes.ContainsAny(comment, ":=") {
		return nil
	}
	if match := vartypeComment.FindSubmatch(scan.Plain(comment)); match != nil {
		return match[1]
	}
	return nil
}

func (t *TextFile) noteVartype() error {
	word := StatedVartype(t.Text)
	if word == nil {
		return nil
	}
	return t.StateVartype(string(word), t.Number)
}

// StateVartype takes the vartype that a line names, unless another line or the options contradict it.
func (t *TextFile) StateVartype(word string, line int) error {
	vartype, err := scan.ParseVartype(word)
	if err != nil {
		return err
	}
	if t.Vartype != "" && t.Vartype != vartype {
		return fmt.Errorf("the vartype is %s here, but %s on line %d", vartype, t.Vartype, t.vartypeLine)
	}
	t.Vartype, t.vartypeLine = vartype, line
	return t.Options.allowVartype(vartype)
}

// RequireVartype checks any header against the vartype that the format has.
func (t *TextFile) RequireVartype(vartype model.Vartype) error {
	if t.Vartype != "" && t.Vartype != vartype {
		return scan.ErrorAt(t.vartypeLine, "this line says %s, but the rest is in a format whose variables are %s; for dimod's reading, say --format coo",
			t.Vartype, vartype)
	}
	return nil
}

// Decimal reads a coefficient.
func (t *TextFile) Decimal(field []byte) (model.Decimal, error) {
	value, err := t.Numbers.Parse(field, t.Lines)
	t.Precision.Note(value)
	return value, err
}

// Integer reads a whole number from low to high. Its errors call it what.
func (t *TextFile) Integer(field []byte, what string, low, high int64) (int64, error) {
	value, err := t.Numbers.Whole(field, t.Lines)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", what, err)
	}
	if value < low || value > high {
		return 0, fmt.Errorf("%s %d is out of range: it must be from %d to %d", what, value, low, high)
	}
	return value, nil
}

// Count reads a number that a header declares in the given field.
func (t *TextFile) Count(into *int, field int, what string, limit int) error {
	value, err := t.Numbers.Whole(t.Fields[field], t.Lines)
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

// Term reads the current line as "i j weight", with indices from low to high.
func (t *TextFile) Term(low, high int64) (i, j int64, weight model.Decimal, err error) {
	if len(t.Fields) != 3 {
		return 0, 0, weight, t.Unexpected("i j weight")
	}
	i, badFirst := t.Integer(t.Fields[0], "the index", low, high)
	j, badSecond := t.Integer(t.Fields[1], "the index", low, high)
	weight, err = t.Decimal(t.Fields[2])
	return i, j, weight, cmp.Or(badFirst, badSecond, err)
}

// Unexpected returns the error that the current line lacks the given layout.
func (t *TextFile) Unexpected(layout string) error {
	advice := ""
	if len(t.Fields) > 0 && !scan.IsNumber(t.Fields[len(t.Fields)-1]) || len(t.Fields) > 1 && !scan.IsNumber(t.Fields[0]) && len(t.Fields[0]) > 1 {
		advice = "; if this is a remark, start it with #"
	}
	return fmt.Errorf("expected %q, but found %s%s", layout, scan.Quote(bytes.TrimSpace(t.Text)), advice)
}

// TakePLine checks that the current line is the file's first "p KIND …", with the given layout, and notes it as the header.
func (t *TextFile) TakePLine(layout string, kinds ...string) error {
	required, allowed := len(strings.Fields(layout))-strings.Count(layout, "["), len(strings.Fields(layout))
	switch {
	case t.HeaderLine != 0:
		return fmt.Errorf("this is a second p line, after line %d; a file holds one problem", t.HeaderLine)
	case len(t.Fields) < required || len(t.Fields) > allowed || !slices.Contains(kinds, strings.ToLower(string(t.Fields[1]))):
		return t.Unexpected(layout)
	}
	t.HeaderLine = t.Number
	return nil
}

// CheckCount compares what a file holds with what its header, on the given line, declares.
func (t *TextFile) CheckCount(what string, found, declared, headerLine int) error {
	switch {
	case found < declared:
		return scan.ErrorAt(t.Number, "the file looks truncated: line %d declares %d %s, but only %d follow; if it is whole, correct that line",
			headerLine, declared, what, found)
	case found > declared:
		return scan.ErrorAt(headerLine, "this line declares %d %s, but %d follow; correct it", declared, what, found)
	}
	return nil
}

// Warn adds a warning.
func (t *TextFile) Warn(code, format string, args ...any) {
	t.Warnings = append(t.Warnings, scan.Warn(code, format, args...)...)
}

// Findings returns what the reading of the lines has shown.
func (t *TextFile) Findings(source string, more ...scan.Warning) Findings {
	warnings := slices.Concat(t.Skipped.Warning(scan.SkippedLines, "not read as data"), t.directiveWarnings(), t.Warnings, more)
	return NewFindings(source, &t.Precision, warnings...)
}

// StartsParity reports whether a field is the x of an XOR clause, which may have the first literal joined to it.
func StartsParity(field []byte) bool {
	return len(field) > 0 && field[0]|' ' == 'x' && (len(field) == 1 || scan.StartsLikeNumber(field[1:]))
}
