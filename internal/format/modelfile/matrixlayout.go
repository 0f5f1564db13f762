package modelfile

import (
	"bytes"
	"slices"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// matrixLayout says what stands around the entries of a matrix in text.
type matrixLayout struct {
	size      int
	rows      []tableRow // those of the opening that hold entries
	sizes     *tableRow  // a line "n" or "n n" above them
	header    *tableRow  // the labels of the columns, without any corner
	rowLabels bool       // each row starts with its label
	stray     bool       // other numbers stand above the entries
}

// holdsEntries lets a long row have one damaged entry, so that the error can point at it.
func holdsEntries(row tableRow) bool {
	numbers := len(slices.DeleteFunc(slices.Clone(row.cells[1:]), func(cell []byte) bool { return !scan.IsNumber(cell) }))
	switch others := len(row.cells) - 1 - numbers; {
	case len(row.cells[0]) == 0:
		return false
	case numbers == 0:
		return others == 0 && scan.IsNumber(row.cells[0])
	default:
		return others == 0 || others == 1 && numbers >= 3
	}
}

// matrixLayoutOf reads an opening as a matrix. The size is 0 if no row holds entries.
func matrixLayoutOf(o opening) (l matrixLayout) {
	width := usualWidth(slices.DeleteFunc(slices.Clone(o.rows), func(row tableRow) bool { return !holdsEntries(row) }))
	first := slices.IndexFunc(o.rows, func(row tableRow) bool { return len(row.cells) == width && holdsEntries(row) })
	if first < 0 {
		return l
	}
	if o.startsWithNumberedTitles(first) {
		first++
	}
	l.rows, l.rowLabels = o.rows[first:], !scan.IsNumber(o.rows[first].cells[0])
	above := o.rows[:first]
	if len(above) > 0 && l.takeHeader(above[len(above)-1]) {
		above = above[:len(above)-1]
	}
	l.rowLabels = l.rowLabels || l.header == nil && o.whole && width > 3 && len(l.rows) == width-1 && countsUp(firstCells(l.rows), 0)
	if l.size = width; l.rowLabels {
		l.size--
	}
	if last := len(above) - 1; last >= 0 && isSizeLine(above[last].cells, l.size) {
		l.sizes, above = &above[last], above[:last]
	}
	l.stray = slices.ContainsFunc(above, func(row tableRow) bool {
		return scan.IsNumber(row.cells[0]) && scan.IsNumber(row.cells[len(row.cells)-1])
	})
	return l
}

func firstCells(rows []tableRow) (cells [][]byte) {
	for _, row := range rows {
		cells = append(cells, row.cells[0])
	}
	return cells
}

// startsWithNumberedTitles reports whether a row that looks like entries numbers the columns.
func (o opening) startsWithNumberedTitles(first int) bool {
	cells, rows := o.rows[first].cells, len(o.rows)-first
	if rows > 2 && !scan.IsNumber(cells[0]) && len(cells) > 2 { // after a corner such as "node"
		return bytes.Equal(cells[1], o.rows[first+1].cells[0]) && bytes.Equal(cells[2], o.rows[first+2].cells[0])
	}
	return rows > 1 && countsUp(cells, 0) && (rows == len(cells)+1 || !o.whole) && (!o.blanks || len(cells) > 3)
}

func isSizeLine(cells [][]byte, size int) bool {
	return len(cells) <= 2 && every(cells, func(cell []byte) bool {
		value, _, err := scan.ParseNumber(cell)
		return err == nil && value.Cmp(model.NewDecimal(int64(size))) == 0
	})
}

// takeHeader reports whether the row above the entries labels their columns.
func (l *matrixLayout) takeHeader(row tableRow) bool {
	titles, below := row.cells, l.rows[0].cells
	numbered := countsUp(titles, 0) || countsUp(titles, 1)
	switch {
	case len(titles) == len(below) && len(titles) > 1 && (len(titles[0]) == 0 || l.rowLabels || bytes.Equal(titles[1], below[0]) && !scan.IsNumber(titles[0])):
		titles, l.rowLabels = titles[1:], true
	case len(titles) == len(below)-1 && bytes.Equal(titles[0], below[0]) && (numbered || l.rowLabels):
		l.rowLabels = true
	case len(titles) != len(below) || !numbered && slices.ContainsFunc(titles, scan.IsNumber):
		return false
	}
	l.header = &tableRow{titles, row.line}
	return true
}

func (l matrixLayout) entries(row tableRow) [][]byte {
	if l.rowLabels {
		return row.cells[1:]
	}
	return row.cells
}
