package modelfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// matrixTerms turns the entries of a square matrix into xᵀQx, or into the graph whose adjacency
// matrix it is if the options ask about one.
type matrixTerms struct {
	options Options
	terms   model.Builder // of a cut: the edges above the diagonal
	lower   model.Builder // of a cut: the edges below it
	graph   graph
	loops   int
}

func (m *matrixTerms) add(i, j int, entry model.Decimal) error {
	switch kind := m.options.graphKind(); {
	case entry.Sign() == 0:
		return nil
	case kind == model.Quadratic:
		return m.terms.AddTerm(i, j, entry)
	case i == j:
		m.loops++
		return nil
	case kind == model.Clique:
		return cmp.Or(checkUnweighted(entry), m.graph.addEdge(i, j))
	case i < j:
		return addCutEdge(&m.terms, i, j, entry)
	}
	return addCutEdge(&m.lower, i, j, entry)
}

// addMirrored adds an entry that also stands for its mirror image.
func (m *matrixTerms) addMirrored(i, j int, entry model.Decimal) error {
	if m.options.graphKind() == model.Quadratic && i != j {
		entry = entry.Double()
	}
	return m.add(min(i, j), max(i, j), entry)
}

func (m *matrixTerms) renumber(places []int32) {
	m.terms.Renumber(places)
	m.lower.Renumber(places)
	m.graph.renumber(places)
}

// build finishes the problem. The vartype is the one that the file states, if any.
func (m *matrixTerms) build(found findings, labels []model.Label, vartype model.Vartype) (Problem, error) {
	if m.loops > 0 {
		found.warnings = append(found.warnings, scan.Warning{Code: scan.IgnoredData,
			Text: fmt.Sprintf("the diagonal has %s, which a graph's question leaves out", scan.Plural(m.loops, "loop"))})
	}
	var built *model.Model
	var err error
	switch m.options.graphKind() {
	case model.Clique:
		found.source += ": an entry of 1 is an edge, and " + m.graph.rules()
		built, err = m.graph.model(labels, m.options.Independent)
	case model.MaxCut:
		found.source += ": an entry is the weight of an edge, and i j is the same edge as j i"
		built, err = m.cut(labels)
	default:
		found.source += ": every entry counts once, so a symmetric matrix counts each pair twice, and the diagonal holds the linear terms"
		if vartype, err = m.options.chooseVartype(vartype); err != nil {
			return Problem{}, withGraphAdvice(err)
		}
		built, err = m.terms.Build(m.options.quadraticShape(vartype, labels))
	}
	if err != nil {
		return Problem{}, err
	}
	return found.problem(built), nil
}

func (m *matrixTerms) cut(labels []model.Label) (*model.Model, error) {
	upper, err := m.terms.Build(cutShape(labels))
	if err != nil {
		return nil, err
	}
	lower, err := m.lower.Build(cutShape(labels))
	switch {
	case err != nil || len(upper.Pairs) == 0:
		return lower, err
	case len(lower.Pairs) == 0, upper.Exponent == lower.Exponent && slices.Equal(upper.Pairs, lower.Pairs) &&
		slices.EqualFunc(upper.Couplings, lower.Couplings, slices.Equal):
		return upper, nil
	}
	return nil, errors.New("the matrix is neither symmetric nor triangular, so it is no undirected graph; keep one triangle")
}

func withGraphAdvice(err error) error {
	return fmt.Errorf("%w (or, for a graph, --format maxcut or --format clique)", err)
}

func notSquare(rows, columns int) error {
	return fmt.Errorf("the matrix has %s and %s, but must be square; if it is no matrix, save its terms as lines of \"i j weight\"",
		scan.Plural(rows, "row"), scan.Plural(columns, "column"))
}
