package symmetry

import (
	"math/bits"

	"fairenum/internal/graph"
	"fairenum/internal/model"
)

const (
	mostEdges        = 1_500_000
	mostUsed         = 100_000 // variables
	longestSigned    = 4       // a longer product is drawn without its sign, which is left to the verifier
	negationColour   = 1
	membershipColour = 2
	noOwner          = -1
)

type arc struct {
	to     int32
	colour uint32 // not zero
}

// colouredGraph has the symmetries of a form among its automorphisms. Its first vertices are literals, numbered
// as those of a model, with the shown variables first. The others stand for terms.
type colouredGraph struct {
	used          []int32 // the variable of each pair of literals
	unused        []int32
	shownLiterals int32
	colours       []uint64         // by vertex
	arcs          graph.Lists[arc] // by vertex
}

func (g *colouredGraph) literals() int32 { return int32(2 * len(g.used)) }

type edge struct {
	from int32
	arc
}

type graphBuilder struct {
	colouredGraph
	places []int32 // by variable: its place in used
	edges  []edge
}

// newColouredGraph returns nil if it would be too large. The colours, by variable, are some that every symmetry keeps, or nil.
func newColouredGraph(f *form, shown model.Projection, colours []uint64) *colouredGraph {
	b := &graphBuilder{places: make([]int32, f.variables)}
	b.numberVariables(f, shown)
	if len(b.used) > mostUsed {
		return nil
	}
	b.colours, b.edges = make([]uint64, b.literals()), make([]edge, 0, len(b.used)+2*len(f.terms))
	for place, v := range b.used {
		b.join(int32(2*place), int32(2*place+1), negationColour)
		if colours != nil {
			b.colours[2*place], b.colours[2*place+1] = colours[v], colours[v]
		}
	}
	f.each(func(_ int, t *term) { b.addTerm(t, noOwner) })
	for i := range f.inequalities {
		q := &f.inequalities[i]
		owner := b.addVertex(mix(hashInt(q.constant)) + hashInt(q.cost))
		q.each(func(_ int, t *term) { b.addTerm(t, owner) })
	}
	if len(b.edges) > mostEdges {
		return nil
	}
	b.arcs = graph.Group(len(b.colours), func(g *graph.Grouper[arc]) {
		for _, e := range b.edges {
			g.Add(e.from, e.arc)
			g.Add(e.to, arc{e.from, e.colour})
		}
	})
	b.edges = nil
	return &b.colouredGraph
}

func (b *graphBuilder) numberVariables(f *form, shown model.Projection) {
	used := make([]bool, f.variables)
	mark := func(_ int, t *term) {
		for _, e := range t.entries {
			used[e.literal.Variable()] = true
		}
	}
	f.each(mark)
	for i := range f.inequalities {
		f.inequalities[i].each(mark)
	}
	var hidden []int32
	for v := range int32(f.variables) {
		switch {
		case !used[v]:
			b.unused = append(b.unused, v)
		case shown.Shows(int(v)):
			b.used = append(b.used, v)
		default:
			hidden = append(hidden, v)
		}
	}
	b.shownLiterals = b.literals()
	b.used = append(b.used, hidden...)
	for place, v := range b.used {
		b.places[v] = int32(place)
	}
}

func (b *graphBuilder) addVertex(colour uint64) int32 {
	b.colours = append(b.colours, colour)
	return int32(len(b.colours) - 1)
}

func (b *graphBuilder) join(from, to int32, colour uint64) {
	b.edges = append(b.edges, edge{from, arc{to, uint32(mix(colour)) | 1}})
}

func (b *graphBuilder) vertexOf(l model.Literal) int32 { return 2*b.places[l.Variable()] + int32(l&1) }

// addTerm draws a product as the assignments that make it positive. The owner is the vertex of its inequality, if it has one.
func (b *graphBuilder) addTerm(t *term, owner int32) {
	if len(b.edges) > mostEdges {
		return
	}
	colour := mix(2 * uint64(t.bound))
	if t.hard {
		colour++
	}
	if !t.isProduct() {
		b.addEntries(t.entries, colour+hashInt(t.weight), owner)
		return
	}
	colour += hashInt(t.weight.Abs())
	if len(t.entries) > longestSigned {
		b.addEntries(append(negated(t.entries), t.entries...), colour, owner)
		return
	}
	var room [longestSigned]entry
	for cleared := range uint(1) << len(t.entries) {
		if (bits.OnesCount(cleared)%2 == 0) == (t.weight.Sign() > 0) {
			for i, e := range t.entries {
				room[i] = entry{e.literal ^ model.Literal(cleared>>i&1), 1}
			}
			b.addEntries(room[:len(t.entries)], colour, owner)
		}
	}
}

func (b *graphBuilder) addEntries(entries []entry, colour uint64, owner int32) {
	first := b.vertexOf(entries[0].literal)
	switch {
	case len(entries) == 1 && owner == noOwner:
		b.colours[first] += mix(colour)
	case len(entries) == 2 && owner == noOwner && entries[0].coefficient == entries[1].coefficient:
		b.join(first, b.vertexOf(entries[1].literal), colour)
	default:
		vertex := b.addVertex(colour)
		for _, e := range entries {
			b.join(vertex, b.vertexOf(e.literal), membershipColour+uint64(e.coefficient))
		}
		if owner != noOwner {
			b.join(vertex, owner, membershipColour)
		}
	}
}
