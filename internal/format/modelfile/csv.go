package modelfile

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// CSV is an edge list with names.
const CSV Format = "csv"

var errNoEdgeHeader = errors.New("expected a header such as source,target,weight; with more or fewer than three columns, it must use such titles")

// edgeListReader reads a spreadsheet's rows of two names and a weight. They are the terms of a
// quadratic model, unless the options make them a graph.
type edgeListReader struct {
	*text
	*scan.Table
	kind    model.Kind
	columns *edgeColumns
	header  scan.NotedLines // the row that columns come from
	rows    int
	wide    bool // a skipped row had several cells

	names nameSet
	terms model.Builder
	graph graph
	loops scan.NotedLines
}

func readEdgeList(in *scan.Input, options Options) (Problem, error) {
	r := edgeListReader{text: newText(in, options), Table: scan.NewTable(in), kind: model.Quadratic}
	switch {
	case options.Format == MaxCut:
		r.kind = model.MaxCut
	case options.Format == Clique || options.Independent:
		r.kind = model.Clique
	}
	if err := r.Each(r.readLine); err != nil {
		return Problem{}, err
	}
	switch {
	case r.Open != nil:
		return Problem{}, r.CheckClosed()
	case r.numbers.Doubt != nil:
		return Problem{}, r.numbers.Doubt
	case r.columns == nil:
		return Problem{}, scan.OnLine(r.skipped.Line, errNoEdgeHeader)
	case r.rows == 0:
		return Problem{}, errors.New("it has a header, but no rows")
	}
	return r.build()
}

func (r *edgeListReader) readLine() error {
	if err := r.Split(r.Lines); err != nil || len(r.Cells) == 0 {
		return err
	}
	if r.rows == 0 && (r.columns == nil || !r.columns.recognised) {
		if columns, ok := parseEdgeHeader(r.Cells); ok && (columns.recognised || r.columns == nil && !r.isRemark()) {
			r.takeHeader(columns)
			return nil
		}
	}
	switch {
	case r.isRemark():
		return r.noteVartype()
	case r.columns != nil:
	case len(r.Cells) == 3 && !r.wide && (scan.IsNumber(r.Cells[2]) || scan.StartsLikeNumber(r.Cells[2])):
		r.columns = &withoutHeader
	case len(r.Cells) > 1 && scan.IsNumber(r.Cells[0]), len(r.Cells) == 3 && r.wide && scan.IsNumber(r.Cells[2]):
		return errNoEdgeHeader
	default:
		r.wide = r.wide || len(r.Cells) > 1 && statedVartype(r.Text) == nil
		return r.skipTitle()
	}
	r.rows++
	return r.readRow()
}

// isRemark tells a comment from a row whose first variable has a name like #1.
func (r *edgeListReader) isRemark() bool {
	first := r.Cells[0]
	return bytes.HasPrefix(first, []byte("#")) && !scan.IsSpreadsheetError(first) &&
		(len(r.Cells) == 1 || len(first) == 1 || first[1] == ' ' || r.columns == nil && !scan.IsNumber(r.Cell(2)))
}

func (r *edgeListReader) takeHeader(columns edgeColumns) {
	if r.columns != nil { // what looked like a header was a title
		if r.skipped.Count == 0 {
			r.skipped = r.header
		} else {
			r.skipped.Count++
		}
	}
	r.columns, r.header = &columns, scan.NotedLines{}
	r.header.Add(r.Lines)
}

func (r *edgeListReader) readRow() error {
	first, second := r.Cell(r.columns.first), r.Cell(r.columns.second)
	if err := r.checkRow(first, second); err != nil {
		return err
	}
	alone := len(second) == 0
	if alone {
		second = first
	}
	i, err := r.names.add(first)
	if err != nil {
		return err
	}
	j, err := r.names.add(second)
	if err != nil {
		return err
	}
	weight, cell := model.NewDecimal(1), r.Cell(r.columns.weight)
	if len(cell) > 0 || r.columns.weight >= 0 && r.kind != model.Clique && (r.kind != model.MaxCut || !alone) {
		if weight, err = r.decimal(cell); err != nil {
			return fmt.Errorf("the weight: %w", err)
		}
	}
	return r.add(i, j, weight, alone, len(cell) > 0)
}

func (r *edgeListReader) checkRow(first, second []byte) error {
	switch c := r.columns; {
	case c.weight < 0 && r.kind == model.Quadratic:
		return errors.New("it is ambiguous what a list without weights asks for; say --format maxcut, --format clique or --independent")
	case len(r.Cells) > len(c.titles):
		return fmt.Errorf("the row has %d cells, and the table %d columns; quote a name or a number that holds a separator", len(r.Cells), len(c.titles))
	case len(r.Cells) == 1 && c.weight >= 0 && r.kind == model.Quadratic:
		return fmt.Errorf("expected two variables and a weight, but found only %s; if this is a remark, start it with #", scan.Quote(r.Cells[0]))
	case len(first) == 0:
		return errors.New("the row's first variable is missing")
	case len(second) == 0 && slices.ContainsFunc([]string{"total", "totals", "sum", "grand total"}, func(word string) bool { return scan.Is(first, word) }):
		return fmt.Errorf("%s looks like a sum under the table; delete the row, or name the variable in both columns", scan.Quote(first))
	case scan.Is(first, c.titles[c.first]) && scan.Is(second, c.titles[c.second]) && len(first) > 1 && c.weight < 0:
		return errors.New("the header is repeated here")
	}
	return nil
}

func (r *edgeListReader) add(i, j int, weight model.Decimal, alone, weighed bool) error {
	switch {
	case r.kind == model.Quadratic:
		return r.terms.AddTerm(i, j, weight)
	case alone && !weighed:
		return nil // it only names a node
	case r.kind == model.MaxCut && i == j:
		r.loops.Add(r.Lines)
		return nil
	case r.kind == model.MaxCut:
		return addCutEdge(&r.terms, i, j, weight)
	case i == j && weighed:
		return r.graph.weigh(i, weight)
	}
	if err := checkUnweighted(weight); err != nil {
		return err
	}
	return r.graph.addEdge(i, j)
}

func (r *edgeListReader) build() (Problem, error) {
	if ignored := r.columns.ignored(); len(ignored) > 0 {
		r.warn(scan.IgnoredData, "these columns play no part: %s", scan.Shorten(scan.List(ignored)))
	}
	warnings := slices.Concat(r.allWarnings(), loopsWarning(r.loops), r.names.doubtWarning())
	source := fmt.Sprintf("An edge list separated by %s: %s; ", r.SeparatorName(), r.columns)
	labels, places := r.names.order()
	r.terms.Renumber(places)
	if r.kind == model.MaxCut {
		return build(CSV, source+"each row is one edge", &r.terms, cutShape(labels), warnings)
	}
	if r.kind == model.Clique {
		r.graph.renumber(places)
		m, err := r.graph.model(labels, r.options.Independent)
		if err != nil {
			return Problem{}, err
		}
		return newProblem(CSV, source+r.graph.rules(), m, warnings), nil
	}
	vartype, err := r.chosenVartype()
	if err != nil {
		return Problem{}, fmt.Errorf("%w (or, for a graph, --format maxcut or --format clique)", err)
	}
	shape := model.Shape{Kind: model.Quadratic, Vartype: vartype, Maximize: r.options.Maximize, Labels: labels}
	return build(CSV, source+"each row counts once, and one that names a single variable is a linear term", &r.terms, shape, warnings)
}
