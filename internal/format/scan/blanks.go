package scan

import (
	"bytes"
	"regexp"
)

var attributesStart = regexp.MustCompile(`[ \t,;]\{\s*['"}]`)

// NewLooseTable is [NewTable] for a file whose cells may as well be separated by blanks.
func NewLooseTable(in *Input) *Table {
	const enough = 100
	votes := 0
	for head, rows := in.Preview(), 0; rows < enough && head.Next(); {
		row, _ := CutAttributes(head.Text)
		if cells := splitBlanks(nil, row); len(cells) > 0 && !bytes.HasPrefix(cells[0], []byte("%")) {
			rows++
			votes += voteForBlanks(row, cells)
		}
	}
	if votes >= 0 {
		return &Table{separator: ' '}
	}
	return NewTable(in)
}

// voteForBlanks returns 1 for a row that blanks separate, −1 for one with another separator, and 0 for one cell.
func voteForBlanks(row []byte, cells [][]byte) int {
	if bytes.IndexByte(row, '\t') >= 0 && bytes.IndexByte(bytes.TrimSpace(row), ' ') < 0 {
		return -1
	}
	numbers := 0
	for _, cell := range cells {
		switch {
		case len(cells) > 1 && IsNumber(cell) && cell[0] != ',' && cell[len(cell)-1] != ',':
			numbers++
		case cell[0] != '(' && bytes.ContainsAny(cell, ";,|"):
			return -1
		}
	}
	if numbers < len(cells) && bytes.IndexByte(bytes.TrimSpace(row), '\t') >= 0 && len(cells) > 1+bytes.Count(row, []byte("\t")) {
		return -1 // names with blanks between tabs
	}
	return min(len(cells)-1, 1)
}

// Blanks reports whether blanks separate the cells.
func (t *Table) Blanks() bool { return t.separator == ' ' }

// splitBlanks appends the cells of a row up to any comment. A tuple or a quoted name is one cell.
func splitBlanks(cells [][]byte, row []byte) [][]byte {
	row = Plain(row)
	start, depth, quoted := 0, 0, false
	for i := 0; i <= len(row); i++ {
		switch {
		case i == len(row) || (row[i] == ' ' || row[i] == '\t') && depth == 0 && !quoted:
			if cell := unquote(row[start:i]); len(cell) > 0 {
				cells = append(cells, cell)
			}
			start = i + 1
		case row[i] > ')':
		case row[i] == '#' && i == start && !IsSpreadsheetError(row[i:]):
			return cells
		case row[i] == '"' && row[start] == '"':
			quoted = !quoted
		case row[i] == '(' && row[start] == '(':
			depth++
		case row[i] == ')' && depth > 0:
			depth--
		}
	}
	return cells
}

// CutAttributes splits off the dict with which networkx ends the row of an edge.
func CutAttributes(row []byte) (rest, attributes []byte) {
	if bytes.IndexByte(row, '}') < 0 || row[0] == '#' {
		return row, nil
	}
	if at := attributesStart.FindIndex(row); at != nil && bytes.Count(row[:at[0]], []byte(`"`))%2 == 0 {
		return row[:at[0]], row[at[0]+1:]
	}
	return row, nil
}
