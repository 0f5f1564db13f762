package elimination

import (
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/graph"
)

// termGraph joins the variables that share a term. It may leave some variables out.
type termGraph struct {
	vertices []int32
	adjacent graph.Lists[int32] // by variable
}

func (g *termGraph) variables() int { return g.adjacent.Len() }

func (g *termGraph) neighbours(v int32) []int32 { return g.adjacent.At(v) }

func (g *termGraph) degree(v int32) int { return int(g.adjacent.Starts[v+1] - g.adjacent.Starts[v]) }

// size is what one visit to all of the graph takes.
func (g *termGraph) size() int { return 1 + g.variables() + len(g.adjacent.Items) }

// newTermGraph returns the graph of a problem, or nil if it has too many edges for an order of that width.
func newTermGraph(p *method.Problem, width int) *termGraph {
	n, mostEdges := p.Variables, width*p.Variables
	if len(p.Couplings) > mostEdges || slices.ContainsFunc(p.Terms, func(t method.Term) bool { return len(t.Variables) > width+1 }) {
		return nil
	}
	for c := range p.Penalties {
		if len(p.Model.Clause(c)) > width+1 {
			return nil
		}
	}
	// A coupling is listed as the other variable, clause c as ^c, and the terms likewise after the clauses.
	g := &termGraph{make([]int32, n), graph.Group(n, func(g *graph.Grouper[int32]) {
		for k, pair := range p.Model.Pairs {
			if p.Couplings[k] != 0 {
				g.Add(pair.I, pair.J)
				g.Add(pair.J, pair.I)
			}
		}
		for c := range p.Penalties {
			for _, literal := range p.Model.Clause(c) {
				g.Add(int32(literal.Variable()), ^int32(c))
			}
		}
		for i := range p.Terms {
			for _, v := range p.Terms[i].Variables {
				g.Add(v, ^int32(len(p.Penalties)+i))
			}
		}
	})}
	for v := range g.vertices {
		g.vertices[v] = int32(v)
	}
	if len(p.Penalties)+len(p.Terms) == 0 {
		return g
	}
	return g.expandClauses(p, mostEdges)
}

// expandClauses puts the variables of each clause and term in its place.
func (g *termGraph) expandClauses(p *method.Problem, mostEdges int) *termGraph {
	expanded := &termGraph{vertices: g.vertices}
	seenFrom := slices.Repeat([]int32{-1}, g.variables())
	for _, v := range g.vertices {
		seenFrom[v] = v
		add := func(u int32) {
			if seenFrom[u] != v {
				seenFrom[u], expanded.adjacent.Items = v, append(expanded.adjacent.Items, u)
			}
		}
		for _, entry := range g.neighbours(v) {
			switch c := int(^entry); {
			case entry >= 0:
				add(entry)
			case c < len(p.Penalties):
				for _, literal := range p.Model.Clause(c) {
					add(int32(literal.Variable()))
				}
			default:
				for _, u := range p.Terms[c-len(p.Penalties)].Variables {
					add(u)
				}
			}
		}
		if len(expanded.adjacent.Items) > 2*mostEdges {
			return nil
		}
		expanded.adjacent.Append()
	}
	return expanded
}

// without returns the graph that lacks some vertices. The others keep their numbers.
func (g *termGraph) without(dropped []int32) *termGraph {
	if len(dropped) == 0 {
		return g
	}
	kept := make([]bool, g.variables())
	for _, v := range g.vertices {
		kept[v] = true
	}
	for _, v := range dropped {
		kept[v] = false
	}
	rest := &termGraph{adjacent: graph.Lists[int32]{Starts: make([]int32, 1, 1+len(kept)), Items: make([]int32, 0, len(g.adjacent.Items))}}
	for v := range int32(len(kept)) {
		if kept[v] {
			rest.vertices = append(rest.vertices, v)
			for _, u := range g.neighbours(v) {
				if kept[u] {
					rest.adjacent.Items = append(rest.adjacent.Items, u)
				}
			}
		}
		rest.adjacent.Append()
	}
	return rest
}

// ball returns the graph of so many vertices nearest to the centre, numbered afresh.
func (g *termGraph) ball(centre int32, size int) *termGraph {
	members, numbers := []int32{centre}, make([]int32, g.variables()) // counted from 1
	numbers[centre] = 1
	ball := new(termGraph)
	for at := 0; at < len(members); at++ {
		for _, u := range g.neighbours(members[at]) {
			if numbers[u] == 0 && len(members) < size {
				members = append(members, u)
				numbers[u] = int32(len(members))
			}
			if numbers[u] != 0 {
				ball.adjacent.Items = append(ball.adjacent.Items, numbers[u]-1)
			}
		}
		ball.vertices = append(ball.vertices, int32(at))
		ball.adjacent.Append()
	}
	return ball
}
