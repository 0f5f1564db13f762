package modelfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

func (r *edgeListReader) readRow() error {
	first, second := r.Cell(r.columns.first), r.Cell(r.columns.second)
	if err := r.checkRow(first, second); err != nil {
		return err
	}
	alone := len(second) == 0
	if alone {
		second = first
	}
	i, badFirst := r.names.add(first)
	j, badSecond := r.names.add(second)
	if r.rows == 1 {
		r.firstLine, r.firstEdge = r.Number, j
	}
	weight, weighed, err := r.readWeight(alone)
	switch {
	case badFirst != nil || badSecond != nil || err != nil:
		return cmp.Or(badFirst, badSecond, err)
	case weighed:
	case r.pairs.kind == model.Quadratic:
		return errNoWeights
	default:
		weight = model.NewDecimal(1)
	}
	return r.add(i, j, weight, alone, weighed)
}

func (r *edgeListReader) readWeight(alone bool) (weight model.Decimal, weighed bool, err error) {
	cell := r.Cell(r.columns.weight)
	if r.attributes != nil && len(cell) == 0 {
		return r.attributeWeight()
	}
	if len(cell) > 0 || r.columns.weight >= 0 && r.pairs.kind != model.Clique && (r.pairs.kind != model.MaxCut || !alone) {
		if weight, err = r.decimal(cell); err != nil {
			return weight, false, fmt.Errorf("the weight: %w", err)
		}
	}
	return weight, len(cell) > 0, nil
}

func (r *edgeListReader) checkRow(first, second []byte) error {
	switch c := r.columns; {
	case c.weight < 0 && r.pairs.kind == model.Quadratic && r.attributes == nil:
		return errNoWeights
	case len(r.Cells) > len(c.titles) && r.Blanks():
		return errBlankLayout
	case len(r.Cells) > len(c.titles):
		return fmt.Errorf("the row has %d cells, and the table %d columns; quote a name or a number that holds a separator", len(r.Cells), len(c.titles))
	case len(r.Cells) == 1 && c.weight >= 0 && r.pairs.kind == model.Quadratic:
		return fmt.Errorf("expected two variables and a weight, but found only %s; if this is a remark, start it with #", scan.Quote(r.Cells[0]))
	case len(r.Cells) == 1 && r.columns == &bareEdges, len(r.Cells) < 2 && r.Blanks():
		return fmt.Errorf("expected two nodes, but found only %s; a node without edges needs a CSV file with titles", scan.Quote(r.Cells[0]))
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
	switch kind := r.pairs.kind; {
	case kind == model.Quadratic || i != j:
		return r.pairs.add(i, j, weight)
	case alone && !weighed: // it only names a node
	case alone && kind == model.Clique:
		return r.pairs.weigh(i, weight)
	case kind == model.MaxCut || checkUnweighted(weight) != nil:
		r.loops.Add(r.Lines)
	}
	return nil
}
