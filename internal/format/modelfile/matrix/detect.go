package matrix

import (
	"bytes"
	"slices"

	"fairenum/internal/format/modelfile/names"
	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/modelfile/table"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// labelsAgree reports whether the first row has the label of a column.
func (l matrixLayout) labelsAgree() bool {
	return l.header != nil && l.rowLabels && slices.ContainsFunc(l.header.Cells, func(title []byte) bool { return bytes.Equal(title, l.rows[0].Cells[0]) })
}

// hasLabelsOfAMatrix reports whether any labels fit a matrix, and not rather an edge list.
func (l matrixLayout) hasLabelsOfAMatrix() bool {
	numbered := scan.IsNumber(l.rows[0].Cells[0])
	if l.header == nil {
		return !l.rowLabels || l.size > 2 && table.Every(l.rows, func(row table.Row) bool { return scan.IsNumber(row.Cells[0]) == numbered })
	}
	columns, isHeader := table.ParseEdgeHeader(l.header.Cells)
	if l.rowLabels {
		return l.labelsAgree() || l.size > 3 && !numbered && (!isHeader || !columns.Recognised)
	}
	return !columns.Recognised || l.size > 2 && shareAStem(l.header.Cells) || slices.ContainsFunc(l.rows, func(row table.Row) bool {
		return len(row.Cells) == l.size && !table.Every([][]byte{row.Cells[columns.First], row.Cells[columns.Second]}, names.MayNameANode)
	})
}

// shareAStem reports whether the titles are like x0, x1, x2.
func shareAStem(titles [][]byte) bool {
	stem := func(title []byte) []byte { return bytes.TrimRight(title, "0123456789])") }
	return table.Every(titles, func(title []byte) bool { return bytes.Equal(stem(title), stem(titles[0])) })
}

// Detect reports whether a text is a matrix, and warns if it could as well be a list of terms.
func Detect(o table.Opening, name string, options reader.Options, allEndInZero, statesVartype bool) (matrix bool, doubt []scan.Warning) {
	l := matrixLayoutOf(o)
	if l.size < 2 || l.stray || o.Attributes || !l.hasLabelsOfAMatrix() {
		return false, nil
	}
	square := o.Whole && len(l.rows) == l.size && table.Every(l.rows, func(row table.Row) bool { return len(l.entries(row)) == l.size })
	switch {
	case l.size > 3:
		return square || !allEndInZero || !o.Whole && len(l.rows) < l.size, nil
	case !square:
		return l.labelsAgree() && !scan.IsNumber(l.header.Cells[0]), nil
	case l.sizes != nil && len(l.sizes.Cells) == 1, !scan.IsNumber(l.rows[0].Cells[0]), !l.everyEnd(names.IsIndex):
		return true, nil
	case l.size == 2:
		return options.GraphKind() == model.Quadratic, nil
	}
	return l.judgeThreeByThree(name, options, statesVartype)
}

// everyEnd reports whether the first two entries of every row pass a test.
func (l matrixLayout) everyEnd(holds func([]byte) bool) bool {
	return table.Every(l.rows, func(row table.Row) bool { return table.Every(l.entries(row)[:2], holds) })
}

// judgeThreeByThree chooses between a matrix and three terms, when the numbers allow both.
func (l matrixLayout) judgeThreeByThree(name string, options reader.Options, statesVartype bool) (matrix bool, doubt []scan.Warning) {
	asMatrix, asList := "say --format matrix", "say --format coo"
	if l.header != nil {
		asList = "say --format csv"
	}
	if options.GraphKind() != model.Quadratic {
		asMatrix, asList = "put a line with its size, 3, above it", "write its nodes as whole numbers, under the titles source,target,weight"
	}
	floats := !l.everyEnd(names.IsDigits)
	switch {
	case l.sizes != nil && !floats, scan.Extension(name) == ".coo", statesVartype && !floats && !l.rowLabels:
		return false, nil
	case floats && !statesVartype, l.rowLabels && (floats || table.Every(l.rows, func(row table.Row) bool { return names.IsDigits(row.Cells[3]) })):
		return true, scan.Warn(scan.DoubtfulLayout, `the three rows are read as a 3 × 3 matrix; if it is a list of "i j weight", %s`, asList)
	}
	return false, scan.Warn(scan.DoubtfulLayout, `the three rows are read as "i j weight"; if it is a 3 × 3 matrix, %s`, asMatrix)
}
