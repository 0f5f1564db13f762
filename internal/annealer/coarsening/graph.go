package coarsening

import (
	"math"
	"slices"

	"fairenum/internal/graph"
	"fairenum/internal/model"
)

// bondGraph is an energy over spins without fields: the sum of weight × s_i × s_j over its bonds. Each bond is listed at both ends.
type bondGraph struct{ graph.Lists[bond] }

type bond struct {
	other  int32
	weight float64
}

// newBondGraph takes the linear terms and couplings of a model. A field is a bond to one more spin, which comes last and is +1.
func newBondGraph(m *model.Model, incidence *model.Incidence) *bondGraph {
	n, values := m.Variables(), m.Values()
	middle, half := float64(values[0]+values[1])/2, float64(values[1]-values[0])/2
	g := &bondGraph{graph.Lists[bond]{Items: make([]bond, 0, 2*(len(m.Pairs)+n))}}
	var fields []bond
	for v := range n {
		field := m.Linear.Float(v)
		for _, k := range incidence.Pairs(v) {
			coupling := m.Couplings.Float(int(k))
			g.Items, field = append(g.Items, bond{int32(m.Pairs[k].Other(v)), coupling * half * half}), field+float64(coupling*middle)
		}
		if field != 0 {
			g.Items, fields = append(g.Items, bond{int32(n), field * half}), append(fields, bond{int32(v), field * half})
		}
		g.Append()
	}
	g.Append(fields...)
	return g
}

// strongBonds returns how many bonds matter to a spin, on average. It counts all of them if they are equal, and one if that dwarfs the rest.
func (g *bondGraph) strongBonds() float64 {
	var total float64
	for v := range g.Len() - 1 {
		var squares, largest float64
		for _, b := range g.At(int32(v)) {
			squares, largest = squares+float64(b.weight*b.weight), max(largest, float64(b.weight*b.weight))
		}
		if largest > 0 {
			total += squares / largest
		}
	}
	return total / float64(max(g.Len()-1, 1))
}

// typicalField returns the median size of the field on a spin whose neighbours are set at random.
func (g *bondGraph) typicalField() float64 {
	squares := make([]float64, g.Len())
	for v := range squares {
		for _, b := range g.At(int32(v)) {
			squares[v] += float64(b.weight * b.weight)
		}
	}
	slices.Sort(squares)
	return math.Sqrt(squares[len(squares)/2])
}
