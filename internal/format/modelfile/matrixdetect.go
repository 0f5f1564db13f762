package modelfile

import (
	"bytes"
	"slices"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// labelsAgree reports whether the first row has the label of a column.
func (l matrixLayout) labelsAgree() bool {
	return l.header != nil && l.rowLabels && slices.ContainsFunc(l.header.cells, func(title []byte) bool { return bytes.Equal(title, l.rows[0].cells[0]) })
}

// hasLabelsOfAMatrix reports whether any labels fit a matrix, and not rather an edge list.
func (l matrixLayout) hasLabelsOfAMatrix() bool {
	numbered := scan.IsNumber(l.rows[0].cells[0])
	if l.header == nil {
		return !l.rowLabels || l.size > 2 && every(l.rows, func(row tableRow) bool { return scan.IsNumber(row.cells[0]) == numbered })
	}
	columns, isHeader := parseEdgeHeader(l.header.cells)
	if l.rowLabels {
		return l.labelsAgree() || l.size > 3 && !numbered && (!isHeader || !columns.recognised)
	}
	return !columns.recognised || l.size > 2 && shareAStem(l.header.cells) || slices.ContainsFunc(l.rows, func(row tableRow) bool {
		return len(row.cells) == l.size && !every([][]byte{row.cells[columns.first], row.cells[columns.second]}, mayNameANode)
	})
}

// shareAStem reports whether the titles are like x0, x1, x2.
func shareAStem(titles [][]byte) bool {
	stem := func(title []byte) []byte { return bytes.TrimRight(title, "0123456789])") }
	return every(titles, func(title []byte) bool { return bytes.Equal(stem(title), stem(titles[0])) })
}

// detectMatrix reports whether a text is a matrix, and warns if it could as well be a list of terms.
func detectMatrix(o opening, name string, options Options, allEndInZero, statesVartype bool) (matrix bool, doubt []scan.Warning) {
	l := matrixLayoutOf(o)
	if l.size < 2 || l.stray || o.attributes || !l.hasLabelsOfAMatrix() {
		return false, nil
	}
	square := o.whole && len(l.rows) == l.size && every(l.rows, func(row tableRow) bool { return len(l.entries(row)) == l.size })
	switch {
	case l.size > 3:
		return square || !allEndInZero || !o.whole && len(l.rows) < l.size, nil
	case !square:
		return l.labelsAgree() && !scan.IsNumber(l.header.cells[0]), nil
	case l.sizes != nil && len(l.sizes.cells) == 1, !scan.IsNumber(l.rows[0].cells[0]), !l.everyEnd(isIndex):
		return true, nil
	case l.size == 2:
		return options.graphKind() == model.Quadratic, nil
	}
	return l.judgeThreeByThree(name, options, statesVartype)
}

// everyEnd reports whether the first two entries of every row pass a test.
func (l matrixLayout) everyEnd(holds func([]byte) bool) bool {
	return every(l.rows, func(row tableRow) bool { return every(l.entries(row)[:2], holds) })
}

// judgeThreeByThree chooses between a matrix and three terms, when the numbers allow both.
func (l matrixLayout) judgeThreeByThree(name string, options Options, statesVartype bool) (matrix bool, doubt []scan.Warning) {
	asMatrix, asList := "say --format matrix", "say --format coo"
	if l.header != nil {
		asList = "say --format csv"
	}
	if options.graphKind() != model.Quadratic {
		asMatrix, asList = "put a line with its size, 3, above it", "write its nodes as whole numbers, under the titles source,target,weight"
	}
	floats := !l.everyEnd(isDigits)
	switch {
	case l.sizes != nil && !floats, scan.Extension(name) == ".coo", statesVartype && !floats && !l.rowLabels:
		return false, nil
	case floats && !statesVartype, l.rowLabels && (floats || every(l.rows, func(row tableRow) bool { return isDigits(row.cells[3]) })):
		return true, scan.Warn(scan.DoubtfulLayout, `the three rows are read as a 3 × 3 matrix; if it is a list of "i j weight", %s`, asList)
	}
	return false, scan.Warn(scan.DoubtfulLayout, `the three rows are read as "i j weight"; if it is a 3 × 3 matrix, %s`, asMatrix)
}
