package model

import (
	"fmt"
	"slices"
)

// Graph is an undirected graph with a weight on each vertex.
type Graph struct {
	Labels  []Label
	Weights []Decimal // nil weighs every vertex 1
	Edges   []Pair    // in any order and direction; loops and repeats mean nothing
}

// Cliques returns the model whose ground states are exactly the cliques of greatest weight.
func (g Graph) Cliques() (*Model, error) {
	n, edges := len(g.Labels), g.distinctEdges()
	missing := n*(n-1)/2 - len(edges)
	if missing > MaxTerms {
		return nil, fmt.Errorf("a clique model has one term for each missing edge, and this graph misses %d: %w", missing, ErrTooManyTerms)
	}
	conflicts := make([]Pair, 0, missing)
	for i := range int32(n) {
		for j := i + 1; int(j) < n; j++ {
			if len(edges) > 0 && edges[0] == (Pair{i, j}) {
				edges = edges[1:]
			} else {
				conflicts = append(conflicts, Pair{i, j})
			}
		}
	}
	return g.packing(Clique, conflicts)
}

// IndependentSets returns the model whose ground states are exactly the independent sets of greatest weight.
func (g Graph) IndependentSets() (*Model, error) { return g.packing(Independent, g.distinctEdges()) }

func (g Graph) distinctEdges() []Pair {
	edges := make([]Pair, 0, len(g.Edges))
	for _, edge := range g.Edges {
		if edge.I != edge.J {
			edges = append(edges, Pair{min(edge.I, edge.J), max(edge.I, edge.J)})
		}
	}
	return slices.Compact(sortByPair(edges, func(edge Pair) uint64 { return pairKey(edge.I, edge.J) }))
}

// packing charges each conflict more than its lighter vertex weighs. Dropping that vertex
// then always pays, so no ground state holds a conflict.
func (g Graph) packing(kind Kind, conflicts []Pair) (*Model, error) {
	var b Builder
	for i := range g.Labels {
		weight := NewDecimal(1)
		if g.Weights != nil {
			weight = g.Weights[i]
		}
		if err := b.AddTerm(i, i, weight); err != nil {
			return nil, err
		}
	}
	m, err := b.Build(Shape{Kind: kind, Vartype: Binary, Maximize: true, Labels: g.Labels})
	if err != nil {
		return nil, err
	}
	m.Pairs, m.Couplings = conflicts, newWeights(len(conflicts))
	if err := m.validate(); err != nil {
		return nil, err
	}
	for k, pair := range conflicts {
		penalty := NewInt(2)
		if g.Weights != nil {
			penalty = conflictPenalty(m.Linear.At(int(pair.I)).Neg(), m.Linear.At(int(pair.J)).Neg())
		}
		m.Couplings.set(k, penalty)
	}
	m.alignPlanes()
	return m, nil
}

func conflictPenalty(lighter, other Int) Int {
	if other.Cmp(lighter) < 0 {
		lighter = other
	}
	if lighter.Sign() <= 0 {
		return NewInt(1)
	}
	return lighter.Lsh(1)
}
