package modelfile

import (
	"bytes"
	"slices"
	"strconv"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// opening is the first rows of a table, from which its layout is judged.
type opening struct {
	rows       []tableRow
	whole      bool // no more rows follow
	blanks     bool // separate the cells
	attributes bool // a row ends with a dict of networkx
}

type tableRow struct {
	cells [][]byte
	line  int
}

func openingOf(in *scan.Input, table *scan.Table) opening {
	const enough = 2000
	o := opening{blanks: table.Blanks()}
	head := in.Preview()
	for len(o.rows) < enough && head.Next() {
		var attributes []byte
		head.Text, attributes = scan.CutAttributes(bytes.Clone(head.Text))
		if table.Split(head) != nil {
			break
		}
		if len(table.Cells) > 0 && !isTableRemark(table.Cells) {
			o.rows = append(o.rows, tableRow{slices.Clone(table.Cells), head.Number})
			o.attributes = o.attributes || attributes != nil
		}
	}
	o.whole = !in.Partial && !head.Next()
	return o
}

func isTableRemark(cells [][]byte) bool {
	first := cells[0]
	return len(first) > 0 && (first[0] == '#' && !scan.IsSpreadsheetError(first) || first[0] == '%' || bytes.HasPrefix(first, []byte("//")))
}

// usualWidth returns the most common number of cells in the rows, and the greater of two that tie.
func usualWidth(rows []tableRow) (usual int) {
	counts := map[int]int{}
	for _, row := range rows {
		width := len(row.cells)
		if counts[width]++; counts[width] > counts[usual] || counts[width] == counts[usual] && width > usual {
			usual = width
		}
	}
	return usual
}

func every[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}

func allNumbers(cells [][]byte) bool { return every(cells, scan.IsNumber) }

// countsUp reports whether the cells are first, first+1 and so on, as pandas titles columns without names.
func countsUp(cells [][]byte, first int) bool {
	for k, cell := range cells {
		if string(cell) != strconv.Itoa(first+k) {
			return false
		}
	}
	return len(cells) > 1
}

// numberedHeader judges a first row of 0,1 or 0,1,2, which may be data or the titles that pandas
// writes. It returns the row's line if it is a header, and warns wherever that is not certain.
func (o opening) numberedHeader(options Options) (line int, doubt []scan.Warning) {
	if o.blanks || o.attributes || len(o.rows) < 2 {
		return 0, nil
	}
	first := o.rows[0]
	switch {
	case len(first.cells) <= 4 && len(first.cells[0]) == 0 && countsUp(first.cells[1:], 0) && len(o.rows[1].cells[0]) > 0:
		return first.line, nil
	case len(first.cells) > 3 || !countsUp(first.cells, 0) || options.Format == optionCOO:
		return 0, nil
	case len(first.cells) == 3 && options.Format == optionCSV || o.contradictsFirstRow():
		return first.line, scan.Warn(scan.DoubtfulLayout, "line %d is taken for the column numbers that pandas writes; "+
			"if it is data, move it down or say --format coo", first.line)
	case len(first.cells) == 3 && options.graphKind() == model.Quadratic:
		return 0, scan.Warn(scan.DoubtfulLayout, "line %d is read as a coupling of 0 and 1; if it holds the column numbers that pandas writes, say --format csv", first.line)
	}
	return 0, scan.Warn(scan.DoubtfulLayout, "line %d is read as an edge from 0 to 1; if it holds the column numbers that pandas writes, remove it", first.line)
}

// contradictsFirstRow reports whether a first row of 0,1,2 is unlike the later rows: they have names, or they
// spell every weight as a float, and one of them has a whole weight such as 2.0 or is itself the pair 0,1.
func (o opening) contradictsFirstRow() bool {
	rest := o.rows[1:]
	if every(rest, func(row tableRow) bool { return !scan.IsNumber(row.cells[0]) }) {
		return true
	}
	return len(o.rows[0].cells) == 3 && every(rest, func(row tableRow) bool { return len(row.cells) == 3 && !isDigits(row.cells[2]) }) &&
		slices.ContainsFunc(rest, func(row tableRow) bool {
			return bytes.HasSuffix(row.cells[2], []byte(".0")) || countsUp(row.cells[:2], 0)
		})
}
