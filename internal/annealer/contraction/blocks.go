package contraction

// none stands for no block, and for no bucket.
const none = -1

// blocks is a contracted graph. A block's bit is set where it flips,
// and block 0 holds the variable that is always clear.
type blocks struct {
	*Graph
	of    []int32 // by variable
	count int
	bonds []Bond // between blocks, each pair once

	patterns []uint64 // by variable: the lanes in which it differs from the group's first state
	signs    []int64  // by variable: its spin in the state to be changed
	members  []int32  // of the block being grown
	touched  []int32  // the earlier blocks that it has bonds to, with repeats
	sums     []int64  // by earlier block: the weight of those bonds
}

func newBlocks(g *Graph) blocks {
	n := g.variables + 1
	return blocks{
		Graph: g, of: make([]int32, n), patterns: make([]uint64, n), signs: make([]int64, n),
		members: make([]int32, 0, n), sums: make([]int64, n),
	}
}

func (b *blocks) contract(state Lane, group Group, changeCost int64) {
	first := group.first()
	for v, word := range group.Words[:b.variables] {
		b.of[v], b.patterns[v], b.signs[v] = none, (word^-first.bit(v))&group.Lanes, 1-2*int64(state.bit(v))
	}
	b.signs[b.variables], b.count, b.bonds = 1, 0, b.bonds[:0]
	b.grow(int32(b.variables), changeCost)
	for v, block := range b.of {
		if block == none {
			b.grow(int32(v), changeCost)
		}
	}
}

// grow makes a block of the variables that contracted bonds join to first.
func (b *blocks) grow(first int32, changeCost int64) {
	of, patterns, signs, sums := b.of, b.patterns, b.signs, b.sums
	block, pattern := int32(b.count), patterns[first]
	members, touched := b.members[:1], b.touched[:0]
	members[0], of[first] = first, block
	for i := 0; i < len(members); i++ {
		sign := signs[members[i]]
		for _, l := range b.links.At(members[i]) {
			switch other := of[l.to]; {
			case other == block:
			case other != none:
				sums[other] += l.weight*sign*signs[l.to] + changeCost
				touched = append(touched, other)
			case patterns[l.to] == pattern:
				of[l.to] = block
				members = append(members, l.to)
			}
		}
	}
	for _, other := range touched {
		if sums[other] != 0 {
			b.bonds, sums[other] = append(b.bonds, Bond{other, block, sums[other]}), 0
		}
	}
	b.touched = touched
	b.count++
}
