package clique

import (
	"math/bits"
	"slices"
)

// colouring bounds sets of vertices that all weigh the same. The vertices of a colour all conflict,
// so a set holds at most one of them.
type colouring struct {
	classes []uint64 // the vertices of each colour, one set after another
	free    []int32  // the colours that no contradiction has used
	open    []int32  // those of them that have no forced vertex yet
	forced  []int32  // the colours that had one vertex left, in order
	removed []uint64 // for each of those, the vertices that its vertex ruled out

	colourable, alive, blamed vertexSet
	narrow                    narrowColouring
}

// discard removes vertices from left, such that at most `most` of the removed ones are compatible.
// It returns its work.
func (c *colouring) discard(g *conflictMatrix, left vertexSet, most int) (work int) {
	if g.words == narrowWords {
		return c.narrow.discard(g.matrix, left, most)
	}
	before := left.count()
	if before <= most {
		clear(left)
		return g.words
	}
	c.classes, c.removed = resized(c.classes, most*g.words), resized(c.removed, most*g.words)
	c.colourable, c.alive, c.blamed = resized(c.colourable, g.words), resized(c.alive, g.words), resized(c.blamed, g.words)
	c.free = c.free[:0]
	for colour := 0; colour < most && c.takeClass(g, left, c.class(colour)); colour++ {
		c.free = append(c.free, int32(colour))
	}
	work = (before - left.count() + len(c.free)) * (6 + 2*g.words/3)
	failures := 0
	for v := range left.all() {
		absorbed, steps := c.absorb(g, v)
		if work += steps * (5 + 2*g.words/3); absorbed {
			left.remove(v)
		} else if failures++; failures == mostFailures {
			break
		}
	}
	return work
}

// mostFailures is how many vertices may fail to be absorbed before the others are not even tried.
const mostFailures = 3

func (c *colouring) class(colour int) vertexSet {
	return c.classes[colour*len(c.alive) : (colour+1)*len(c.alive)]
}

// takeClass greedily moves vertices that all conflict from left to class, and reports whether there were any.
func (c *colouring) takeClass(g *conflictMatrix, left, class vertexSet) (found bool) {
	colourable := c.colourable
	copy(colourable, left)
	for i := range colourable {
		var taken uint64
		later := colourable[i+1:]
		for word := colourable[i]; word != 0; {
			taken |= word & -word
			row := g.conflicts(i<<6 + bits.TrailingZeros64(word))[i:]
			word &= row[0]
			for j, conflicts := range row[1:][:len(later)] {
				later[j] &= conflicts
			}
		}
		class[i], left[i], found = taken, left[i]&^taken, found || taken != 0
	}
	return found
}

// absorb looks for free colours that cannot each give a vertex to a set that holds v. Then v adds
// nothing to their bound, and they are free no longer. It also returns how many sets it looked at.
func (c *colouring) absorb(g *conflictMatrix, v int) (absorbed bool, steps int) {
	alive := c.alive
	for i, conflicts := range g.conflicts(v) {
		alive[i] = ^conflicts
	}
	c.open, c.forced = append(c.open[:0], c.free...), c.forced[:0]
	for before := -1; before < len(c.forced); {
		before = len(c.forced)
		stillOpen := c.open[:0]
		for _, colour := range c.open {
			steps++
			switch only := onlyCommon(c.class(int(colour)), alive); only {
			case several:
				stillOpen = append(stillOpen, colour)
			case none:
				c.useUp(colour)
				return true, steps + 2*len(c.forced)
			default:
				removed := c.removed[len(c.forced)*g.words:]
				for i, conflicts := range g.conflicts(only) {
					removed[i], alive[i] = alive[i]&conflicts, alive[i]&^conflicts
				}
				c.forced = append(c.forced, colour)
			}
		}
		c.open = stillOpen
	}
	return false, steps + len(c.forced)
}

const none, several = -1, -2

// onlyCommon returns the one vertex that is in both sets, or none, or several.
func onlyCommon(a, b vertexSet) int {
	only := none
	for i, word := range a {
		if word &= b[i]; word != 0 {
			if only != none || word&(word-1) != 0 {
				return several
			}
			only = i<<6 + bits.TrailingZeros64(word)
		}
	}
	return only
}

// useUp takes a colour that has no vertex left from the free ones, with the colours that caused that.
func (c *colouring) useUp(emptied int32) {
	blamed := c.blamed
	copy(blamed, c.class(int(emptied)))
	for at, colour := range slices.Backward(c.forced) {
		if onlyCommon(blamed, c.removed[at*len(blamed):]) != none {
			for i, word := range c.class(int(colour)) {
				blamed[i] |= word
			}
		}
	}
	free := c.free[:0]
	for _, colour := range c.free {
		if onlyCommon(c.class(int(colour)), blamed) == none {
			free = append(free, colour)
		}
	}
	c.free = free
}
