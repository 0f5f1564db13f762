package clique

import (
	"errors"
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/graph"
	"fairenum/internal/model"
)

// conflicts is a problem read as a graph: a set variable is a chosen vertex, and a coupling is a conflict.
type conflicts struct {
	*method.Problem
	firstPair []int32 // of those whose lower variable is this one
	excluded  []bool  // no wanted state sets this variable
	place     []int32 // scratch space for subgraph
}

// readConflicts makes sure that a state with both ends of a coupling set is never wanted: clearing
// the lighter end gains more than the slack, since no other coupling is negative.
func readConflicts(p *method.Problem) (*conflicts, error) {
	if !p.Model.HasOnly(model.LinearTerms | model.CouplingTerms) {
		return nil, errors.New("the model has other terms than fields and couplings")
	}
	c := &conflicts{p, make([]int32, p.Variables+1), make([]bool, p.Variables), make([]int32, p.Variables)}
	for k, pair := range p.Model.Pairs {
		coupling := p.Couplings[k]
		if coupling < 0 || coupling > 0 && coupling+max(p.Linear[pair.I], p.Linear[pair.J]) <= p.Slack {
			return nil, errors.New("not every coupling forbids its two variables to be set together")
		}
		c.firstPair[pair.I+1] = int32(k + 1)
	}
	for v := range p.Variables {
		c.firstPair[v+1], c.excluded[v] = max(c.firstPair[v], c.firstPair[v+1]), p.Linear[v] > p.Slack
	}
	return c, nil
}

func (c *conflicts) weight(v int32) int64 { return -c.Linear[v] }

// higher calls visit with each variable above v that conflicts with it, unless either is excluded.
func (c *conflicts) higher(v int32, visit func(u int32)) {
	for k := c.firstPair[v]; k < c.firstPair[v+1] && !c.excluded[v]; k++ {
		if u := c.Model.Pairs[k].J; c.Couplings[k] != 0 && !c.excluded[u] {
			visit(u)
		}
	}
}

// subgraph returns the graph of the variables of whole components.
func (c *conflicts) subgraph(variables []int32) *conflictMatrix {
	g := new(conflictMatrix)
	g.reset(len(variables))
	for i, v := range variables {
		c.place[v], g.weights[i], g.names[i] = int32(i), c.weight(v), v
	}
	for i, v := range variables {
		row := g.conflicts(i)
		c.higher(v, func(u int32) { row.add(int(c.place[u])) })
	}
	g.mirror()
	return g
}

// components returns the variables that are not excluded, in groups without a conflict between them.
func (c *conflicts) components() [][]int32 {
	joined := graph.NewForest(c.Variables)
	for v, joins := int32(0), 0; int(v) < c.Variables && joins < c.Variables-1; v++ {
		c.higher(v, func(u int32) {
			if joined.Join(v, u) {
				joins++
			}
		})
	}
	return slices.DeleteFunc(joined.Blocks(c.Variables).Members(), func(group []int32) bool { return c.excluded[group[0]] })
}
