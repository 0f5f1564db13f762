package edgelist

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"fairenum/internal/format/modelfile/graph"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

func (r *edgeListReader) readRow() error {
	first, second := r.Cell(r.columns.First), r.Cell(r.columns.Second)
	if err := r.checkRow(first, second); err != nil {
		return err
	}
	alone := len(second) == 0
	if alone {
		second = first
	}
	i, badFirst := r.names.Add(first)
	j, badSecond := r.names.Add(second)
	if r.rows == 1 {
		r.firstLine, r.firstEdge = r.Number, j
	}
	weight, weighed, err := r.readWeight(alone)
	switch {
	case badFirst != nil || badSecond != nil || err != nil:
		return cmp.Or(badFirst, badSecond, err)
	case weighed:
	case r.pairs.Kind == model.Quadratic:
		return graph.ErrNoWeights
	default:
		weight = model.NewDecimal(1)
	}
	return r.add(i, j, weight, alone, weighed)
}

func (r *edgeListReader) readWeight(alone bool) (weight model.Decimal, weighed bool, err error) {
	cell := r.Cell(r.columns.Weight)
	if r.attributes != nil && len(cell) == 0 {
		return r.attributeWeight()
	}
	if len(cell) > 0 || r.columns.Weight >= 0 && r.pairs.Kind != model.Clique && (r.pairs.Kind != model.MaxCut || !alone) {
		if weight, err = r.Decimal(cell); err != nil {
			return weight, false, fmt.Errorf("the weight: %w", err)
		}
	}
	return weight, len(cell) > 0, nil
}

func (r *edgeListReader) checkRow(first, second []byte) error {
	switch c := r.columns; {
	case c.Weight < 0 && r.pairs.Kind == model.Quadratic && r.attributes == nil:
		return graph.ErrNoWeights
	case len(r.Cells) > len(c.Titles) && r.Blanks():
		return errBlankLayout
	case len(r.Cells) > len(c.Titles):
		return fmt.Errorf("the row has %d cells, and the table %d columns; quote a name or a number that holds a separator", len(r.Cells), len(c.Titles))
	case len(r.Cells) == 1 && c.Weight >= 0 && r.pairs.Kind == model.Quadratic:
		return fmt.Errorf("expected two variables and a weight, but found only %s; if this is a remark, start it with #", scan.Quote(r.Cells[0]))
	case len(r.Cells) == 1 && r.columns == &bareEdges, len(r.Cells) < 2 && r.Blanks():
		return fmt.Errorf("expected two nodes, but found only %s; a node without edges needs a CSV file with titles", scan.Quote(r.Cells[0]))
	case len(first) == 0:
		return errors.New("the row's first variable is missing")
	case len(second) == 0 && slices.ContainsFunc([]string{"total", "totals", "sum", "grand total"}, func(word string) bool { return scan.Is(first, word) }):
		return fmt.Errorf("%s looks like a sum under the table; delete the row, or name the variable in both columns", scan.Quote(first))
	case scan.Is(first, c.Titles[c.First]) && scan.Is(second, c.Titles[c.Second]) && len(first) > 1 && c.Weight < 0:
		return errors.New("the header is repeated here")
	}
	return nil
}

func (r *edgeListReader) add(i, j int, weight model.Decimal, alone, weighed bool) error {
	switch kind := r.pairs.Kind; {
	case kind == model.Quadratic || i != j:
		return r.pairs.Add(i, j, weight)
	case alone && !weighed: // it only names a node
	case alone && kind == model.Clique:
		return r.pairs.Weigh(i, weight)
	case kind == model.MaxCut || graph.CheckUnweighted(weight) != nil:
		r.loops.Add(r.Lines)
	}
	return nil
}
