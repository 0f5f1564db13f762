package format

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"fairenum/internal/model"
)

// Warning is something in a file that was read, but may not be what its author meant.
type Warning struct {
	Code string `json:"code"`
	Text string `json:"text"`
}

// The codes of warnings.
const (
	UnusedVariables  = "unused-variables"
	SummedDuplicates = "summed-duplicates"
	SkippedLines     = "skipped-lines"
	IgnoredData      = "ignored-data"
	DoubtfulHeader   = "doubtful-header"
	DoubtfulNames    = "doubtful-names"
	EnergyMismatch   = "energy-mismatch"
)

// tally counts lines of one sort, and keeps the first as an example.
type tally struct {
	count   int
	line    int
	example string
}

func (t *tally) add(in *lines) {
	if t.count++; t.count == 1 {
		t.line, t.example = in.number, quote(bytes.TrimSpace(in.text))
	}
}

// warning returns one warning that says what became of the lines, or none without lines.
func (t *tally) warning(code, fate string) []Warning {
	switch t.count {
	case 0:
		return nil
	case 1:
		return []Warning{{code, fmt.Sprintf("line %d (%s) was %s", t.line, t.example, fate)}}
	}
	return []Warning{{code, fmt.Sprintf("line %d (%s) and %d more were %s", t.line, t.example, t.count-1, fate)}}
}

func unusedWarning(m *model.Model) []Warning {
	const shown = 8
	unused := m.Unused()
	if len(unused) == 0 {
		return nil
	}
	var labels []string
	for _, i := range unused[:min(len(unused), shown)] {
		labels = append(labels, showLabel(m.Labels[i]))
	}
	if len(unused) == 1 {
		return []Warning{{UnusedVariables, "variable " + labels[0] + " is unused, which doubles the number of ground states"}}
	}
	if len(unused) > shown {
		labels = append(labels, "…")
	}
	return []Warning{{UnusedVariables, fmt.Sprintf("%d variables are unused (%s), and each doubles the number of ground states",
		len(unused), list(labels))}}
}

func duplicatesWarning(duplicates int) []Warning {
	if duplicates == 0 {
		return nil
	}
	return []Warning{{SummedDuplicates, fmt.Sprintf(
		"summed %s; a pair that is listed both as i j and as j i counts twice", plural(duplicates, "duplicate term"))}}
}

func plural(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return strconv.Itoa(count) + " " + noun
}

// quote shows a piece of a file in a message: short, and harmless to a terminal.
func quote[T ~string | ~[]byte](text T) string { return strconv.Quote(shorten(string(text))) }

func shorten(text string) string {
	const limit = 60
	if len(text) <= limit {
		return text
	}
	return strings.ToValidUTF8(text[:limit], "") + "…"
}

// printable quotes text only if a terminal would not show it as it is.
func printable(text string) string {
	if !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsGraphic(r) }) {
		return strconv.Quote(text)
	}
	return text
}

func showLabel(label model.Label) string { return printable(shorten(string(label))) }
