package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"

	"fairenum/internal/kernelchoice/asm"
)

// A layout asks for its constants, and returns the emitter of a sum of the given width. That leaves the instructions after its terms.
type layout func(m *machine, width int) func() lanes

// maskedGroups adds each term's weight where its mask is set.
func maskedGroups(m *machine, width int) func() lanes {
	masks := m.masks(width)
	return func() lanes {
		header := m.Copy(m.instructions)
		total := masks.newSum(at(header, 0))
		addTerm := func(mask reg.Register, weight Mem) {
			m.Store(mask, m.mask)
			total.addWhere(m.mask, m.Broadcast(4, weight))
		}
		m.skip(3)
		m.whileWords("edges", m.Load(4, at(header, 4)), func() {
			for edge := range 2 {
				total.addWhere(m.spinsAt(m.word(2*edge)), m.Broadcast(4, m.word(2*edge+1)))
			}
			m.skip(4)
		})
		words := m.Load(4, at(header, 8))
		m.unlessZero("products", words, func() {
			end, parities := m.Address(asm.Indexed(m.instructions, words, 4)), m.Load(4, m.word(0))
			m.skip(1)
			m.whileWords("parities", parities, func() { addTerm(m.parity()) })
			m.While(m.label("products"), m.instructions, end, func() { addTerm(m.product()) })
		})
		return total.settle()
	}
}

func (m *machine) parity() (mask reg.Register, weight Mem) {
	term := m.Copy(m.instructions)
	mask = m.Load(8, m.spinsAt(m.word(2)))
	m.XorWord(m.spinsAt(m.word(3)), mask)
	m.skip(4)
	m.whileWords("variables", m.Load(4, at(term, 4)), func() {
		m.XorWord(m.spinsAt(m.word(0)), mask)
		m.skip(1)
	})
	return mask, at(term, 0)
}

func (m *machine) product() (mask reg.Register, weight Mem) {
	literal := func(place int) reg.Register {
		holds := m.LoadSigned(m.word(place + 1))
		m.XorWord(m.spinsAt(m.word(place)), holds)
		return holds
	}
	term := m.Copy(m.instructions)
	mask = literal(2)
	m.AndWord(literal(4), mask)
	m.skip(6)
	m.whileWords("literals", m.Load(4, at(term, 4)), func() {
		m.AndWord(literal(0), mask)
		m.skip(2)
	})
	return mask, at(term, 0)
}

// inBytes adds a 16-bit base and groups that each fit in 8 bits.
func inBytes(groups layout) layout {
	return func(m *machine, _ int) func() lanes {
		group := groups(m, 1)
		return func() lanes {
			fields, words := m.eachVector(2, func(int) vector { return m.Broadcast(4, m.word(0)) }), m.Load(4, m.word(1))
			m.skip(2)
			m.whileWords("groups", words, func() {
				for i, bytes := range group() {
					for half, part := range m.widen(1, bytes) {
						m.Add(2, part, fields[2*i+half], fields[2*i+half])
					}
				}
			})
			return fields
		}
	}
}

// highThenLow adds the two groups of the long format.
func highThenLow(m *machine, width int) func() lanes {
	group, stored := maskedGroups(m, width), build.AllocLocal(64*width)
	shift, ceiling, floor := m.parameter(lowBits), m.parameter(highCeiling), m.parameter(highFloor)
	return func() lanes {
		high := group()
		m.lowerAll(4, ceiling, high)
		m.raiseAll(4, floor, high)
		m.shiftDwordsLeft(shift(), high)
		m.StoreVectors(high, stored)
		low := group()
		for i, v := range low {
			m.Add(4, stored.Offset(i*m.Bytes), v, v)
		}
		return low
	}
}

func (m *machine) sum() {
	m.begin("sum", "func(instructions []int32, spins []uint64, sums *[64]int32)", 4)
	total := maskedGroups(m, 4)()
	m.StoreVectors(total, at(m.Argument("sums"), 0))
	m.finish()
}
