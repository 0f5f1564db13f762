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
	ClassSize int64  // only for Layout.Classes
}

// Layout says how the states of a model are written.
type Layout struct {
	Format  Format
	Model   *model.Model
	Shown   model.Projection // the other variables are left out
	Classes bool             // each state stands for a class, whose size is added
}

// Write streams rows in constant memory. For SampleSet it ranges over rows
// several times, and they must be the same each time.
func (l Layout) Write(to io.Writer, rows iter.Seq2[Row, error]) error {
	if _, err := ParseFormat(string(l.Format)); err != nil {
		return err
	}
	w := l.newWriter(to, rows)
	if err := writers[slices.Index(Formats(), l.Format)].write(w); err != nil {
		return err
	}
	return w.out.Flush()
}

func (l Layout) newWriter(to io.Writer, rows iter.Seq2[Row, error]) *stateWriter {
	w := &stateWriter{Layout: l, out: bufio.NewWriterSize(to, 64<<10), rows: rows}
	for variable, label := range l.Model.Labels {
		if l.Shown.Shows(variable) {
			w.variables, w.labels = append(w.variables, variable), append(w.labels, label)
		}
	}
	return w
}

func (w *stateWriter) writeBits() error {
	return w.eachRow(func(line []byte, row Row) []byte {
		return append(w.appendClassSize(appendBits(line, row.State, len(w.labels)), " ", row), '\n')
	})
}

// appendClassSize appends nothing unless the rows are classes.
func (w *stateWriter) appendClassSize(line []byte, before string, row Row) []byte {
	if !w.Classes {
		return line
	}
	return strconv.AppendInt(append(line, before...), row.ClassSize, 10)
}

// stateWriter leaves write errors to the next row or the last flush, as bufio keeps the first.
type stateWriter struct {
	Layout
	out  *bufio.Writer
	rows iter.Seq2[Row, error]

	variables []int // that are written
	labels    []model.Label

	objective     model.Decimal // the latest, which most rows share
	objectiveText string
}

// eachRow writes what render appends for each row, whose state then has only the variables that are written.
func (w *stateWriter) eachRow(render func(line []byte, row Row) []byte) error {
	var line []byte
	shown := model.NewState(len(w.variables))
	for row, err := range w.rows {
		if err != nil {
			return err
		}
		if len(row.State) != model.StateSize(w.Model.Variables()) {
			return fmt.Errorf("a state of %d bytes does not belong to a model of %d variables", len(row.State), w.Model.Variables())
		}
		if w.Shown != nil {
			for i, variable := range w.variables {
				shown.Set(i, row.State.Bit(variable) == 1)
			}
			row.State = shown
		}
		line = render(line[:0], row)
		if _, err := w.out.Write(line); err != nil {
			return err
		}
	}
	return nil
}

func (w *stateWriter) printf(format string, args ...any) { _, _ = fmt.Fprintf(w.out, format, args...) }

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
	case w.Model.Vartype == model.Spin:
		return append(line, '-', '1')
	}
	return append(line, '0')
}

// appendLiteral appends variable i as DIMACS does: counted from 1, and negative when clear.
func (w *stateWriter) appendLiteral(line []byte, s model.State, i int) []byte {
	return strconv.AppendInt(line, int64((2*s.Bit(i)-1)*(w.variables[i]+1)), 10)
}
