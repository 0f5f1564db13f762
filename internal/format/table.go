package format

import (
	"bytes"
	"errors"
	"regexp"
)

var separatorHint = regexp.MustCompile(`(?i)^"?sep=."?\s*$`)

// table splits the lines of a CSV or TSV file into cells.
type table struct {
	separator byte
	cells     [][]byte // of the current row, without empty ones at its end
	open      []byte   // the start of a row whose quoted cell goes on in the next line
	openLine  int
}

// newTable chooses the separator that cuts the first lines into most columns, counting up to three.
func newTable(in *input) *table {
	const enough = 100
	separators := []byte("\t;,|")
	scores := make([]int, len(separators))
	var cells [][]byte
	for head, rows := in.preview(), 0; rows < enough && head.next(); {
		if len(head.text) == 0 || head.text[0] == '#' {
			continue
		}
		rows++
		for k, separator := range separators {
			cells, _ = splitCells(cells[:0], head.text, separator)
			scores[k] += min(len(cells), 3)
		}
	}
	best := 0
	for k, score := range scores {
		if score > scores[best] {
			best = k
		}
	}
	return &table{separator: separators[best]}
}

// split takes the current line. The row has no cells if it is empty or goes on in the next line.
func (t *table) split(in *lines) error {
	const mostLines = 100
	row := in.text
	if t.open != nil {
		t.open = append(append(t.open, '\n'), row...)
		row = t.open
	} else if row = bytes.TrimPrefix(row, []byte(byteOrderMark)); len(row) < 10 && separatorHint.Match(row) {
		row = nil
	}
	cells, closed := splitCells(t.cells[:0], row, t.separator)
	if closed || t.open == nil && row[0] == '#' {
		t.cells, t.open = trimCells(cells), nil
		return nil
	}
	if t.cells = cells[:0]; t.open == nil {
		t.open, t.openLine = bytes.Clone(row), in.number
	}
	if in.number-t.openLine > mostLines || len(t.open) > MaxLineBytes {
		return t.checkClosed()
	}
	return nil
}

func (t *table) checkClosed() error {
	if t.open != nil {
		return onLine(t.openLine, errors.New("a quote opens on this line and is never closed; the file may be truncated"))
	}
	return nil
}

// cell returns a cell of the current row, which is empty past its end.
func (t *table) cell(column int) []byte {
	if column < 0 || column >= len(t.cells) {
		return nil
	}
	return t.cells[column]
}

func (t *table) separatorName() string {
	return map[byte]string{'\t': "tabs", ';': "semicolons", ',': "commas", '|': "bars"}[t.separator]
}
