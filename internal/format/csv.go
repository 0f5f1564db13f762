package format

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"fairenum/internal/model"
)

var errNoEdgeHeader = errors.New("expected a header such as source,target,weight; with more or fewer than three columns, it must use such titles")

// edgeListReader reads a spreadsheet's rows of two names and a weight. They are the terms of a
// quadratic model, unless the options make them a graph.
type edgeListReader struct {
	*text
	*table
	kind    model.Kind
	columns *edgeColumns
	header  tally // the row that columns come from
	rows    int
	wide    bool // a skipped row had several cells

	names nameSet
	terms model.Builder
	graph graph
	loops tally
}

func readEdgeList(in *input, options Options) (Problem, error) {
	r := edgeListReader{text: newText(in, options), table: newTable(in), kind: model.Quadratic}
	switch {
	case options.Format == MaxCut:
		r.kind = model.MaxCut
	case options.Format == Clique || options.Independent:
		r.kind = model.Clique
	}
	if err := r.each(r.readLine); err != nil {
		return Problem{}, err
	}
	switch {
	case r.open != nil:
		return Problem{}, r.checkClosed()
	case r.numbers.doubt != nil:
		return Problem{}, r.numbers.doubt
	case r.columns == nil:
		return Problem{}, onLine(r.skipped.line, errNoEdgeHeader)
	case r.rows == 0:
		return Problem{}, errors.New("it has a header, but no rows")
	}
	return r.build()
}

func (r *edgeListReader) readLine() error {
	if err := r.split(r.lines); err != nil || len(r.cells) == 0 {
		return err
	}
	if r.rows == 0 && (r.columns == nil || !r.columns.recognised) {
		if columns, ok := parseEdgeHeader(r.cells); ok && (columns.recognised || r.columns == nil && !r.isRemark()) {
			r.takeHeader(columns)
			return nil
		}
	}
	switch {
	case r.isRemark():
		return r.noteVartype()
	case r.columns != nil:
	case len(r.cells) == 3 && !r.wide && (isNumber(r.cells[2]) || startsLikeNumber(r.cells[2])):
		r.columns = &withoutHeader
	case len(r.cells) > 1 && isNumber(r.cells[0]), len(r.cells) == 3 && r.wide && isNumber(r.cells[2]):
		return errNoEdgeHeader
	default:
		r.wide = r.wide || len(r.cells) > 1 && statedVartype(r.lines.text) == nil
		return r.skipTitle()
	}
	r.rows++
	return r.readRow()
}

// isRemark tells a comment from a row whose first variable has a name like #1.
func (r *edgeListReader) isRemark() bool {
	first := r.cells[0]
	return bytes.HasPrefix(first, []byte("#")) && !isSpreadsheetError(first) &&
		(len(r.cells) == 1 || len(first) == 1 || first[1] == ' ' || r.columns == nil && !isNumber(r.cell(2)))
}

func (r *edgeListReader) takeHeader(columns edgeColumns) {
	if r.columns != nil { // what looked like a header was a title
		if r.skipped.count == 0 {
			r.skipped = r.header
		} else {
			r.skipped.count++
		}
	}
	r.columns, r.header = &columns, tally{}
	r.header.add(r.lines)
}

func (r *edgeListReader) readRow() error {
	first, second := r.cell(r.columns.first), r.cell(r.columns.second)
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
	weight, cell := model.NewDecimal(1), r.cell(r.columns.weight)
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
	case len(r.cells) > len(c.titles):
		return fmt.Errorf("the row has %d cells, and the table %d columns; quote a name or a number that holds a separator", len(r.cells), len(c.titles))
	case len(r.cells) == 1 && c.weight >= 0 && r.kind == model.Quadratic:
		return fmt.Errorf("expected two variables and a weight, but found only %s; if this is a remark, start it with #", quote(r.cells[0]))
	case len(first) == 0:
		return errors.New("the row's first variable is missing")
	case len(second) == 0 && slices.ContainsFunc([]string{"total", "totals", "sum", "grand total"}, func(word string) bool { return is(first, word) }):
		return fmt.Errorf("%s looks like a sum under the table; delete the row, or name the variable in both columns", quote(first))
	case is(first, c.titles[c.first]) && is(second, c.titles[c.second]) && len(first) > 1 && c.weight < 0:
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
		r.loops.add(r.lines)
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
		r.warn(IgnoredData, "these columns play no part: %s", shorten(list(ignored)))
	}
	warnings := slices.Concat(r.allWarnings(), loopsWarning(r.loops), r.names.doubtWarning())
	source := fmt.Sprintf("An edge list separated by %s: %s; ", r.separatorName(), r.columns)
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
