package coarsening

import (
	"math"
	"slices"

	"fairenum/internal/model"
)

// bondGraph is an energy over spins without fields: the sum of weight × s_i × s_j over its bonds. Each bond is listed at both ends.
type bondGraph struct {
	starts []int32
	bonds  []bond
}

type bond struct {
	other  int32
	weight float64
}

// newBondGraph takes the linear terms and couplings of a model. A field is a bond to one more spin, which comes last and is +1.
func newBondGraph(m *model.Model, incidence *model.Incidence) *bondGraph {
	n, values := m.Variables(), m.Values()
	middle, half := float64(values[0]+values[1])/2, float64(values[1]-values[0])/2
	g := &bondGraph{starts: []int32{0}, bonds: make([]bond, 0, 2*(len(m.Pairs)+n))}
	var fields []bond
	for v := range n {
		field := m.Linear.Float(v)
		for _, k := range incidence.Pairs(v) {
			coupling := m.Couplings.Float(int(k))
			g.bonds, field = append(g.bonds, bond{int32(m.Pairs[k].Other(v)), coupling * half * half}), field+float64(coupling*middle)
		}
		if field != 0 {
			g.bonds, fields = append(g.bonds, bond{int32(n), field * half}), append(fields, bond{int32(v), field * half})
		}
		g.starts = append(g.starts, int32(len(g.bonds)))
	}
	g.bonds = append(g.bonds, fields...)
	g.starts = append(g.starts, int32(len(g.bonds)))
	return g
}

func (g *bondGraph) spins() int { return len(g.starts) - 1 }

func (g *bondGraph) bondsOf(v int) []bond { return g.bonds[g.starts[v]:g.starts[v+1]] }

// strongBonds returns how many bonds matter to a spin, on average. It counts all of them if they are equal, and one if that dwarfs the rest.
func (g *bondGraph) strongBonds() float64 {
	var total float64
	for v := range g.spins() - 1 {
		var squares, largest float64
		for _, b := range g.bondsOf(v) {
			squares, largest = squares+float64(b.weight*b.weight), max(largest, float64(b.weight*b.weight))
		}
		if largest > 0 {
			total += squares / largest
		}
	}
	return total / float64(max(g.spins()-1, 1))
}

// typicalField returns the median size of the field on a spin whose neighbours are set at random.
func (g *bondGraph) typicalField() float64 {
	squares := make([]float64, g.spins())
	for v := range squares {
		for _, b := range g.bondsOf(v) {
			squares[v] += float64(b.weight * b.weight)
		}
	}
	slices.Sort(squares)
	return math.Sqrt(squares[len(squares)/2])
}
