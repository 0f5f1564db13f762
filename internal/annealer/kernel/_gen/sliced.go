package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"

	"fairenum/internal/kernelchoice/asm"
)

const (
	slicedWords = 8 // of one variable
	fieldBits   = 8
	groupEdges  = 8
)

// slicedField holds an 8-bit number for each bit of a vector: vector k has bit k of them all.
type slicedField [fieldBits]vector

func slicedTable(tiers int) func(m *machine) acceptor {
	return func(m *machine) acceptor { return m.table(tiers, tiers > 1) }
}

func slicedCurve(m *machine) acceptor {
	accept := m.curve()
	return func(bytes lanes, high Mem, low lanes) reg.GPVirtual {
		var words lanes
		for _, v := range bytes {
			halves := m.widen(1, v)
			words = append(words, halves[:]...)
		}
		return accept(words, high, low)
	}
}

// sliced emits the sweep of 512 replicas whose costs are counted a bit at a time, and cut off at so many bits.
// Each word of them has an eighth of the noise, which it uses as the other sweeps do.
func (m *machine) sliced(name string, costBits, width int, prepare func(m *machine) acceptor) {
	m.begin("sweepSliced"+name, sweepSignature, width)
	end, firstNoise := m.SliceEnd("instructions", m.instructions, 4), m.SliceBase("noise")
	m.noise, m.accept = m.Address(at(firstNoise, 128)), m.Argument("accept")
	costs := build.AllocLocal(64 * costBits)
	m.While("move", m.instructions, end, func() {
		own := m.Address(m.spinsAt(m.word(0)))
		m.countCosts(own, costs, costBits)
		var weights []source // the constants are loaded for each move, since counting needs the registers
		masks := m.masks(1)
		for bit := range costBits {
			weights = append(weights, m.repeated(1, 1<<bit))
		}
		accept := prepare(m)
		cost, walking, high := m.Address(costs), m.Copy(firstNoise), m.Copy(m.noise)
		m.Repeat("word", own, m.Address(at(own, 8*slicedWords)), func() {
			bytes := m.weigh(masks, weights, func(bit int) Mem { return at(cost, 64*bit) })
			low := m.LoadVectors(at(walking, 0), m.perWord())
			m.XorWord(accept(bytes, at(high, 0), low), at(own, 0))
			m.walk(low, at(walking, 64))
			m.StoreVectors(low, at(walking, 0))
			share := m.SliceLength("noise") // an eighth of its words, in bytes
			m.AddWord(share, walking)
			m.AddWord(share, high)
			m.Advance(cost, 8)
			m.Advance(own, 8)
		})
		m.Advance(m.noise, 64)
	})
	m.finish()
}

// countCosts stores the bits of a move's costs, and leaves the instructions at the next move.
func (m *machine) countCosts(own reg.Register, costs Mem, costBits int) {
	together := 1 // vectors of a variable that go through the edges at once
	if m.Set == asm.NEON {
		together = 2
	}
	header := m.Copy(m.instructions)
	for offset := 0; offset < 8*slicedWords; offset += together * m.Bytes {
		m.Point(m.instructions, at(header, 4*(3+2*fieldBits)))
		fields := make([]slicedField, together)
		for i, set := range m.LoadVectors(at(own, offset), together) {
			for bit := range fieldBits {
				fields[i][bit] = m.Broadcast(4, at(header, 12+8*bit))
				m.And(set, fields[i][bit], fields[i][bit])
				m.Xor(m.Broadcast(4, at(header, 16+8*bit)), fields[i][bit], fields[i][bit])
			}
		}
		m.whileWords("negative", m.Load(4, at(header, 4)), func() { m.countEdges(fields, offset) })
		ones := m.Ones()
		for _, field := range fields {
			for _, bit := range field {
				m.Xor(ones, bit, bit)
			}
		}
		m.whileWords("positive", m.Load(4, at(header, 8)), func() { m.countEdges(fields, offset) })
		for i, field := range fields {
			place := offset + i*m.Bytes
			m.storeCost(field, m.LoadVector(at(own, place)), costs.Offset(place), costBits)
		}
	}
}

// countEdges adds 2 to the fields for each of the next eight variables that is set, in a tree of full adders.
func (m *machine) countEdges(fields []slicedField, offset int) {
	edge := func(i int) lanes { return m.LoadVectors(m.spinsAt(m.word(i)).Offset(offset), len(fields)) }
	bit := func(k int) (bits lanes) {
		for _, field := range fields {
			bits = append(bits, field[k])
		}
		return bits
	}
	add := func(sum, a, b lanes) (carry lanes) {
		for i := range sum {
			m.addBits(sum[i], a[i], b[i])
		}
		return a
	}
	first := edge(0)
	twos := add(first, edge(1), edge(2))
	fours := add(twos, add(first, edge(3), edge(4)), add(first, edge(5), edge(6)))
	eights := add(bit(3), fours, add(bit(2), twos, add(bit(1), first, edge(7))))
	for i, carry := range eights {
		for _, sum := range fields[i][4 : fieldBits-1] {
			next := m.Vector()
			m.And(carry, sum, next)
			m.Xor(carry, sum, sum)
			carry = next
		}
		m.Xor(carry, fields[i][fieldBits-1], fields[i][fieldBits-1])
	}
	m.skip(groupEdges)
}

// storeCost complements the field where the variable is set, and brings it into the range of so many bits without a sign.
func (m *machine) storeCost(field slicedField, set vector, to Mem, costBits int) {
	for _, bit := range field {
		m.Xor(set, bit, bit)
	}
	negative, beyond := field[fieldBits-1], field[costBits:fieldBits-1]
	for i := 1; i < len(beyond); i++ {
		m.Or(beyond[i], beyond[0], beyond[0])
	}
	for k, bit := range field[:costBits] {
		if len(beyond) > 0 {
			m.Or(beyond[0], bit, bit)
		}
		m.AndNot(bit, negative, bit)
		m.StoreVector(bit, to.Offset(64*k))
	}
}
