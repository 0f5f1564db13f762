package clique

import "math/bits"

// largeClass is the size from which a colour costs at least half the mean of what is unpaid in it.
// That overpays a little, but the lowest price would need a new colour for every vertex.
const largeClass = 8

// cover bounds sets of vertices of any weights. It pays off their weights with colours: a colour
// has a price, which counts once in the bound and towards the weight of each of its vertices.
type cover struct {
	unpaid     []int64
	class      []int32
	colourable vertexSet
}

// discard removes vertices from left, such that no compatible set of the removed ones weighs more
// than most, which is not negative. It returns its work.
func (c *cover) discard(g *conflictMatrix, left vertexSet, most int64) (work int) {
	c.unpaid, c.class, c.colourable = resized(c.unpaid, g.size()), resized(c.class, g.size()), resized(c.colourable, g.words)
	unpaid := c.unpaid
	for v := range left.all() {
		if unpaid[v] = g.weights[v]; unpaid[v] <= 0 {
			left.remove(v)
		}
		work += 2
	}
	for most > 0 {
		class := c.greedyClass(g, left)
		if len(class) == 0 {
			break
		}
		price, total := most, int64(0)
		for _, v := range class {
			price, total = min(price, unpaid[v]), total+unpaid[v]
		}
		if len(class) >= largeClass {
			price = min(most, max(price, total/int64(len(class))/2))
		}
		for _, v := range class {
			unpaid[v] -= price
			left[v>>6] &^= uint64(unpaid[v]-1) >> 63 << (v & 63) // if it is paid off
		}
		most -= price
		work += 14 + len(class)*(5+2*g.words/3)
	}
	return work
}

// greedyClass lists vertices of left that all conflict.
func (c *cover) greedyClass(g *conflictMatrix, left vertexSet) []int32 {
	class, size := c.class, 0
	if g.words == narrowWords {
		for colourable := (narrowSet{left[0], left[1]}); !colourable.empty(); size++ {
			v := colourable.first()
			class[size], colourable = int32(v), colourable.and(narrowRow(g.matrix, v))
		}
		return class[:size]
	}
	copy(c.colourable, left)
	for i := range c.colourable {
		for later := c.colourable[i:]; later[0] != 0; size++ {
			v := i<<6 + bits.TrailingZeros64(later[0])
			class[size] = int32(v)
			for j, conflicts := range g.conflicts(v)[i:][:len(later)] {
				later[j] &= conflicts
			}
		}
	}
	return class[:size]
}
