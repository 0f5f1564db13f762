package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"

	"fairenum/internal/kernelchoice/asm"
)

// quadGroups looks up the sum of four weights by each lane's nibble.
func quadGroups(m *machine, width int) func() lanes {
	m.nibbles = m.SliceBase("nibbles")
	switch width {
	case 1:
		return m.quadBytes
	case 2:
		return m.quadWords
	}
	stored := build.AllocLocal(64 * 2)
	return func() lanes { return m.quadDwords(stored) }
}

// nibblesAt returns the address of the quad whose place is stored at from.
func (m *machine) nibblesAt(from Mem) Mem {
	return m.Locate(asm.Indexed(m.nibbles, m.Load(4, from), 8))
}

func (m *machine) quadBytes() lanes {
	total, words := m.eachVector(1, func(int) vector { return m.Broadcast(4, m.word(0)) }), m.Load(4, m.word(1))
	m.skip(2)
	m.whileWords("quads", words, func() { // two at a time, so that the total is not waited for
		first, second := m.Operands(m.nibblesAt(m.word(0)), len(total)), m.Operands(m.nibblesAt(m.word(5)), len(total))
		firstSums, secondSums := m.Table(m.word(1)), m.Table(m.word(6))
		for i, v := range total {
			both := m.LookUp(first[i], firstSums)
			m.Add(1, m.LookUp(second[i], secondSums), both, both)
			m.Add(1, both, v, v)
		}
		m.skip(10)
	})
	return total
}

func (m *machine) quadWords() lanes {
	header, total := m.Copy(m.instructions), m.newPairSum()
	m.skip(2)
	m.whileWords("quads", m.Load(4, at(header, 4)), func() {
		lows, highs := m.Table(m.word(1)), m.Table(m.word(5))
		for i, nibbles := range m.LoadVectors(m.nibblesAt(m.word(0)), m.perWord()) {
			total.add(i, m.LookUp(nibbles, lows), m.LookUp(nibbles, highs))
		}
		m.skip(9)
	})
	words, base := total.words(), m.Broadcast(4, at(header, 0))
	for _, v := range words {
		m.Add(2, base, v, v)
	}
	return words
}

// quadDwords adds two 16-bit groups, of which the first is shifted by the count that follows them.
func (m *machine) quadDwords(stored Mem) (dwords lanes) {
	m.StoreVectors(m.quadWords(), stored)
	lows, shift := m.quadWords(), m.Broadcast(4, m.word(0))
	m.skip(1)
	for i, low := range lows {
		highs := m.widen(2, m.LoadVector(stored.Offset(i*m.Bytes)))
		m.shiftDwordsLeft(shift, highs[:])
		for half, part := range m.widen(2, low) {
			m.Add(4, highs[half], part, part)
			dwords = append(dwords, part)
		}
	}
	return dwords
}

// nibbleToggler returns the emitter that makes a move's flips in the nibbles, as the move's last two words say.
func (m *machine) nibbleToggler() func(flips reg.Register) {
	masks := m.masks(1)
	return func(flips reg.Register) {
		m.Store(flips, m.mask)
		nibbles, changes := m.nibblesAt(m.word(0)), masks.where(m.mask, m.Broadcast(4, m.word(1)))
		for i, old := range m.Operands(nibbles, len(changes)) {
			m.Xor(old, changes[i], changes[i])
		}
		m.StoreVectors(changes, nibbles)
		m.skip(2)
	}
}

// gatherNibbles emits the routine that makes the nibbles of whole quads from their spins.
func (m *machine) gatherNibbles() {
	m.Routine("gatherNibbles", "func(spins []uint64, nibbles []uint64)")
	m.spare = m.spareVectors(1)
	spins, nibbles := m.SliceBase("spins"), m.SliceBase("nibbles")
	masks, weights := m.masks(1), []source{m.repeated(1, 1), m.repeated(1, 2), m.repeated(1, 4), m.repeated(1, 8)}
	m.While("quad", spins, m.SliceEnd("spins", spins, 8), func() {
		m.StoreVectors(m.weigh(masks, weights, func(i int) Mem { return at(spins, 8*i) }), at(nibbles, 0))
		m.Advance(spins, 32)
		m.Advance(nibbles, 64)
	})
	m.Return()
}

// weigh returns the sum of each weight where its mask is set.
func (m *machine) weigh(masks masks, weights []source, mask func(i int) Mem) lanes {
	total := masks.newSum(Mem{})
	for i, weight := range weights {
		total.addWhere(mask(i), weight())
	}
	return total.settle()
}
