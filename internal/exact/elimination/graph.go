package elimination

import (
	"slices"

	"fairenum/internal/exact/method"
)

// graph joins the variables that share a term. It may leave some variables out.
type graph struct {
	vertices []int32
	starts   []int32 // by variable, into adjacent
	adjacent []int32
}

func (g *graph) variables() int { return len(g.starts) - 1 }

func (g *graph) neighbours(v int32) []int32 { return g.adjacent[g.starts[v]:g.starts[v+1]] }

func (g *graph) degree(v int32) int { return int(g.starts[v+1] - g.starts[v]) }

// size is what one visit to all of the graph takes.
func (g *graph) size() int { return len(g.starts) + len(g.adjacent) }

// newGraph returns the graph of a problem, or nil if it has too many edges for an order of that width.
func newGraph(p *method.Problem, width int) *graph {
	n, mostEdges := p.Variables, width*p.Variables
	if len(p.Couplings) > mostEdges {
		return nil
	}
	// A coupling is listed as the other variable, clause c as ^c, and the terms likewise after the clauses.
	starts := make([]int32, n+2)
	for k, pair := range p.Model.Pairs {
		if p.Couplings[k] != 0 {
			starts[pair.I+2]++
			starts[pair.J+2]++
		}
	}
	for _, literal := range p.Model.Literals {
		starts[literal.Variable()+2]++
	}
	for i := range p.Terms {
		if len(p.Terms[i].Variables) > width+1 {
			return nil
		}
		for _, v := range p.Terms[i].Variables {
			starts[v+2]++
		}
	}
	for v := range n {
		starts[v+2] += starts[v+1]
	}
	g := &graph{vertices: make([]int32, n), starts: starts[:n+1], adjacent: make([]int32, starts[n+1])}
	add := func(v, entry int32) {
		g.adjacent[starts[v+1]] = entry
		starts[v+1]++
	}
	for k, pair := range p.Model.Pairs {
		if p.Couplings[k] != 0 {
			add(pair.I, pair.J)
			add(pair.J, pair.I)
		}
	}
	for c := range p.Penalties {
		clause := p.Model.Clause(c)
		if len(clause) > width+1 {
			return nil
		}
		for _, literal := range clause {
			add(int32(literal.Variable()), ^int32(c))
		}
	}
	for i := range p.Terms {
		for _, v := range p.Terms[i].Variables {
			add(v, ^int32(len(p.Penalties)+i))
		}
	}
	for v := range g.vertices {
		g.vertices[v] = int32(v)
	}
	if len(p.Penalties)+len(p.Terms) == 0 {
		return g
	}
	return g.expandClauses(p, mostEdges)
}

// expandClauses puts the variables of each clause and term in its place.
func (g *graph) expandClauses(p *method.Problem, mostEdges int) *graph {
	expanded := &graph{vertices: g.vertices, starts: make([]int32, len(g.starts))}
	seenFrom := slices.Repeat([]int32{-1}, g.variables())
	for _, v := range g.vertices {
		seenFrom[v] = v
		add := func(u int32) {
			if seenFrom[u] != v {
				seenFrom[u], expanded.adjacent = v, append(expanded.adjacent, u)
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
		if len(expanded.adjacent) > 2*mostEdges {
			return nil
		}
		expanded.starts[v+1] = int32(len(expanded.adjacent))
	}
	return expanded
}

// without returns the graph that lacks some vertices. The others keep their numbers.
func (g *graph) without(dropped []int32) *graph {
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
	rest := &graph{starts: make([]int32, len(g.starts)), adjacent: make([]int32, 0, len(g.adjacent))}
	for v := range int32(len(kept)) {
		if kept[v] {
			rest.vertices = append(rest.vertices, v)
			for _, u := range g.neighbours(v) {
				if kept[u] {
					rest.adjacent = append(rest.adjacent, u)
				}
			}
		}
		rest.starts[v+1] = int32(len(rest.adjacent))
	}
	return rest
}

// ball returns the graph of so many vertices nearest to the centre, numbered afresh.
func (g *graph) ball(centre int32, size int) *graph {
	members, numbers := []int32{centre}, make([]int32, g.variables()) // counted from 1
	numbers[centre] = 1
	ball := &graph{starts: []int32{0}}
	for at := 0; at < len(members); at++ {
		for _, u := range g.neighbours(members[at]) {
			if numbers[u] == 0 && len(members) < size {
				members = append(members, u)
				numbers[u] = int32(len(members))
			}
			if numbers[u] != 0 {
				ball.adjacent = append(ball.adjacent, numbers[u]-1)
			}
		}
		ball.vertices, ball.starts = append(ball.vertices, int32(at)), append(ball.starts, int32(len(ball.adjacent)))
	}
	return ball
}
