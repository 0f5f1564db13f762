package elimination

import (
	"math/rand/v2"
	"slices"
)

// fillGraph is a graph from which vertices are eliminated, least fill first. The fill of a vertex
// is the number of edges that its neighbours lack to be a clique.
type fillGraph struct {
	neighbours [][]int32
	fills      []int32
	handicaps  []int32 // added to the fills, to vary the order
	marks      []int32
	mark       int32
	queue      *queue
	width      int // that no vertex may exceed
	edges      int // that are left; each vertex takes away at most the width
	order      []int32
	scopes     [][]int32 // by vertex: its neighbours when it went; nil unless they are wanted
	steps      int       // of the inner loops
}

// newFillGraph breaks ties by the vertices' numbers, or at random if it has a source.
func newFillGraph(g *termGraph, width int, random *rand.Rand) *fillGraph {
	const spare = 4 // room for new neighbours
	n := g.variables()
	f := &fillGraph{
		neighbours: make([][]int32, n), fills: make([]int32, n), handicaps: make([]int32, n), marks: make([]int32, n),
		queue: newQueue(n, random != nil && random.IntN(2) == 0), width: width, edges: len(g.adjacent.Items) / 2, order: make([]int32, 0, n),
	}
	room := make([]int32, 2*len(g.adjacent.Items)+spare*len(g.vertices))
	for _, v := range g.vertices {
		degree := g.degree(v)
		f.neighbours[v], room = append(room[:0:2*degree+spare], g.neighbours(v)...), room[2*degree+spare:]
		f.markNeighbours(v)
		present := 0
		for _, u := range g.neighbours(v) {
			f.steps += g.degree(u)
			for _, w := range g.neighbours(u) {
				if f.marks[w] == f.mark {
					present++
				}
			}
		}
		f.fills[v] = int32((degree*(degree-1) - present) / 2)
	}
	vertices := g.vertices
	if random != nil {
		vertices = slices.Clone(vertices)
		random.Shuffle(len(vertices), func(i, j int) { vertices[i], vertices[j] = vertices[j], vertices[i] })
		spread := 1 + random.Int32N(4)
		for _, v := range vertices {
			f.handicaps[v] = random.Int32N(spread)
		}
	}
	for _, v := range vertices {
		f.rank(v)
	}
	return f
}

func (f *fillGraph) markNeighbours(v int32) {
	f.mark++
	f.steps += len(f.neighbours[v])
	for _, u := range f.neighbours[v] {
		f.marks[u] = f.mark
	}
}

func (f *fillGraph) rank(v int32) {
	switch {
	case len(f.neighbours[v]) > f.width:
		f.queue.put(v, lastKey)
	case f.fills[v] <= 1:
		f.queue.put(v, f.fills[v])
	default:
		f.queue.put(v, min(f.fills[v]+f.handicaps[v], lastKey-1))
	}
}

// eliminateUpTo takes vertices while one has a fill of at most so much and the width is within
// reach. It reports whether none is left.
func (f *fillGraph) eliminateUpTo(fill int32) bool {
	for f.queue.length > 0 {
		v, key := f.queue.pop()
		if key > fill || f.edges > f.width*(f.queue.length+1) {
			f.queue.put(v, key)
			return false
		}
		f.eliminate(v)
	}
	return true
}

func (f *fillGraph) eliminate(v int32) {
	scope := f.neighbours[v]
	for i := 0; f.fills[v] > 0; i++ {
		f.markNeighbours(scope[i])
		for _, u := range scope[i+1:] {
			if f.marks[u] != f.mark {
				f.join(scope[i], u)
			}
		}
	}
	for _, u := range scope {
		list := f.neighbours[u]
		f.fills[u] -= int32(len(list) - len(scope))
		list[slices.Index(list, v)] = list[len(list)-1]
		f.neighbours[u] = list[:len(list)-1]
		f.steps += len(list)
		f.rank(u)
	}
	if f.scopes != nil {
		f.scopes[v] = scope
	}
	f.neighbours[v], f.order, f.edges = nil, append(f.order, v), f.edges-len(scope)
}

// join adds an edge. The neighbours of a are marked.
func (f *fillGraph) join(a, b int32) {
	common := 0
	for _, u := range f.neighbours[b] {
		if f.marks[u] == f.mark {
			common++
			if f.fills[u]--; f.queue.has(u) {
				f.rank(u)
			}
		}
	}
	f.steps += len(f.neighbours[b]) + 4*common
	f.fills[a] += int32(len(f.neighbours[a]) - common)
	f.fills[b] += int32(len(f.neighbours[b]) - common)
	f.neighbours[a], f.neighbours[b] = append(f.neighbours[a], b), append(f.neighbours[b], a)
	f.marks[b], f.edges = f.mark, f.edges+1
}

// rest returns the graph of the vertices that are left.
func (f *fillGraph) rest() *termGraph {
	g := new(termGraph)
	for v, list := range f.neighbours {
		if f.queue.has(int32(v)) {
			g.vertices, g.adjacent.Items = append(g.vertices, int32(v)), append(g.adjacent.Items, list...)
		}
		g.adjacent.Append()
	}
	return g
}
