// Package table judges the first rows of a table, for the formats whose layout only they can show.
package table

import (
	"bytes"
	"slices"
	"strconv"

	"fairenum/internal/format/modelfile/names"
	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// Opening is the first rows of a table, from which its layout is judged.
type Opening struct {
	Rows       []Row
	Whole      bool // no more rows follow
	Blanks     bool // separate the cells
	Attributes bool // a row ends with a dict of networkx
}

// Row is the cells of one line.
type Row struct {
	Cells [][]byte
	Line  int
}

// OpeningOf splits the first rows of a file, without using up the input.
func OpeningOf(in *scan.Input, table *scan.Table) Opening {
	const enough = 2000
	o := Opening{Blanks: table.Blanks()}
	head := in.Preview()
	for len(o.Rows) < enough && head.Next() {
		var attributes []byte
		head.Text, attributes = scan.CutAttributes(bytes.Clone(head.Text))
		if table.Split(head) != nil {
			break
		}
		if len(table.Cells) > 0 && !IsRemark(table.Cells) {
			o.Rows = append(o.Rows, Row{slices.Clone(table.Cells), head.Number})
			o.Attributes = o.Attributes || attributes != nil
		}
	}
	o.Whole = !in.Partial && !head.Next()
	return o
}

// IsRemark reports whether a row is a comment.
func IsRemark(cells [][]byte) bool {
	first := cells[0]
	return len(first) > 0 && (first[0] == '#' && !scan.IsSpreadsheetError(first) || first[0] == '%' || bytes.HasPrefix(first, []byte("//")))
}

// UsualWidth returns the most common number of cells in the rows, and the greater of two that tie.
func UsualWidth(rows []Row) (usual int) {
	counts := map[int]int{}
	for _, row := range rows {
		width := len(row.Cells)
		if counts[width]++; counts[width] > counts[usual] || counts[width] == counts[usual] && width > usual {
			usual = width
		}
	}
	return usual
}

// Every reports whether all items pass a test.
func Every[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}

// AllNumbers reports whether each cell is a number.
func AllNumbers(cells [][]byte) bool { return Every(cells, scan.IsNumber) }

// CountsUp reports whether the cells are first, first+1 and so on, as pandas titles columns without names.
func CountsUp(cells [][]byte, first int) bool {
	for k, cell := range cells {
		if string(cell) != strconv.Itoa(first+k) {
			return false
		}
	}
	return len(cells) > 1
}

// NumberedHeader judges a first row of 0,1 or 0,1,2, which may be data or the titles that pandas
// writes. It returns the row's line if it is a header, and warns wherever that is not certain.
func (o Opening) NumberedHeader(options reader.Options) (line int, doubt []scan.Warning) {
	if o.Blanks || o.Attributes || len(o.Rows) < 2 {
		return 0, nil
	}
	first := o.Rows[0]
	switch {
	case len(first.Cells) <= 4 && len(first.Cells[0]) == 0 && CountsUp(first.Cells[1:], 0) && len(o.Rows[1].Cells[0]) > 0:
		return first.Line, nil
	case len(first.Cells) > 3 || !CountsUp(first.Cells, 0) || options.Format == reader.COO:
		return 0, nil
	case len(first.Cells) == 3 && options.Format == reader.CSV || o.contradictsFirstRow():
		return first.Line, scan.Warn(scan.DoubtfulLayout, "line %d is taken for the column numbers that pandas writes; "+
			"if it is data, move it down or say --format coo", first.Line)
	case len(first.Cells) == 3 && options.GraphKind() == model.Quadratic:
		return 0, scan.Warn(scan.DoubtfulLayout, "line %d is read as a coupling of 0 and 1; if it holds the column numbers that pandas writes, say --format csv", first.Line)
	}
	return 0, scan.Warn(scan.DoubtfulLayout, "line %d is read as an edge from 0 to 1; if it holds the column numbers that pandas writes, remove it", first.Line)
}

// contradictsFirstRow reports whether a first row of 0,1,2 is unlike the later rows: they have names, or they
// spell every weight as a float, and one of them has a whole weight such as 2.0 or is itself the pair 0,1.
func (o Opening) contradictsFirstRow() bool {
	rest := o.Rows[1:]
	if Every(rest, func(row Row) bool { return !scan.IsNumber(row.Cells[0]) }) {
		return true
	}
	return len(o.Rows[0].Cells) == 3 && Every(rest, func(row Row) bool { return len(row.Cells) == 3 && !names.IsDigits(row.Cells[2]) }) &&
		slices.ContainsFunc(rest, func(row Row) bool {
			return bytes.HasSuffix(row.Cells[2], []byte(".0")) || CountsUp(row.Cells[:2], 0)
		})
}
