package clique

import "math/bits"

const (
	// weightDamping is how many mean weights are added to each weight before it counts in the order.
	weightDamping = 3

	// colourOrderWork bounds the search for a hidden partition, in words that it looks at.
	colourOrderWork = 20_000_000
)

// degeneracy is the scratch space for ordering vertices.
type degeneracy struct {
	conflicts []int32 // of each vertex, among those that are left
	factors   []float64
	left      vertexSet
}

// order sorts vertices so that each has the most conflicts among those up to it, where those of a
// heavy vertex count for more. A branch then has few candidates, which are the compatible vertices
// before its own, and the bounds are left with the light vertices. It returns its work.
func (d *degeneracy) order(g *conflictMatrix, vertices []int32) (work int) {
	d.conflicts, d.factors, d.left = resized(d.conflicts, g.size()), resized(d.factors, g.size()), resized(d.left, g.words)
	n, conflicts, factors, left := len(vertices), d.conflicts, d.factors, d.left
	clear(left)
	var totalWeight, totalConflicts int64
	for _, v := range vertices {
		left.add(int(v))
		totalWeight += max(g.weights[v], 0)
	}
	for _, v := range vertices {
		conflicts[v] = int32(n - left.countOutside(g.conflicts(int(v))))
		factors[v] = float64(max(g.weights[v], 0) + weightDamping*totalWeight/int64(n) + 1)
		totalConflicts += int64(conflicts[v])
	}
	// Where most pairs conflict, it is quicker to lower all counts at once, and raise the others again.
	var invert uint64
	var lowered, step int32 = 0, -1
	if 2*totalConflicts > int64(n)*int64(n) {
		invert, step = ^uint64(0), 1
	}
	for end := n - 1; end > 0; end-- {
		at, highest := end, 0.0
		for i, v := range vertices[:end+1] {
			if score := float64(conflicts[v]-lowered+1) * factors[v]; score >= highest {
				at, highest = i, score
			}
		}
		vertices[at], vertices[end] = vertices[end], vertices[at]
		left.remove(int(vertices[end]))
		lowered += max(step, 0)
		for i, row := range g.conflicts(int(vertices[end])) {
			for word := left[i] & (row ^ invert); word != 0; word &= word - 1 {
				conflicts[i<<6+bits.TrailingZeros64(word)] += step
			}
		}
	}
	return n * (n + 40) * 2 / 3
}

// colourOrder lists the vertices colour by colour, if the graph hides colours that are larger than
// chance would make them, and returns nil otherwise. A colour grows by the vertex that leaves the
// most others to add.
func colourOrder(g *conflictMatrix) (vertices []int32, colours int) {
	left, colourable := g.fill(g.newSet()), g.newSet()
	for work := 0; len(vertices) < g.size(); colours++ {
		for copy(colourable, left); colourable.last() >= 0; {
			best, fewest := 0, g.size()+1
			for v := range colourable.all() {
				if lost := colourable.countOutside(g.conflicts(v)); lost < fewest {
					best, fewest = v, lost
				}
				work += g.words
			}
			if work > colourOrderWork {
				return nil, 0
			}
			vertices = append(vertices, int32(best))
			left.remove(best)
			for i, conflicts := range g.conflicts(best) {
				colourable[i] &= conflicts
			}
		}
		if colours == 0 && !beyondChance(g, len(vertices)) {
			return nil, 0
		}
	}
	if !beyondChance(g, g.size()/colours) {
		return nil, 0
	}
	return vertices, colours
}

// beyondChance reports whether a random graph with as many conflicts is expected to have no colour of this size.
func beyondChance(g *conflictMatrix, size int) bool {
	n, density, expected, fits := float64(g.size()), g.density(), 1.0, 1.0
	for i := range size {
		expected, fits = expected*fits*(n-float64(i))/float64(i+1), fits*density
	}
	return expected < 1
}
