package format

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"fairenum/internal/model"
)

var spreadsheetError = regexp.MustCompile(`^#(N/A|NV|(REF|VALUE|DIV/0|NUM|NULL|WERT|BEZUG)!|NAME\?)([\s,;]|$)`)

var vartypeComment = regexp.MustCompile(`(?i)\bvartype[\s",;]*[:=][\s",;]*(?:vartype\.)?(\w*)`)

// text is a model file made of lines, with what all such formats share: comments, a title,
// a vartype header and one decimal mark.
type text struct {
	*lines
	options Options
	fields  [][]byte // of the current line
	numbers numbers
	dimacs  bool // every line that starts with c is a comment
	started bool // a line of data has been read

	skipped, constants tally

	vartype     model.Vartype // from a header
	vartypeLine int

	warnings []Warning
}

func newText(in *input, options Options) *text { return &text{lines: newLines(in), options: options} }

// scan calls data on each line of data, and comment, unless it is nil, on each comment.
func (t *text) scan(data func() error, comment func()) error {
	err := t.each(func() error {
		t.fields = splitFields(t.fields[:0], t.text)
		switch {
		case len(t.fields) == 0 && isSpreadsheetError(t.text):
			return fmt.Errorf("%s starts with a spreadsheet's error value", quote(t.text))
		case len(t.fields) == 0 || isComment(t.fields, t.dimacs):
			if comment != nil {
				comment()
			}
			return t.noteVartype()
		case !t.started && !looksLikeData(t.fields):
			return t.skipTitle()
		}
		t.started = true
		return data()
	})
	if err != nil {
		return err
	}
	return t.numbers.doubt
}

// isComment knows the comments of DIMACS, MATLAB and C. Those with "#" never become fields.
func isComment(fields [][]byte, dimacs bool) bool {
	first := fields[0]
	if len(first) == 0 || first[0] >= '0' && first[0] <= '9' {
		return false
	}
	switch first[0] {
	case 'c', 'C':
		return dimacs || len(first) == 1
	case '%':
		return len(first) > 1 || len(fields) > 1 // a lone % ends a formula
	}
	return bytes.HasPrefix(first, []byte("//"))
}

func isSpreadsheetError(text []byte) bool {
	return len(text) > 3 && text[0] == '#' && spreadsheetError.Match(text)
}

// looksLikeData reports whether a line could be data, if perhaps damaged, and so is no title.
func looksLikeData(fields [][]byte) bool {
	numeric := 0
	for _, field := range fields {
		if isNumber(field) {
			numeric++
		}
	}
	return isNumber(fields[0]) || is(fields[0], "p") || numeric > 0 && 2*numeric >= len(fields) && len(fields) > 2 ||
		len(fields) == 3 && isNumber(fields[2]) || len(fields) == 2 && len(fields[0]) == 1 && numeric == 1
}

func (t *text) skipTitle() error {
	if statedVartype(t.text) == nil {
		t.skipped.add(t.lines)
	}
	return t.noteVartype()
}

// statedVartype returns the word after "vartype=" in a comment, or nil.
func statedVartype(comment []byte) []byte {
	if !bytes.ContainsAny(comment, ":=") {
		return nil
	}
	if match := vartypeComment.FindSubmatch(plain(comment)); match != nil {
		return match[1]
	}
	return nil
}

func (t *text) noteVartype() error {
	word := statedVartype(t.text)
	if word == nil {
		return nil
	}
	vartype, err := parseVartype(string(word))
	if err != nil {
		return err
	}
	if t.vartype != "" && t.vartype != vartype {
		return fmt.Errorf("the vartype is %s here, but %s on line %d", vartype, t.vartype, t.vartypeLine)
	}
	t.vartype, t.vartypeLine = vartype, t.number
	return t.options.allowVartype(vartype)
}

func parseVartype(word string) (model.Vartype, error) {
	switch strings.ToLower(word) {
	case "spin":
		return model.Spin, nil
	case "binary", "boolean":
		return model.Binary, nil
	}
	return "", fmt.Errorf("the variables must be spin or binary, not %s", quote(word))
}

// chosenVartype returns the vartype of a format that has none of its own.
func (t *text) chosenVartype() (model.Vartype, error) {
	switch {
	case t.vartype != "":
		return t.vartype, nil
	case t.options.Vartype != "":
		return t.options.Vartype, nil
	}
	return "", errAmbiguousVartype
}

