package format

import (
	"bufio"
	"fmt"
	"io"
	"iter"
	"slices"
	"strconv"

	"fairenum/internal/model"
)

// StateFormat names a format in which states are written.
type StateFormat string

// The formats of states, as --format spells them.
const (
	StatesBits      StateFormat = "bits"
	StatesCSV       StateFormat = "csv"
	StatesJSONL     StateFormat = "jsonl"
	StatesSampleSet StateFormat = "sampleset"
	StatesDIMACS    StateFormat = "dimacs"
)

// StateFormats returns every format of states.
func StateFormats() []StateFormat {
	return []StateFormat{StatesBits, StatesCSV, StatesJSONL, StatesSampleSet, StatesDIMACS}
}

// ParseStateFormat returns the format of the given name.
func ParseStateFormat(name string) (StateFormat, error) {
	if !slices.Contains(StateFormats(), StateFormat(name)) {
		return "", fmt.Errorf("--format must be one of %s, not %q", list(StateFormats()), name)
	}
	return StateFormat(name), nil
}

// Row is a state with what a run knows about it.
type Row struct {
	State     model.State
	Objective model.Decimal
	Hits      int64
	Origin    string // what found it first
}

// WriteStates streams rows to w in constant memory. For StatesSampleSet it ranges over rows
// several times, and they must be the same each time.
func WriteStates(w io.Writer, format StateFormat, m *model.Model, rows iter.Seq2[Row, error]) error {
	out := &stateWriter{Writer: bufio.NewWriterSize(w, 64<<10), model: m, rows: rows}
	var err error
	switch format {
	case StatesBits:
		err = out.eachRow(func(line []byte, row Row) []byte { return append(row.State.AppendBits(line, m.Variables()), '\n') })
	case StatesCSV:
		err = out.writeCSV()
	case StatesJSONL:
		err = out.writeJSONL()
	case StatesSampleSet:
		err = out.writeSampleSet()
	case StatesDIMACS:
		err = out.writeDIMACS()
	default:
		_, err = ParseStateFormat(string(format))
	}
	if err != nil {
		return err
	}
	return out.Flush()
}

// stateWriter leaves write errors to the next row or the last flush, as bufio keeps the first.
type stateWriter struct {
	*bufio.Writer
	model *model.Model
	rows  iter.Seq2[Row, error]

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

// appendList appends n items with commas between them.
func appendList(line []byte, n int, item func(line []byte, i int) []byte) []byte {
	for i := range n {
		if i > 0 {
			line = append(line, ',')
		}
		line = item(line, i)
	}
	return line
}
