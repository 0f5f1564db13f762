package modelfile

import (
	"cmp"
	"errors"
	"fmt"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// pairs collects weighted pairs of variables as terms, as the edges of a cut, or as a graph for cliques or independent sets.
type pairs struct {
	kind    model.Kind // Quadratic, MaxCut or Clique
	terms   model.Builder
	edges   []model.Pair
	weights map[int]model.Decimal // of the nodes
}

// add takes a pair. In a graph, its ends must differ.
func (p *pairs) add(i, j int, weight model.Decimal) error {
	switch p.kind {
	case model.Clique:
		return cmp.Or(checkUnweighted(weight), p.addEdge(i, j))
	case model.MaxCut: // weight × (1 − s_i s_j) / 2 is the weight when the edge is cut, and 0 otherwise
		half := weight.Half()
		return cmp.Or(p.terms.AddOffset(half), p.terms.AddTerm(i, j, half.Neg()))
	}
	return p.terms.AddTerm(i, j, weight)
}

// build makes the model and describes it. The vartype is the one that the file states, if any.
func (p *pairs) build(found findings, options Options, labels []model.Label, vartype model.Vartype) (Problem, error) {
	switch p.kind {
	case model.MaxCut:
		return found.build(&p.terms, model.Shape{Kind: model.MaxCut, Vartype: model.Spin, Maximize: true, Labels: labels})
	case model.Clique:
		m, err := p.cliques(labels, options.Independent)
		if err != nil {
			return Problem{}, err
		}
		found.source += p.rules()
		return found.problem(m), nil
	}
	vartype, err := options.chooseVartype(vartype)
	if err != nil {
		return Problem{}, fmt.Errorf("%w (or, for a graph, --format maxcut or --format clique)", err)
	}
	return found.build(&p.terms, options.quadraticShape(vartype, labels))
}

func checkUnweighted(weight model.Decimal) error {
	if whole, _ := weight.Int64(); whole != 1 || weight.Exponent < 0 {
		return fmt.Errorf("the edge has the weight %s, but cliques and independent sets weigh only their nodes; remove the edge weights", weight)
	}
	return nil
}

func (p *pairs) addEdge(u, v int) error {
	if len(p.edges) == model.MaxTerms {
		return model.ErrTooManyTerms
	}
	p.edges = append(p.edges, model.Pair{I: int32(u), J: int32(v)})
	return nil
}

func (p *pairs) weigh(node int, weight model.Decimal) error {
	if earlier, weighed := p.weights[node]; weighed && earlier.Cmp(weight) != 0 {
		return fmt.Errorf("the node has the weight %s here, but %s earlier", weight, earlier)
	}
	if p.weights == nil {
		p.weights = map[int]model.Decimal{}
	}
	p.weights[node] = weight
	return nil
}

// renumber moves node i to places[i].
func (p *pairs) renumber(places []int32) {
	p.terms.Renumber(places)
	for k, edge := range p.edges {
		p.edges[k] = model.Pair{I: places[edge.I], J: places[edge.J]}
	}
	weights := make(map[int]model.Decimal, len(p.weights))
	for node, weight := range p.weights {
		weights[int(places[node])] = weight
	}
	p.weights = weights
}

func (p *pairs) rules() string {
	if len(p.weights) == 0 {
		return "each node weighs 1, and loops and repeated edges mean nothing"
	}
	return "a node without a weight weighs 1, and loops and repeated edges mean nothing"
}

func (p *pairs) cliques(labels []model.Label, independent bool) (*model.Model, error) {
	whole := model.Graph{Labels: labels, Edges: p.edges}
	if len(p.weights) > 0 {
		whole.Weights = make([]model.Decimal, len(labels))
		for node := range labels {
			weight, weighed := p.weights[node]
			if !weighed {
				weight = model.NewDecimal(1)
			}
			whole.Weights[node] = weight
		}
	}
	if independent {
		return whole.IndependentSets()
	}
	return whole.Cliques()
}

func loopsWarning(loops scan.NotedLines) []scan.Warning {
	return loops.Warning(scan.IgnoredData, "left out, as a loop is never cut; if these are linear terms, the file is not a max-cut graph")
}

var errNoWeights = errors.New("it is ambiguous what a list without weights asks for; say --format maxcut, --format clique or --independent")
