package scan

import (
	"bytes"
	"fmt"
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
	IgnoredDirective = "ignored-directive"
	DoubtfulLayout   = "doubtful-layout"
	AssumedBounds    = "assumed-bounds"
	Rounded          = "rounded"
	ReversedBits     = "reversed-bits"
	EnergyMismatch   = "energy-mismatch"
)

// Warn returns one warning, as a list to join with others.
func Warn(code, format string, args ...any) []Warning {
	return []Warning{{code, fmt.Sprintf(format, args...)}}
}

// NotedLines counts lines of one sort, and keeps the first as an example.
type NotedLines struct {
	Count   int
	Line    int
	Example string
}

// Add counts the current line.
func (t *NotedLines) Add(in *Lines) {
	if t.Count++; t.Count == 1 {
		t.Line, t.Example = in.Number, Quote(bytes.TrimSpace(in.Text))
	}
}

// Warning returns one warning that says what became of the lines, or none without lines.
func (t *NotedLines) Warning(code, fate string) []Warning {
	switch t.Count {
	case 0:
		return nil
	case 1:
		return Warn(code, "line %d (%s) was %s", t.Line, t.Example, fate)
	}
	return Warn(code, "line %d (%s) and %d more were %s", t.Line, t.Example, t.Count-1, fate)
}
