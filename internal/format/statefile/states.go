// Package statefile reads recorded reads and known sets of states, and writes states in the formats of other tools.
package statefile

import (
	"bufio"
	"fmt"
	"io"
	"iter"
	"slices"
	"strconv"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// Format names a format in which states are written.
type Format string

// The formats of states, as --format spells them.
const (
	Bits      Format = "bits"
	CSV       Format = "csv"
	JSONL     Format = "jsonl"
	SampleSet Format = "sampleset"
	DIMACS    Format = "dimacs"
)

// writers has a row for each format, in the order of the help.
var writers = []struct {
	format Format
	write  func(*stateWriter) error
}{
	{Bits, (*stateWriter).writeBits},
	{CSV, (*stateWriter).writeCSV},
	{JSONL, (*stateWriter).writeJSONL},
	{SampleSet, (*stateWriter).writeSampleSet},
	{DIMACS, (*stateWriter).writeDIMACS},
}

// Formats returns every format of states.
func Formats() []Format {
	names := make([]Format, len(writers))
	for i, row := range writers {
		names[i] = row.format
	}
	return names
}

// ParseFormat returns the format of the given name.
func ParseFormat(name string) (Format, error) {
	if !slices.Contains(Formats(), Format(name)) {
		return "", fmt.Errorf("--format must be one of %s, not %q", scan.List(Formats()), name)
	}
	return Format(name), nil
}

// Row is a state with what a run knows about it.
type Row struct {
	State     model.State
	Objective model.Decimal
	Hits      int64
	Origin    string // what found it first
	ClassSize int64  // only for WriteClasses
}

// Write streams rows to w in constant memory. For SampleSet it ranges over rows
// several times, and they must be the same each time.
func Write(w io.Writer, format Format, m *model.Model, rows iter.Seq2[Row, error]) error {
	return (&stateWriter{model: m, rows: rows}).write(w, format)
}

// WriteClasses is Write for states that each stand for a class, whose size it adds.
func WriteClasses(w io.Writer, format Format, m *model.Model, rows iter.Seq2[Row, error]) error {
	return (&stateWriter{model: m, rows: rows, classes: true}).write(w, format)
}

func (w *stateWriter) write(to io.Writer, format Format) error {
	if _, err := ParseFormat(string(format)); err != nil {
		return err
	}
	w.Writer = bufio.NewWriterSize(to, 64<<10)
	if err := writers[slices.Index(Formats(), format)].write(w); err != nil {
		return err
	}
	return w.Flush()
}

func (w *stateWriter) writeBits() error {
	return w.eachRow(func(line []byte, row Row) []byte {
		return append(w.appendClassSize(appendBits(line, row.State, w.model.Variables()), " ", row), '\n')
	})
}

// appendClassSize appends nothing unless the rows are classes.
func (w *stateWriter) appendClassSize(line []byte, before string, row Row) []byte {
	if !w.classes {
		return line
	}
	return strconv.AppendInt(append(line, before...), row.ClassSize, 10)
}

// stateWriter leaves write errors to the next row or the last flush, as bufio keeps the first.
type stateWriter struct {
	*bufio.Writer
	model   *model.Model
	rows    iter.Seq2[Row, error]
	classes bool

	objective     model.Decimal // the latest, which most rows share
	objectiveText string
}

// eachRow writes what render appends for each row.
func (w *stateWriter) eachRow(render func(line []byte, row Row) []byte) error {
	var line []byte
	for row, err := range w.rows {
		if err != nil {
			return err
		}
		if len(row.State) != model.StateSize(w.model.Variables()) {
			return fmt.Errorf("a state of %d bytes does not belong to a model of %d variables", len(row.State), w.model.Variables())
		}
		line = render(line[:0], row)
		if _, err := w.Write(line); err != nil {
			return err
		}
	}
	return nil
}

func (w *stateWriter) printf(format string, args ...any) { _, _ = fmt.Fprintf(w, format, args...) }

func (w *stateWriter) appendDecimal(line []byte, value model.Decimal) []byte {
	if value != w.objective || w.objectiveText == "" {
		w.objective, w.objectiveText = value, value.String()
	}
	return append(line, w.objectiveText...)
}

// appendValue appends variable i as −1 or 1 for a spin, and as 0 or 1 otherwise.
func (w *stateWriter) appendValue(line []byte, s model.State, i int) []byte {
	switch {
	case s.Bit(i) == 1:
		return append(line, '1')
	case w.model.Vartype == model.Spin:
		return append(line, '-', '1')
	}
	return append(line, '0')
}

// appendLiteral appends variable i as DIMACS does: counted from 1, and negative when clear.
func appendLiteral(line []byte, s model.State, i int) []byte {
	return strconv.AppendInt(line, int64((2*s.Bit(i)-1)*(i+1)), 10)
}
