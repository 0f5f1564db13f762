package modelfile

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// withoutHeader is the layout of a list that starts with its data.
var withoutHeader = edgeColumns{first: 0, second: 1, weight: 2, titles: []string{"", "", ""}, recognised: true}

// bareEdges is the layout of a list that has neither a header nor a column of weights.
var bareEdges = edgeColumns{first: 0, second: 1, weight: -1, titles: []string{"", ""}, recognised: true}

// edgeTable chooses how the rows of an edge list are split.
func edgeTable(in *scan.Input) *scan.Table {
	if loose := scan.NewLooseTable(in); !isEdgeList(in) || openingOf(in, scan.NewLooseTable(in)).attributes {
		return loose
	}
	return scan.NewTable(in)
}

// readOpeningRow looks at the later rows to decide whether a row is a title, a header or the first edge.
// It reports whether the row needs no more reading, and sets the columns if it is an edge without a weight.
func (r *edgeListReader) readOpeningRow() (done bool, err error) {
	pairs := len(r.Cells) == 2 && usualWidth(r.opening.rows) == 2
	later := slices.DeleteFunc(slices.Clone(r.opening.rows), func(row tableRow) bool { return row.line <= r.Number })
	columns, titled := parseEdgeHeader(r.Cells)
	switch ends := r.Cells[:min(len(r.Cells), 2)]; {
	case r.Number == r.numberedHeader:
		r.takeHeader(numberedColumns(r.Cells))
		return true, nil
	case r.attributes != nil, pairs && allNumbers(ends), pairs && (r.Blanks() || !titled) && !numbered(later) && mentions(later, ends):
		r.columns = &bareEdges
		return false, nil
	case titled && (columns.recognised || !r.Blanks()), !pairs && !r.Blanks():
		return false, nil
	case pairs && numbered(later) && !r.Blanks():
		r.takeHeader(edgeColumns{first: 0, second: 1, weight: -1, titles: []string{string(ends[0]), string(ends[1])}})
		return true, nil
	case pairs && !r.Blanks(), numbered(later) && !allNumbers(ends), titled:
		return true, r.skipTitle()
	case pairs:
		r.columns = &bareEdges
		r.warnings = append(r.warnings, scan.Warn(scan.DoubtfulLayout, "line %d is read as an edge, though its nodes have no other; if it holds titles, start it with #", r.Number)...)
	}
	return false, nil
}

// numbered reports whether there are rows, and their nodes are numbers.
func numbered(rows []tableRow) bool {
	return len(rows) > 0 && every(rows, func(row tableRow) bool { return allNumbers(row.cells[:min(len(row.cells), 2)]) })
}

func mentions(rows []tableRow, names [][]byte) bool {
	return slices.ContainsFunc(rows, func(row tableRow) bool {
		return slices.ContainsFunc(row.cells, func(cell []byte) bool { return bytes.Equal(cell, names[0]) || bytes.Equal(cell, names[1]) })
	})
}

// numberedColumns reads the header that pandas writes over columns without names, after any index.
func numberedColumns(cells [][]byte) edgeColumns {
	c := edgeColumns{weight: -1, recognised: true}
	for _, cell := range cells {
		c.titles = append(c.titles, string(cell))
	}
	c.first, c.second, c.weight = slices.Index(c.titles, "0"), slices.Index(c.titles, "1"), slices.Index(c.titles, "2")
	return c
}

// checkNoSizes refuses a list of bare edges whose first row fits the others as "nodes edges".
func (r *edgeListReader) checkNoSizes() error {
	if r.columns != &bareEdges || r.opening.attributes || r.rows < 3 || len(r.names.names) < 2 {
		return nil
	}
	nodes, _ := parseIndex([]byte(r.names.names[0]))
	edges, _ := parseIndex([]byte(r.names.names[r.firstEdge]))
	if edges != int64(r.rows-1) || !every(r.names.names, func(name string) bool {
		index, ok := parseIndex([]byte(name))
		return ok && (index <= nodes || index == edges)
	}) {
		return nil
	}
	return scan.ErrorAt(r.firstLine, "it is ambiguous whether this is an edge, or the numbers of nodes and edges; "+
		"start it with # if it is no edge, and otherwise put the titles source and target above it")
}

// attributeWeight reads the weight in a dict of networkx, and reports whether there is one.
func (r *edgeListReader) attributeWeight() (weight model.Decimal, weighed bool, err error) {
	r.python.Reset(bytes.NewReader(r.attributes))
	others := false
	err = r.python.Members(func(name string) (err error) {
		if !scan.Is([]byte(name), "weight") {
			others = true
			return r.python.Skip()
		}
		var width int
		weight, width, err = r.python.Number()
		r.precision.noteFloat(weight, width)
		weighed = true
		return err
	})
	if others {
		r.otherAttributes.Add(r.Lines)
	}
	if err = cmp.Or(err, r.python.End()); err != nil {
		err = fmt.Errorf("in the attributes: %w", err)
	}
	return weight, weighed, err
}

// isEdgeList reports whether a header or a named variable comes before any other data.
func isEdgeList(in *scan.Input) bool {
	t, afterHeader := scan.NewTable(in), false
	for head := in.Preview(); head.Next() && t.Split(head) == nil; {
		if len(t.Cells) == 0 {
			continue
		}
		fields := scan.SplitFields(nil, head.Text)
		columns, header := parseEdgeHeader(t.Cells)
		switch {
		case afterHeader && len(t.Cells) >= 2 && len(fields) > 0 && !header:
			return scan.IsNumber(t.Cells[0]) || len(fields) < 3 || !scan.IsNumber(fields[0]) || !scan.IsNumber(fields[1]) // not "0 1 0,5"
		case header && (columns.recognised || len(fields) > 0 && !scan.IsComment(fields, false)):
			afterHeader = true
		case len(fields) == 0 || scan.IsComment(fields, false):
		case len(t.Cells) >= 3 && !scan.IsNumber(t.Cells[0]) && !scan.IsNumber(t.Cells[1]) && slices.ContainsFunc(t.Cells, scan.IsNumber):
			return true
		case scan.LooksLikeData(fields):
			return false
		}
	}
	return afterHeader
}
