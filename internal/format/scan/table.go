package scan

import (
	"bytes"
	"errors"
	"regexp"
	"strings"
	"unicode"
)

var separatorHint = regexp.MustCompile(`(?i)^"?sep=."?\s*$`)

// Table splits the lines of a CSV or TSV file into cells.
type Table struct {
	separator byte
	Cells     [][]byte // of the current row, without empty ones at its end
	Open      []byte   // the start of a row whose quoted cell goes on in the next line
	openLine  int
}

// NewTable chooses the separator that cuts the first lines into most columns, counting up to three.
func NewTable(in *Input) *Table {
	const enough = 100
	separators := []byte("\t;,|")
	scores := make([]int, len(separators))
	var cells [][]byte
	for head, rows := in.Preview(), 0; rows < enough && head.Next(); {
		if len(head.Text) == 0 || head.Text[0] == '#' {
			continue
		}
		rows++
		for k, separator := range separators {
			row, _ := CutAttributes(head.Text)
			cells, _ = splitCells(cells[:0], row, separator)
			scores[k] += min(len(cells), 3)
		}
	}
	best := 0
	for k, score := range scores {
		if score > scores[best] {
			best = k
		}
	}
	return &Table{separator: separators[best]}
}

// Split takes the current line. The row has no cells if it is empty or goes on in the next line.
func (t *Table) Split(in *Lines) error {
	const mostLines = 100
	row := in.Text
	if t.Open != nil {
		t.Open = append(append(t.Open, '\n'), row...)
		row = t.Open
		if err := CheckFields(row); err != nil {
			return err
		}
	} else if row = bytes.TrimPrefix(row, []byte(byteOrderMark)); len(row) < 10 && separatorHint.Match(row) {
		row = nil
	}
	if t.Blanks() {
		t.Cells = splitBlanks(t.Cells[:0], row)
		return nil
	}
	cells, closed := splitCells(t.Cells[:0], row, t.separator)
	if closed || t.Open == nil && row[0] == '#' {
		t.Cells, t.Open = trimCells(cells), nil
		return nil
	}
	if t.Cells = cells[:0]; t.Open == nil {
		t.Open, t.openLine = bytes.Clone(row), in.Number
	}
	if in.Number-t.openLine > mostLines || len(t.Open) > MaxLineBytes {
		return t.CheckClosed()
	}
	return nil
}

// CheckClosed fails if a quoted cell is still open.
func (t *Table) CheckClosed() error {
	if t.Open != nil {
		return OnLine(t.openLine, errors.New("a quote opens on this line and is never closed; the file may be truncated"))
	}
	return nil
}

// Cell returns a cell of the current row, which is empty past its end.
func (t *Table) Cell(column int) []byte {
	if column < 0 || column >= len(t.Cells) {
		return nil
	}
	return t.Cells[column]
}

// SeparatorName names the separator, in the plural.
func (t *Table) SeparatorName() string {
	return map[byte]string{'\t': "tabs", ';': "semicolons", ',': "commas", '|': "bars", ' ': "blanks"}[t.separator]
}

// TitleWord reduces "Node 1" to "node1" and "Weight (eV)" to "weight".
func TitleWord(title []byte) string {
	if i := bytes.IndexAny(title, "(["); i > 0 {
		title = title[:i]
	}
	return strings.Map(func(r rune) rune {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, string(title))
}
