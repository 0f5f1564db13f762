// Package edgelist reads rows of two names and a weight, from a spreadsheet or networkx.
package edgelist

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"fairenum/internal/format/modelfile/graph"
	"fairenum/internal/format/modelfile/names"
	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/modelfile/table"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// thirdTitle matches the title of a column that could hold a third variable.
var thirdTitle = regexp.MustCompile(`^(k|third|(node|vertex|var|variable|spin|site|qubit|atom|id|name|[uvx])[3ck])$`)

var errBlankLayout = errors.New(`expected two nodes, and then at most a weight; if names hold blanks, put commas between the cells (delimiter="," in networkx)`)

var errNoEdgeHeader = errors.New("expected a header such as source,target,weight; with more or fewer than three columns, it must use such titles")

// edgeListReader reads rows of two names and a weight, from a spreadsheet or networkx. They are the
// terms of a quadratic model, unless the options make them a graph.
type edgeListReader struct {
	*reader.TextFile
	*scan.Table
	columns *table.EdgeColumns
	header  scan.NotedLines // the row that columns come from
	rows    int
	wide    bool // a skipped row had several cells

	opening              table.Opening
	numberedHeader       int // its line, if there is one
	firstLine, firstEdge int // of the first row, and the number of its second name

	attributes      []byte // of the current row
	python          *scan.Python
	otherAttributes scan.NotedLines

	names names.Set
	pairs graph.Pairs
	loops scan.NotedLines
}

// Read reads an edge list as terms, or as a graph if the options ask about one.
func Read(in *scan.Input, options reader.Options) (reader.Parsed, error) {
	r := edgeListReader{
		TextFile: reader.NewTextFile(in, options), Table: edgeTable(in), pairs: graph.Pairs{Kind: options.GraphKind()}, opening: table.OpeningOf(in, edgeTable(in)), python: scan.NewPython(nil),
	}
	r.numberedHeader, r.Warnings = r.opening.NumberedHeader(options)
	if err := r.Each(r.readLine); err != nil {
		return reader.Parsed{}, err
	}
	switch err := cmp.Or(r.CheckClosed(), r.Numbers.Doubt, r.checkNoSizes()); {
	case err != nil:
		return reader.Parsed{}, err
	case r.columns == nil:
		return reader.Parsed{}, scan.OnLine(r.Skipped.Line, r.layoutError())
	case r.rows == 0:
		return reader.Parsed{}, errors.New("it has a header, but no rows")
	}
	return r.build()
}

func (r *edgeListReader) readLine() error {
	if r.Open == nil {
		r.Text, r.attributes = scan.CutAttributes(r.Text)
	}
	if err := r.Split(r.Lines); err != nil || r.Open != nil {
		return err
	}
	if len(r.Cells) == 0 {
		return r.NoteComment()
	}
	if len(r.Cells) == 1 && bytes.HasPrefix(r.Cells[0], []byte("```")) { // the fence around a pasted table is no node
		return r.SkipTitle()
	}
	if r.columns == nil && !r.isRemark() {
		if done, err := r.readOpeningRow(); done || err != nil {
			return err
		}
	}
	if r.rows == 0 && (r.columns == nil || !r.columns.Recognised) {
		if columns, ok := table.ParseEdgeHeader(r.Cells); ok && (columns.Recognised || r.columns == nil && !r.isRemark()) {
			r.takeHeader(columns)
			return nil
		}
	}
	switch {
	case r.isRemark():
		return r.NoteComment()
	case r.columns != nil:
	case len(r.Cells) == 3 && !r.wide && (scan.IsNumber(r.Cells[2]) || scan.StartsLikeNumber(r.Cells[2])):
		r.columns = &withoutHeader
	case len(r.Cells) > 1 && scan.IsNumber(r.Cells[0]), len(r.Cells) == 3 && r.wide && scan.IsNumber(r.Cells[2]):
		return r.layoutError()
	default:
		r.wide = r.wide || len(r.Cells) > 1 && !r.Blanks() && reader.StatedVartype(r.Text) == nil
		return r.SkipTitle()
	}
	r.rows++
	return r.readRow()
}

// isRemark tells a comment from a row whose first variable has a name like #1.
func (r *edgeListReader) isRemark() bool {
	first := r.Cells[0]
	if r.columns == nil && bytes.HasPrefix(first, []byte("%")) && (len(first) == 1 || first[1] == ' ' || first[1] == '%') {
		return true
	}
	return bytes.HasPrefix(first, []byte("#")) && !scan.IsSpreadsheetError(first) &&
		(len(r.Cells) == 1 || len(first) == 1 || first[1] == ' ' || r.columns == nil && !scan.IsNumber(r.Cell(2)))
}

func (r *edgeListReader) takeHeader(columns table.EdgeColumns) {
	if r.columns != nil { // what looked like a header was a title
		if r.Skipped.Count == 0 {
			r.Skipped = r.header
		} else {
			r.Skipped.Count++
		}
	}
	r.columns, r.header = &columns, scan.NotedLines{}
	r.header.Add(r.Lines)
}

func (r *edgeListReader) build() (reader.Parsed, error) {
	ignored := r.columns.Ignored()
	for k, title := range ignored {
		if ignored[k] = scan.Quote(title); thirdTitle.MatchString(scan.TitleWord([]byte(title))) {
			return reader.Parsed{}, scan.ErrorAt(r.header.Line, "the column %s may name a third variable, and an edge list has two; "+
				"save terms of higher order as a Python dict, or rename the column", ignored[k])
		}
	}
	if len(ignored) > 0 {
		r.Warn(scan.IgnoredData, "these columns play no part: %s", scan.Shorten(scan.List(ignored)))
	}
	found := r.Findings(fmt.Sprintf("An edge list separated by %s: %s; ", r.SeparatorName(), r.columns), slices.Concat(
		r.otherAttributes.Warning(scan.IgnoredData, "read without the attributes other than weight"), r.names.DoubtWarning())...)
	labels, places := r.names.Order()
	switch r.pairs.Renumber(places); r.pairs.Kind {
	case model.MaxCut:
		found.Source, found.Warnings = found.Source+"each row is one edge", append(found.Warnings, graph.LoopsWarning(r.loops)...)
	case model.Clique:
		found.Warnings = append(found.Warnings, r.loops.Warning(scan.IgnoredData, "left out as a loop; to weigh a node, leave its row's second name empty")...)
	default:
		found.Source += "each row counts once, and one that names a single variable is a linear term"
	}
	return r.pairs.Build(found, r.Options, labels, r.Vartype)
}

func (r *edgeListReader) layoutError() error {
	if r.Blanks() {
		return errBlankLayout
	}
	return errNoEdgeHeader
}
