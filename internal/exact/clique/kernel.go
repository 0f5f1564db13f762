package clique

import "slices"

// Sets are built greedily to have a good one before the search: so many, or fewer if that takes more work.
const greedyStarts, greedyWork = 64, 1_000_000

// reorderDensity is the share of conflicts below which subtrees are large enough to repay a new order.
const reorderDensity = 0.35

// kernel is a graph that is ready to be searched. It never changes.
type kernel struct {
	conflictMatrix         // whose names are its own vertices
	variables      []int32 // of each vertex
	unit           int64   // the weight of every vertex, or 0 unless they are all equal and positive
	colours        int     // of a greedy colouring, if there is a unit
	known          int64   // the weight of some compatible set
	reorders       bool    // large subgraphs get an order of their own
}

// newKernel puts a graph, whose names are variables, into the order that suits it.
func newKernel(g *conflictMatrix) *kernel {
	k := new(kernel)
	if g.size() > 0 && slices.Min(g.weights) == slices.Max(g.weights) {
		k.unit = max(g.weights[0], 0)
	}
	var columns []uint64
	vertices := g.fill(g.newSet()).list(nil)
	new(degeneracy).order(g, vertices)
	k.induce(g, vertices, &columns)
	k.known, k.reorders = k.greedyWeight(), k.density() < reorderDensity
	if k.unit > 0 {
		k.colours = k.countColours()
	}
	if k.unit*int64(k.colours) > k.known {
		if vertices, colours := colourOrder(g); vertices != nil && colours < k.colours {
			k.induce(g, vertices, &columns)
			k.colours, k.reorders = colours, false
		}
	}
	k.variables, k.names = k.names, make([]int32, k.size())
	for v := range k.names {
		k.names[v] = int32(v)
	}
	return k
}

// greedyWeight returns the best weight of some sets that each start anywhere, and go on with the lowest vertex that fits.
func (g *conflictMatrix) greedyWeight() (best int64) {
	left := g.newSet()
	for start, work := 0, 0; start < g.size() && work < greedyWork; start += 1 + g.size()/greedyStarts {
		var weight int64
		g.fill(left)
		for v := start; v >= 0; v = left.first() {
			weight, work = weight+max(g.weights[v], 0), work+g.words
			g.keepCompatible(left, v)
		}
		best = max(best, weight)
	}
	return best
}

func (g *conflictMatrix) countColours() (colours int) {
	c := colouring{colourable: g.newSet()}
	for left, class := g.fill(g.newSet()), g.newSet(); c.takeClass(g, left, class); {
		colours++
	}
	return colours
}
