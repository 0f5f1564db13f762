package clique

import "slices"

// greedyStarts is how many sets are built greedily, to have a good one before the search.
const greedyStarts = 64

// kernel is a graph that is ready to be searched. It never changes.
type kernel struct {
	graph             // whose names are its own vertices
	variables []int32 // of each vertex
	unit      int64   // the weight of every vertex, or 0 unless they are all equal and positive
	colours   int     // of a greedy colouring, if there is a unit
	known     int64   // the weight of some compatible set
}

// newKernel puts a graph, whose names are variables, into the order that suits it.
func newKernel(g *graph) *kernel {
	k := new(kernel)
	if g.size() > 0 && slices.Min(g.weights) == slices.Max(g.weights) {
		k.unit = max(g.weights[0], 0)
	}
	var columns []uint64
	k.induce(g, degeneracyOrder(g), &columns)
	k.known = k.greedyWeight()
	if k.unit > 0 {
		k.colours = k.countColours()
	}
	if k.unit*int64(k.colours) > k.known {
		if vertices, colours := colourOrder(g); vertices != nil && colours < k.colours {
			k.induce(g, vertices, &columns)
			k.colours = colours
		}
	}
	k.variables, k.names = k.names, make([]int32, k.size())
	for v := range k.names {
		k.names[v] = int32(v)
	}
	return k
}

// greedyWeight returns the best weight of some sets that each start anywhere, and go on with the lowest vertex that fits.
func (g *graph) greedyWeight() (best int64) {
	left := g.newSet()
	for start := 0; start < g.size(); start += 1 + g.size()/greedyStarts {
		var weight int64
		g.fill(left)
		for v := start; v >= 0; v = left.first() {
			weight += max(g.weights[v], 0)
			g.keepCompatible(left, v)
		}
		best = max(best, weight)
	}
	return best
}

func (g *graph) countColours() (colours int) {
	c := colouring{colourable: g.newSet()}
	for left, class := g.fill(g.newSet()), g.newSet(); c.takeClass(g, left, class); {
		colours++
	}
	return colours
}
