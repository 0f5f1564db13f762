package contraction

import (
	"math/bits"
	"slices"
)

// order says in which turn each block is eliminated. It always takes one with the fewest neighbours,
// and where even those are too many, it fixes the block with the most.
type order struct {
	width int

	places []int32 // by block: its turn, or the number of turns if it is fixed
	turns  []int32 // the blocks that are not fixed
	ends   []int32 // by turn, in scopes
	scopes []int32 // the neighbours that each block had at its turn

	rowWords int
	rows     []uint64  // by block: a bit for each neighbour
	degrees  []int32   // by block; none once it is eliminated or fixed
	waiting  [][]int32 // by degree, up to the width: blocks that have or had it

	mostDegree int32   // when all blocks were last looked at
	busiest    []int32 // those that had it
}

func newOrder(width int) order { return order{width: width, waiting: make([][]int32, width+1)} }

func (o *order) row(block int32) []uint64 { return o.rows[int(block)*o.rowWords:][:o.rowWords] }

func (o *order) plan(b *blocks) {
	o.connect(b)
	o.turns, o.ends, o.scopes = o.turns[:0], o.ends[:0], o.scopes[:0]
	o.fix(0)
	if !b.hasFields() { // the mirror image of a state is as good, so this loses nothing
		o.fixBusiest()
		o.busiest = o.busiest[:0] // eliminations will make others busier
	}
	for {
		if block := o.next(); block != none {
			o.eliminate(block)
		} else if !o.fixBusiest() {
			break
		}
	}
	o.places = resized(o.places, b.count)
	for block := range o.places {
		o.places[block] = int32(len(o.turns))
	}
	for turn, block := range o.turns {
		o.places[block] = int32(turn)
	}
}

func (o *order) connect(b *blocks) {
	o.rowWords = (b.count + 63) / 64
	o.rows, o.degrees = zeroed(o.rows, b.count*o.rowWords), zeroed(o.degrees, b.count)
	for _, bond := range b.bonds {
		o.row(bond.I)[bond.J>>6] |= 1 << (bond.J & 63)
		o.row(bond.J)[bond.I>>6] |= 1 << (bond.I & 63)
		o.degrees[bond.I]++
		o.degrees[bond.J]++
	}
	for block, degree := range o.degrees {
		o.setDegree(int32(block), degree)
	}
}

func (o *order) setDegree(block, degree int32) {
	o.degrees[block] = degree
	if int(degree) <= o.width {
		o.waiting[degree] = append(o.waiting[degree], block)
	}
}

// next returns a block of the lowest degree, if that is within the width.
func (o *order) next() int32 {
	for degree, list := range o.waiting {
		for len(list) > 0 {
			block := list[len(list)-1]
			list = list[:len(list)-1]
			o.waiting[degree] = list
			if int(o.degrees[block]) == degree {
				return block
			}
		}
	}
	return none
}

// remove takes a block out of the graph, and returns its neighbours at the end of scopes.
func (o *order) remove(block int32) []int32 {
	start := len(o.scopes)
	for at, word := range o.row(block) {
		for ; word != 0; word &= word - 1 {
			neighbour := int32(64*at + bits.TrailingZeros64(word))
			o.row(neighbour)[block>>6] &^= 1 << (block & 63)
			o.scopes = append(o.scopes, neighbour)
		}
	}
	o.degrees[block] = none
	return o.scopes[start:]
}

func (o *order) eliminate(block int32) {
	scope := o.remove(block)
	for _, neighbour := range scope {
		row, degree := o.row(neighbour), o.degrees[neighbour]-1
		row[neighbour>>6] |= 1 << (neighbour & 63) // so that it is not counted as new
		for _, other := range scope {
			degree += int32(^row[other>>6] >> (other & 63) & 1)
			row[other>>6] |= 1 << (other & 63)
		}
		row[neighbour>>6] &^= 1 << (neighbour & 63)
		o.setDegree(neighbour, degree)
	}
	o.turns, o.ends = append(o.turns, block), append(o.ends, int32(len(o.scopes)))
}

func (o *order) fix(block int32) {
	neighbours := o.remove(block)
	for _, neighbour := range neighbours {
		o.setDegree(neighbour, o.degrees[neighbour]-1)
	}
	o.scopes = o.scopes[:len(o.scopes)-len(neighbours)]
}

// fixBusiest reports whether any block was left to fix. On a large graph many are equally busy,
// so it looks at all blocks only when those of its last look have been used up.
func (o *order) fixBusiest() bool {
	for {
		for len(o.busiest) > 0 {
			block := o.busiest[len(o.busiest)-1]
			o.busiest = o.busiest[:len(o.busiest)-1]
			if o.degrees[block] >= o.mostDegree {
				o.fix(block)
				return true
			}
		}
		o.mostDegree = slices.Max(o.degrees)
		if o.mostDegree == none {
			return false
		}
		for block, degree := range o.degrees {
			if degree == o.mostDegree {
				o.busiest = append(o.busiest, int32(block))
			}
		}
	}
}
