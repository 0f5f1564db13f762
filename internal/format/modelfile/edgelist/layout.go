package edgelist

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"fairenum/internal/format/modelfile/names"
	"fairenum/internal/format/modelfile/table"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// withoutHeader is the layout of a list that starts with its data.
var withoutHeader = table.EdgeColumns{First: 0, Second: 1, Weight: 2, Titles: []string{"", "", ""}, Recognised: true}

// bareEdges is the layout of a list that has neither a header nor a column of weights.
var bareEdges = table.EdgeColumns{First: 0, Second: 1, Weight: -1, Titles: []string{"", ""}, Recognised: true}

// edgeTable chooses how the rows of an edge list are split.
func edgeTable(in *scan.Input) *scan.Table {
	if loose := scan.NewLooseTable(in); !Detect(in) || table.OpeningOf(in, scan.NewLooseTable(in)).Attributes {
		return loose
	}
	return scan.NewTable(in)
}

// readOpeningRow looks at the later rows to decide whether a row is a title, a header or the first edge.
// It reports whether the row needs no more reading, and sets the columns if it is an edge without a weight.
func (r *edgeListReader) readOpeningRow() (done bool, err error) {
	pairs := len(r.Cells) == 2 && table.UsualWidth(r.opening.Rows) == 2
	later := slices.DeleteFunc(slices.Clone(r.opening.Rows), func(row table.Row) bool { return row.Line <= r.Number })
	columns, titled := table.ParseEdgeHeader(r.Cells)
	switch ends := r.Cells[:min(len(r.Cells), 2)]; {
	case r.Number == r.numberedHeader:
		r.takeHeader(numberedColumns(r.Cells))
		return true, nil
	case r.attributes != nil, pairs && table.AllNumbers(ends), pairs && (r.Blanks() || !titled) && !Numbered(later) && mentions(later, ends):
		r.columns = &bareEdges
		return false, nil
	case titled && (columns.Recognised || !r.Blanks()), !pairs && !r.Blanks():
		return false, nil
	case pairs && Numbered(later) && !r.Blanks():
		r.takeHeader(table.EdgeColumns{First: 0, Second: 1, Weight: -1, Titles: []string{string(ends[0]), string(ends[1])}})
		return true, nil
	case pairs && !r.Blanks(), Numbered(later) && !table.AllNumbers(ends), titled:
		return true, r.SkipTitle()
	case pairs:
		r.columns = &bareEdges
		r.Warnings = append(r.Warnings, scan.Warn(scan.DoubtfulLayout, "line %d is read as an edge, though its nodes have no other; if it holds titles, start it with #", r.Number)...)
	}
	return false, nil
}

// Numbered reports whether there are rows, and their nodes are numbers.
func Numbered(rows []table.Row) bool {
	return len(rows) > 0 && table.Every(rows, func(row table.Row) bool { return table.AllNumbers(row.Cells[:min(len(row.Cells), 2)]) })
}

func mentions(rows []table.Row, names [][]byte) bool {
	return slices.ContainsFunc(rows, func(row table.Row) bool {
		return slices.ContainsFunc(row.Cells, func(cell []byte) bool { return bytes.Equal(cell, names[0]) || bytes.Equal(cell, names[1]) })
	})
}

// numberedColumns reads the header that pandas writes over columns without names, after any index.
func numberedColumns(cells [][]byte) table.EdgeColumns {
	c := table.EdgeColumns{Weight: -1, Recognised: true}
	for _, cell := range cells {
		c.Titles = append(c.Titles, string(cell))
	}
	c.First, c.Second, c.Weight = slices.Index(c.Titles, "0"), slices.Index(c.Titles, "1"), slices.Index(c.Titles, "2")
	return c
}

// checkNoSizes refuses a list of bare edges whose first row fits the others as "nodes edges".
func (r *edgeListReader) checkNoSizes() error {
	if r.columns != &bareEdges || r.opening.Attributes || r.rows < 3 || len(r.names.Names) < 2 {
		return nil
	}
	nodes, _ := names.ParseIndex([]byte(r.names.Names[0]))
	edges, _ := names.ParseIndex([]byte(r.names.Names[r.firstEdge]))
	if edges != int64(r.rows-1) || !table.Every(r.names.Names, func(name string) bool {
		index, ok := names.ParseIndex([]byte(name))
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
		r.Precision.NoteFloat(weight, width)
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

// Detect reports whether a header or a named variable comes before any other data.
func Detect(in *scan.Input) bool {
	t, afterHeader := scan.NewTable(in), false
	for head := in.Preview(); head.Next() && t.Split(head) == nil; {
		if len(t.Cells) == 0 {
			continue
		}
		fields := scan.SplitFields(nil, head.Text)
		columns, header := table.ParseEdgeHeader(t.Cells)
		switch {
		case afterHeader && len(t.Cells) >= 2 && len(fields) > 0 && !header:
			return scan.IsNumber(t.Cells[0]) || len(fields) < 3 || !scan.IsNumber(fields[0]) || !scan.IsNumber(fields[1]) // not "0 1 0,5"
		case header && (columns.Recognised || len(fields) > 0 && !scan.IsComment(fields, false)):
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