// requireVartype checks any header against the vartype that the format has.
func (t *text) requireVartype(vartype model.Vartype) error {
	if t.vartype != "" && t.vartype != vartype {
		return errorAt(t.vartypeLine, "this line says %s, but the rest is in a format whose variables are %s; for dimod's reading, say --format coo",
			t.vartype, vartype)
	}
	return nil
}

func (t *text) decimal(field []byte) (model.Decimal, error) { return t.numbers.parse(field, t.lines) }

// integer reads a whole number from low to high. What names it in an error.
func (t *text) integer(field []byte, what string, low, high int64) (int64, error) {
	value, err := t.numbers.whole(field, t.lines)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", what, err)
	}
	if value < low || value > high {
		return 0, fmt.Errorf("%s %d is out of range: it must be from %d to %d", what, value, low, high)
	}
	return value, nil
}

// count reads a number that a header declares.
func (t *text) count(field []byte, what string, limit int) (int, error) {
	value, err := t.numbers.whole(field, t.lines)
	switch {
	case err != nil:
		return 0, fmt.Errorf("the number of %s: %w", what, err)
	case value < 0:
		return 0, fmt.Errorf("the number of %s is negative", what)
	case value > int64(limit):
		return 0, fmt.Errorf("the header declares %d %s, and the limit is %d", value, what, limit)
	}
	return int(value), nil
}

// term reads the current line as "i j weight", with indices from low to high.
func (t *text) term(low, high int64) (i, j int64, weight model.Decimal, err error) {
	if len(t.fields) != 3 {
		return 0, 0, weight, t.unexpected("i j weight")
	}
	if i, err = t.integer(t.fields[0], "the index", low, high); err != nil {
		return 0, 0, weight, err
	}
	if j, err = t.integer(t.fields[1], "the index", low, high); err != nil {
		return 0, 0, weight, err
	}
	weight, err = t.decimal(t.fields[2])
	return i, j, weight, err
}

func (t *text) unexpected(layout string) error {
	advice := ""
	if len(t.fields) > 0 && !isNumber(t.fields[len(t.fields)-1]) || len(t.fields) > 1 && !isNumber(t.fields[0]) && len(t.fields[0]) > 1 {
		advice = "; if this is a remark, start it with #"
	}
	return fmt.Errorf("expected %q, but found %s%s", layout, quote(bytes.TrimSpace(t.text)), advice)
}

// problemLine checks that the current line is the file's first "p KIND …", with the given layout.
func (t *text) problemLine(earlier int, layout string, kinds ...string) error {
	required, allowed := len(strings.Fields(layout))-strings.Count(layout, "["), len(strings.Fields(layout))
	switch {
	case earlier != 0:
		return fmt.Errorf("this is a second p line, after line %d; a file holds one problem", earlier)
	case len(t.fields) < required || len(t.fields) > allowed || !slices.Contains(kinds, strings.ToLower(string(t.fields[1]))):
		return t.unexpected(layout)
	}
	return nil
}

// checkCount compares what a file holds with what its header, on the given line, declares.
func (t *text) checkCount(what string, found, declared, headerLine int) error {
	switch {
	case found < declared:
		return errorAt(t.number, "the file looks truncated: line %d declares %d %s, but only %d follow; if it is whole, correct that line",
			headerLine, declared, what, found)
	case found > declared:
		return errorAt(headerLine, "this line declares %d %s, but %d follow; correct it", declared, what, found)
	}
	return nil
}

func (t *text) warn(code, format string, args ...any) {
	t.warnings = append(t.warnings, Warning{code, fmt.Sprintf(format, args...)})
}

// allWarnings returns what the reading of the lines gave cause to warn about.
func (t *text) allWarnings() []Warning {
	return slices.Concat(t.skipped.warning(SkippedLines, "not read as data"),
		t.constants.warning(IgnoredData, "taken for a comment, so the objective leaves that out"), t.warnings)
}

var constantComment = regexp.MustCompile(`(?i)^\s*[c#]\s*(offset|scale)\s*[:=]\s*(\S+)`)

// noteConstants warns about an offset or scale that a converter has left in a comment.
func (t *text) noteConstants() {
	match := constantComment.FindSubmatch(t.text)
	if match == nil {
		return
	}
	neutral := model.NewDecimal(0)
	if is(match[1], "scale") {
		neutral = model.NewDecimal(1)
	}
	if value, _, err := parseNumber(match[2]); err == nil && value.Cmp(neutral) != 0 {
		t.constants.add(t.lines)
	}
}
