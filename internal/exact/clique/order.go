package clique

import "math/bits"

const (
	// weightDamping is how many mean weights are added to each weight before it counts in the order.
	weightDamping = 3

	// colourOrderWork bounds the search for a hidden partition, in words that it looks at.
	colourOrderWork = 20_000_000
)

// degeneracyOrder lists the vertices so that each has the most conflicts among those up to it, where
// those of a heavy vertex count for more. A branch then has few candidates, which are the
// compatible vertices before its own, and the bounds are left with the light vertices.
func degeneracyOrder(g *graph) []int32 {
	n := g.size()
	left, vertices, compatible, factors := g.fill(g.newSet()), make([]int32, n), make([]int32, n), make([]float64, n)
	var total int64
	for _, weight := range g.weights {
		total += max(weight, 0)
	}
	for v := range n {
		vertices[v], compatible[v] = int32(v), int32(left.countOutside(g.conflicts(v)))
		factors[v] = float64(max(g.weights[v], 0) + weightDamping*total/int64(n) + 1)
	}
	for end := n - 1; end > 0; end-- {
		at, highest := end, 0.0
		for i, v := range vertices[:end+1] {
			if score := float64(int32(end+2)-compatible[v]) * factors[v]; score >= highest {
				at, highest = i, score
			}
		}
		vertices[at], vertices[end] = vertices[end], vertices[at]
		left.remove(int(vertices[end]))
		for i, conflicts := range g.conflicts(int(vertices[end])) {
			for word := left[i] &^ conflicts; word != 0; word &= word - 1 {
				compatible[i<<6+bits.TrailingZeros64(word)]--
			}
		}
	}
	return vertices
}

// colourOrder lists the vertices colour by colour, if the graph hides colours that are larger than
// chance would make them, and returns nil otherwise. A colour grows by the vertex that leaves the
// most others to add.
func colourOrder(g *graph) (vertices []int32, colours int) {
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
func beyondChance(g *graph, size int) bool {
	n := float64(g.size())
	density, expected, fits := float64(vertexSet(g.matrix).count())/(n*n), 1.0, 1.0
	for i := range size {
		expected, fits = expected*fits*(n-float64(i))/float64(i+1), fits*density
	}
	return expected < 1
}
