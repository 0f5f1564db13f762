// Package graph turns weighted pairs into the model that the options ask for, and reads DIMACS graphs.
package graph

import (
	"cmp"
	"errors"
	"fmt"

	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// Pairs collects weighted pairs of variables as terms, as the edges of a cut, or as a graph for cliques or independent sets.
type Pairs struct {
	Kind    model.Kind // Quadratic, MaxCut or Clique
	Terms   model.Builder
	edges   []model.Pair
	weights map[int]model.Decimal // of the nodes
}

// Add takes a pair. In a graph, its ends must differ.
func (p *Pairs) Add(i, j int, weight model.Decimal) error {
	switch p.Kind {
	case model.Clique:
		return cmp.Or(CheckUnweighted(weight), p.addEdge(i, j))
	case model.MaxCut: // weight × (1 − s_i s_j) / 2 is the weight when the edge is cut, and 0 otherwise
		half := weight.Half()
		return cmp.Or(p.Terms.AddOffset(half), p.Terms.AddTerm(i, j, half.Neg()))
	}
	return p.Terms.AddTerm(i, j, weight)
}

// Build makes the model and describes it. The vartype is the one that the file states, if any.
func (p *Pairs) Build(found reader.Findings, options reader.Options, labels []model.Label, vartype model.Vartype) (reader.Parsed, error) {
	switch p.Kind {
	case model.MaxCut:
		return found.Build(&p.Terms, model.Shape{Kind: model.MaxCut, Vartype: model.Spin, Maximize: true, Labels: labels})
	case model.Clique:
		m, err := p.cliques(labels, options.Independent)
		if err != nil {
			return reader.Parsed{}, err
		}
		found.Source += p.rules()
		return found.Describe(m), nil
	}
	vartype, err := options.ChooseVartype(vartype)
	if err != nil {
		return reader.Parsed{}, fmt.Errorf("%w (or, for a graph, --format maxcut or --format clique)", err)
	}
	return found.Build(&p.Terms, options.QuadraticShape(vartype, labels))
}

// CheckUnweighted refuses an edge whose weight is not 1.
func CheckUnweighted(weight model.Decimal) error {
	if whole, _ := weight.Int64(); whole != 1 || weight.Exponent < 0 {
		return fmt.Errorf("the edge has the weight %s, but cliques and independent sets weigh only their nodes; remove the edge weights", weight)
	}
	return nil
}

func (p *Pairs) addEdge(u, v int) error {
	if len(p.edges) == model.MaxTerms {
		return model.ErrTooManyTerms
	}
	p.edges = append(p.edges, model.Pair{I: int32(u), J: int32(v)})
	return nil
}

// Weigh gives a node its weight.
func (p *Pairs) Weigh(node int, weight model.Decimal) error {
	if earlier, weighed := p.weights[node]; weighed && earlier.Cmp(weight) != 0 {
		return fmt.Errorf("the node has the weight %s here, but %s earlier", weight, earlier)
	}
	if p.weights == nil {
		p.weights = map[int]model.Decimal{}
	}
	p.weights[node] = weight
	return nil
}

// Renumber moves node i to places[i].
func (p *Pairs) Renumber(places []int32) {
	p.Terms.Renumber(places)
	for k, edge := range p.edges {
		p.edges[k] = model.Pair{I: places[edge.I], J: places[edge.J]}
	}
	weights := make(map[int]model.Decimal, len(p.weights))
	for node, weight := range p.weights {
		weights[int(places[node])] = weight
	}
	p.weights = weights
}

func (p *Pairs) rules() string {
	if len(p.weights) == 0 {
		return "each node weighs 1, and loops and repeated edges mean nothing"
	}
	return "a node without a weight weighs 1, and loops and repeated edges mean nothing"
}

func (p *Pairs) cliques(labels []model.Label, independent bool) (*model.Model, error) {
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

// LoopsWarning says that the loops of a cut were left out.
func LoopsWarning(loops scan.NotedLines) []scan.Warning {
	return loops.Warning(scan.IgnoredData, "left out, as a loop is never cut; if these are linear terms, the file is not a max-cut graph")
}

// ErrNoWeights refuses pairs without weights that the options do not make a graph.
var ErrNoWeights = errors.New("it is ambiguous what a list without weights asks for; say --format maxcut, --format clique or --independent")
