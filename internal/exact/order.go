package exact

import (
	"cmp"
	"container/heap"
	"context"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
)

// maxEliminationWidth bounds the variables of one table.
const maxEliminationWidth = 26

// eliminationOrder is a sequence in which to eliminate all variables.
type eliminationOrder struct {
	variables []int32
	scopes    [][]int32 // for each variable, its neighbours when its turn comes
	width     int
	entries   float64 // in all tables
}

// findEliminationOrder returns the best of a few greedy orders, or nil if all are too wide.
// The file's own order competes too, as it sweeps a lattice better than any greedy choice.
func findEliminationOrder(ctx context.Context, p *exactProblem) *eliminationOrder {
	const maxTries, effort = 24, 6000
	best := newFillGraph(p).eliminateInTurn()
	for try := range min(maxTries, 1+effort/max(p.n, 1)) {
		order := newFillGraph(p).eliminateGreedily(ctx, rand.New(rand.NewPCG(uint64(try), 0)))
		if order != nil && (best == nil || order.entries < best.entries) {
			best = order
		}
		if best != nil && best.entries < 1e6 {
			break // a further try would cost more than it can save
		}
	}
	return best
}

// fillGraph joins the variables that share a term or a table.
type fillGraph struct {
	neighbours []map[int32]bool
	order      eliminationOrder
}

func newFillGraph(p *exactProblem) *fillGraph {
	g := &fillGraph{neighbours: make([]map[int32]bool, p.n), order: eliminationOrder{scopes: make([][]int32, p.n)}}
	for v := range g.neighbours {
		g.neighbours[v] = map[int32]bool{}
	}
	for _, pair := range p.model.Pairs {
		g.join([]int32{pair.I, pair.J})
	}
	for c := range p.penalties {
		var variables []int32
		for _, literal := range p.model.Clause(c) {
			variables = append(variables, int32(literal.Variable()))
		}
		g.join(variables)
	}
	return g
}

func (g *fillGraph) join(variables []int32) {
	for i, a := range variables {
		for _, b := range variables[:i] {
			g.neighbours[a][b], g.neighbours[b][a] = true, true
		}
	}
}

// eliminate removes v and joins its neighbours, unless they are too many.
func (g *fillGraph) eliminate(v int32) bool {
	if len(g.neighbours[v]) > maxEliminationWidth {
		return false
	}
	scope := slices.Sorted(maps.Keys(g.neighbours[v]))
	for _, neighbour := range scope {
		delete(g.neighbours[neighbour], v)
	}
	g.join(scope)
	g.neighbours[v] = nil
	o := &g.order
	o.variables, o.scopes[v] = append(o.variables, v), scope
	o.width, o.entries = max(o.width, len(scope)), o.entries+math.Ldexp(1, len(scope))
	return true
}

// fill returns how many new edges the elimination of v would add.
func (g *fillGraph) fill(v int32) (edges int) {
	if len(g.neighbours[v]) > maxEliminationWidth {
		return math.MaxInt32
	}
	scope := slices.AppendSeq(make([]int32, 0, maxEliminationWidth), maps.Keys(g.neighbours[v]))
	for i, a := range scope {
		for _, b := range scope[:i] {
			if !g.neighbours[a][b] {
				edges++
			}
		}
	}
	return edges
}

func (g *fillGraph) eliminateInTurn() *eliminationOrder {
	for v := range g.neighbours {
		if !g.eliminate(int32(v)) {
			return nil
		}
	}
	return &g.order
}

// eliminateGreedily always takes a variable of least fill, breaking ties at random.
func (g *fillGraph) eliminateGreedily(ctx context.Context, random *rand.Rand) *eliminationOrder {
	const hub = 4 * maxEliminationWidth // beyond this, rescoring all neighbours costs too much
	var queue fillQueue
	ties, fills := random.Perm(len(g.neighbours)), slices.Repeat([]int{-1}, len(g.neighbours))
	rescore := func(v int32) {
		if fill := g.fill(v); fill != fills[v] {
			fills[v] = fill
			heap.Push(&queue, fillEntry{fill, ties[v], v})
		}
	}
	for v := range g.neighbours {
		rescore(int32(v))
	}
	for queue.Len() > 0 {
		next := heap.Pop(&queue).(fillEntry)
		if g.neighbours[next.variable] == nil || next.fill != fills[next.variable] {
			continue
		}
		if ctx.Err() != nil || !g.eliminate(next.variable) {
			return nil
		}
		adjacent := map[int32]int{} // a fill changes only next to both ends of a new edge
		for _, v := range g.order.scopes[next.variable] {
			adjacent[v] += 2
			if next.fill > 0 && len(g.neighbours[v]) <= hub {
				for neighbour := range g.neighbours[v] {
					adjacent[neighbour]++
				}
			}
		}
		for v, ends := range adjacent {
			if ends >= 2 {
				rescore(v)
			}
		}
	}
	return &g.order
}

type fillEntry struct {
	fill, tie int
	variable  int32
}

// fillQueue is a heap that may hold outdated entries.
type fillQueue []fillEntry

func (q *fillQueue) Len() int       { return len(*q) }
func (q *fillQueue) Swap(i, j int)  { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }
func (q *fillQueue) Push(entry any) { *q = append(*q, entry.(fillEntry)) }

func (q *fillQueue) Less(i, j int) bool {
	a, b := (*q)[i], (*q)[j]
	return cmp.Or(cmp.Compare(a.fill, b.fill), cmp.Compare(a.tie, b.tie)) < 0
}

func (q *fillQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
