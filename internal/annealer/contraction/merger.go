package contraction

import (
	"math/bits"
	"math/rand/v2"
)

// Lane is one state among 64: bit Number of a variable's word is its value.
type Lane struct {
	Words  []uint64
	Number int
}

// Group is some states among 64.
type Group struct {
	Words []uint64
	Lanes uint64 // a bit for each state that belongs
}

// Merger merges groups for one goroutine.
type Merger struct {
	slack      int64
	changeCost int64 // of each bond that Improve changes

	blocks blocks
	order  order
	tables tables
	drawer drawer
}

// NewMerger returns a merger whose tables span at most width blocks. Energies that differ by no
// more than slack are tied, as they are when rounding has moved every weight a little.
func (g *Graph) NewMerger(width int, slack int64, random *rand.Rand) *Merger {
	const margin = 8 // a bond can have been rounded by more than the mean; the links count each twice
	m := &Merger{slack: slack << fractionBits, blocks: newBlocks(g), order: newOrder(width)}
	m.changeCost = 1 + m.slack/int64(len(g.links.Items)+1)*margin
	m.drawer = drawer{tables: &m.tables, random: random}
	return m
}

// Improve flips blocks of the group in a state, to make it as good as they can. Of the ways to do so,
// it takes one that changes the fewest bonds. If the state is the group's best, no member beats the result.
func (m *Merger) Improve(state Lane, group Group, result Lane) {
	m.merge(state, group, result, m.changeCost, 0)
}

// Redraw is like Improve, but draws uniformly from all those ways. If the group does not depend on the
// state, a fair sample of the ground states stays fair, and an unfair one gets fairer.
func (m *Merger) Redraw(state Lane, group Group, result Lane) {
	m.merge(state, group, result, 0, m.slack)
}

func (m *Merger) merge(state Lane, group Group, result Lane, changeCost, slack int64) {
	m.blocks.contract(state, group, changeCost)
	m.order.plan(&m.blocks)
	m.tables.fill(&m.blocks, &m.order)
	flips, lane := m.drawer.draw(slack), result.Number&63
	for v, block := range m.blocks.of[:m.blocks.variables] {
		bit := state.bit(v) ^ uint64(flips[m.order.places[block]])
		result.Words[v] = result.Words[v]&^(1<<lane) | bit<<lane
	}
}

func (l Lane) bit(v int) uint64 { return l.Words[v] >> (l.Number & 63) & 1 }

func (g Group) first() Lane { return Lane{g.Words, bits.TrailingZeros64(g.Lanes)} }

// resized returns a list of the given length and any content, in the same memory if it fits.
func resized[T any](list []T, length int) []T {
	if length > cap(list) {
		return make([]T, length, length+length/2)
	}
	return list[:length]
}

func zeroed[T any](list []T, length int) []T {
	list = resized(list, length)
	clear(list)
	return list
}
