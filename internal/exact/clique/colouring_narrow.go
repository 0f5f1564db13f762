package clique

import "math/bits"

const narrowVertices = 64 * narrowWords

// narrowColouring is colouring for narrow graphs, where a search spends most of its time.
type narrowColouring struct {
	free, open      [narrowVertices]narrowSet
	forced, removed [narrowVertices]narrowSet
	colours         int // that are free
}

func (c *narrowColouring) discard(matrix []uint64, set vertexSet, most int) (work int) {
	left := narrowSet{set[0], set[1]}
	before := left.count()
	colours := 0
	for ; colours < most && !left.empty(); colours++ {
		rest, colourable := left, left
		for colourable.low != 0 {
			rest.low ^= colourable.low & -colourable.low
			colourable = colourable.and(narrowRow(matrix, bits.TrailingZeros64(colourable.low)))
		}
		for colourable.high != 0 {
			rest.high ^= colourable.high & -colourable.high
			colourable.high &= matrix[2*(64+bits.TrailingZeros64(colourable.high))+1]
		}
		c.free[colours], left = left.without(rest), rest
	}
	c.colours, work = colours, 3*(before-left.count())+10*colours
	for untried, failures := left, 0; !untried.empty() && failures < mostFailures; untried = untried.rest() {
		absorbed, steps := c.absorb(matrix, untried.first())
		if work += 20 + 3*steps; absorbed {
			left = left.without(untried.without(untried.rest()))
		} else {
			failures++
		}
	}
	set[0], set[1] = left.low, left.high
	return work
}

func (c *narrowColouring) absorb(matrix []uint64, v int) (absorbed bool, steps int) {
	dead, open, forced := narrowRow(matrix, v), c.free[:c.colours], 0
	for before := -1; before < forced; {
		before = forced
		stillOpen := 0
		for at, class := range open {
			alive := class.without(dead)
			if !alive.rest().empty() {
				c.open[stillOpen%narrowVertices] = class
				stillOpen++
				continue
			}
			if alive.empty() {
				c.useUp(class, forced)
				return true, steps + at + 4*forced + c.colours
			}
			conflicts := narrowRow(matrix, alive.first())
			c.forced[forced], c.removed[forced] = class, conflicts.without(dead)
			dead = dead.or(conflicts)
			forced++
		}
		steps, open = steps+len(open), c.open[:stillOpen]
	}
	return false, steps + 3*forced
}

func (c *narrowColouring) useUp(blamed narrowSet, forced int) {
	for at := forced - 1; at >= 0; at-- {
		if !blamed.and(c.removed[at]).empty() {
			blamed = blamed.or(c.forced[at])
		}
	}
	colours := 0
	for _, class := range c.free[:c.colours] {
		c.free[colours%narrowVertices] = class
		if class.and(blamed).empty() {
			colours++
		}
	}
	c.colours = colours
}
