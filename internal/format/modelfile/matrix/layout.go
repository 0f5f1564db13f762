package matrix

import (
	"bytes"
	"slices"

	"fairenum/internal/format/modelfile/table"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// matrixLayout says what stands around the entries of a matrix in text.
type matrixLayout struct {
	size      int
	rows      []table.Row // those of the opening that hold entries
	sizes     *table.Row  // a line "n" or "n n" above them
	header    *table.Row  // the labels of the columns, without any corner
	rowLabels bool        // each row starts with its label
	stray     bool        // other numbers stand above the entries
}

// holdsEntries lets a long row have one damaged entry, so that the error can point at it.
func holdsEntries(row table.Row) bool {
	numbers := len(slices.DeleteFunc(slices.Clone(row.Cells[1:]), func(cell []byte) bool { return !scan.IsNumber(cell) }))
	switch others := len(row.Cells) - 1 - numbers; {
	case len(row.Cells[0]) == 0:
		return false
	case numbers == 0:
		return others == 0 && scan.IsNumber(row.Cells[0])
	default:
		return others == 0 || others == 1 && numbers >= 3
	}
}

// matrixLayoutOf reads an opening as a matrix. The size is 0 if no row holds entries.
func matrixLayoutOf(o table.Opening) (l matrixLayout) {
	width := table.UsualWidth(slices.DeleteFunc(slices.Clone(o.Rows), func(row table.Row) bool { return !holdsEntries(row) }))
	first := slices.IndexFunc(o.Rows, func(row table.Row) bool { return len(row.Cells) == width && holdsEntries(row) })
	if first < 0 {
		return l
	}
	if startsWithNumberedTitles(o, first) {
		first++
	}
	l.rows, l.rowLabels = o.Rows[first:], !scan.IsNumber(o.Rows[first].Cells[0])
	above := o.Rows[:first]
	if len(above) > 0 && l.takeHeader(above[len(above)-1]) {
		above = above[:len(above)-1]
	}
	l.rowLabels = l.rowLabels || l.header == nil && o.Whole && width > 3 && len(l.rows) == width-1 && table.CountsUp(firstCells(l.rows), 0)
	if l.size = width; l.rowLabels {
		l.size--
	}
	if last := len(above) - 1; last >= 0 && isSizeLine(above[last].Cells, l.size) {
		l.sizes, above = &above[last], above[:last]
	}
	l.stray = slices.ContainsFunc(above, func(row table.Row) bool {
		return scan.IsNumber(row.Cells[0]) && scan.IsNumber(row.Cells[len(row.Cells)-1])
	})
	return l
}

func firstCells(rows []table.Row) (cells [][]byte) {
	for _, row := range rows {
		cells = append(cells, row.Cells[0])
	}
	return cells
}

// startsWithNumberedTitles reports whether a row that looks like entries numbers the columns.
func startsWithNumberedTitles(o table.Opening, first int) bool {
	cells, rows := o.Rows[first].Cells, len(o.Rows)-first
	if rows > 2 && !scan.IsNumber(cells[0]) && len(cells) > 2 { // after a corner such as "node"
		return bytes.Equal(cells[1], o.Rows[first+1].Cells[0]) && bytes.Equal(cells[2], o.Rows[first+2].Cells[0])
	}
	return rows > 1 && table.CountsUp(cells, 0) && (rows == len(cells)+1 || !o.Whole) && (!o.Blanks || len(cells) > 3)
}

func isSizeLine(cells [][]byte, size int) bool {
	return len(cells) <= 2 && table.Every(cells, func(cell []byte) bool {
		value, _, err := scan.ParseNumber(cell)
		return err == nil && value.Cmp(model.NewDecimal(int64(size))) == 0
	})
}

// takeHeader reports whether the row above the entries labels their columns.
func (l *matrixLayout) takeHeader(row table.Row) bool {
	titles, below := row.Cells, l.rows[0].Cells
	numbered := table.CountsUp(titles, 0) || table.CountsUp(titles, 1)
	switch {
	case len(titles) == len(below) && len(titles) > 1 && (len(titles[0]) == 0 || l.rowLabels || bytes.Equal(titles[1], below[0]) && !scan.IsNumber(titles[0])):
		titles, l.rowLabels = titles[1:], true
	case len(titles) == len(below)-1 && bytes.Equal(titles[0], below[0]) && (numbered || l.rowLabels):
		l.rowLabels = true
	case len(titles) != len(below) || !numbered && slices.ContainsFunc(titles, scan.IsNumber):
		return false
	}
	l.header = &table.Row{Cells: titles, Line: row.Line}
	return true
}

func (l matrixLayout) entries(row table.Row) [][]byte {
	if l.rowLabels {
		return row.Cells[1:]
	}
	return row.Cells
}
