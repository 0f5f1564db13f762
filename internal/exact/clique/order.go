package clique

import "math/bits"

// degeneracyOrder lists the vertices of a set so that each has the most conflicts among those up to it.
// A branch then has few candidates, which are the compatible vertices before its own.
func degeneracyOrder(g *graph, set vertexSet) []int32 {
	left, degrees := append(vertexSet(nil), set...), make([]int32, g.size())
	var vertices []int32
	for v := range set.all() {
		vertices, degrees[v] = append(vertices, int32(v)), int32(set.countOutside(g.conflicts(v)))
	}
	for end := len(vertices) - 1; end > 0; end-- {
		at, lowest := end, degrees[vertices[end]]
		for i, v := range vertices[:end] {
			if degrees[v] < lowest {
				at, lowest = i, degrees[v]
			}
		}
		vertices[at], vertices[end] = vertices[end], vertices[at]
		left.remove(int(vertices[end]))
		for i, conflicts := range g.conflicts(int(vertices[end])) {
			for word := left[i] &^ conflicts; word != 0; word &= word - 1 {
				degrees[i<<6+bits.TrailingZeros64(word)]--
			}
		}
	}
	return vertices
}
