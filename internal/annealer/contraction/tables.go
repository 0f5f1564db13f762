package contraction

import (
	"math/bits"
	"slices"
)

// bucket is the elimination of one block. Its table has an entry for each setting of its scope.
type bucket struct {
	scope []int32 // later turns, ascending; the first is the lowest bit of an entry
	start int     // of its table
	field int64   // the cost of flipping the block against the fixed ones

	firstBond               int32
	firstChild, nextSibling int32  // a bucket is a child of the first in its scope
	shared                  uint32 // the bits of the parent's scope that are in this one's
}

// laterBond is a bond of a bucket's block to a block with a later turn.
type laterBond struct {
	link
	next int32
}

// tables is the way forward through the buckets.
type tables struct {
	buckets []bucket
	bonds   []laterBond
	lowest  []int64 // by entry: the least energy of the bucket's block and all below it
	costs   []int64 // by entry: how much more that is with the block flipped than without

	bitOf []uint8 // by turn: its place in the scope at hand
}

// mostWidth keeps an entry within 32 bits.
const mostWidth = 31

func (t *tables) fill(b *blocks, o *order) {
	t.arrange(o)
	t.distribute(b, o)
	for turn := range t.buckets {
		t.sum(&t.buckets[turn])
	}
}

// arrange makes the buckets and their tree. It rewrites the order's scopes in terms of turns.
func (t *tables) arrange(o *order) {
	fixed := int32(len(o.turns))
	t.buckets, t.bitOf = resized(t.buckets, len(o.turns)), resized(t.bitOf, len(o.turns))
	entries, from := 0, int32(0)
	for turn, end := range o.ends {
		scope := o.scopes[from:from]
		for _, block := range o.scopes[from:end] {
			if place := o.places[block]; place != fixed {
				scope = append(scope, place)
			}
		}
		slices.Sort(scope)
		t.buckets[turn] = bucket{scope: scope, start: entries, firstBond: none, firstChild: none}
		entries, from = entries+1<<len(scope), end
	}
	for turn := range t.buckets {
		if child := &t.buckets[turn]; len(child.scope) > 0 {
			parent := &t.buckets[child.scope[0]]
			child.nextSibling, parent.firstChild = parent.firstChild, int32(turn)
		}
	}
	t.lowest, t.costs = resized(t.lowest, entries), resized(t.costs, entries)
}

// distribute gives each bond to the bucket of its earlier block.
func (t *tables) distribute(b *blocks, o *order) {
	fixed := int32(len(o.turns))
	t.bonds = t.bonds[:0]
	for _, bond := range b.bonds {
		i, j := o.places[bond.I], o.places[bond.J]
		switch earlier, later := min(i, j), max(i, j); {
		case earlier == fixed:
		case later == fixed:
			t.buckets[earlier].field += bond.Weight
		default:
			owner := &t.buckets[earlier]
			t.bonds = append(t.bonds, laterBond{link{later, bond.Weight}, owner.firstBond})
			owner.firstBond = int32(len(t.bonds) - 1)
		}
	}
}

// sum fills a bucket's table. Until the end, its two columns hold the energies with the block kept and flipped.
func (t *tables) sum(b *bucket) {
	size := 1 << len(b.scope)
	kept, flipped := t.lowest[b.start:][:size], t.costs[b.start:][:size]
	for bit, turn := range b.scope {
		t.bitOf[turn] = uint8(bit)
	}
	var weights [mostWidth + 1]int64
	kept[0], flipped[0] = 0, b.field
	for at := b.firstBond; at != none; at = t.bonds[at].next {
		bond := &t.bonds[at]
		weights[t.bitOf[bond.to]] = bond.weight
		flipped[0] += bond.weight
	}
	for bit, weight := range weights[:len(b.scope)] {
		half := 1 << bit
		for entry := range half {
			kept[half+entry], flipped[half+entry] = kept[entry]+weight, flipped[entry]-weight
		}
	}
	for at := b.firstChild; at != none; at = t.buckets[at].nextSibling {
		t.addChild(&t.buckets[at], kept, flipped)
	}
	for entry, energy := range kept {
		kept[entry], flipped[entry] = min(energy, flipped[entry]), flipped[entry]-energy
	}
}

func (t *tables) addChild(child *bucket, kept, flipped []int64) {
	for _, turn := range child.scope[1:] {
		child.shared |= 1 << t.bitOf[turn]
	}
	// Counting up sets one bit of an entry and clears those below. This is how far that moves the child's entry.
	var steps [mostWidth + 1]int
	for bit, below := 0, 0; 1<<bit < len(kept); bit++ {
		stride := int(child.shared>>bit&1) * (below + 2)
		steps[bit], below = stride-below, below+stride
	}
	table, at := t.lowest[child.start:], 0
	flipped = flipped[:len(kept)]
	for entry := range kept {
		kept[entry] += table[at]
		flipped[entry] += table[at+1]
		at += steps[bits.TrailingZeros32(uint32(entry+1))&mostWidth]
	}
}

// entryOf returns a child's entry at an entry of its parent, with the parent's block kept.
func (b *bucket) entryOf(parentEntry int) (entry int) {
	for shared, bit := b.shared, 1; shared != 0; shared, bit = shared&(shared-1), bit+1 {
		entry |= parentEntry >> bits.TrailingZeros32(shared) & 1 << bit
	}
	return entry
}
