package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Byte offsets in annealer.acceptance.
const (
	maxCost = 4 * iota
	lift
	slope
	curve0
	curve1
	curve2
	mostNegative
	narrowing
	lowBits
	highCeiling
	highFloor
	tierSize
	tableHigh
	tableLow = tableHigh + 48
)

func (m *machine) parameter(offset int) func() vector { return m.constant(at(m.accept, offset)) }

// tableMove looks probabilities up in tiers of 16 costs. A look-up below its tier gives zero,
// and one above it wraps round, so each tier holds its difference from the one before.
func tableMove(tiers int) move {
	return func(m *machine) func(own Mem) reg.GPVirtual {
		zero, limit, sixteen := zeros(m), m.parameter(maxCost), m.parameter(tierSize)
		var high, low []func() vector
		for tier := range tiers {
			high, low = append(high, m.table(at(m.accept, tableHigh+16*tier))), append(low, m.table(at(m.accept, tableLow+16*tier)))
		}
		lookUp := func(table func() vector, cost, earlier vector) vector {
			v := m.vector()
			if VPSHUFB(cost, table(), v); earlier != nil {
				m.xor(earlier, v, v)
			}
			return v
		}
		return func(own Mem) reg.GPVirtual {
			costs := m.group(1)
			m.negateWhere(1, costs, own, zero)
			highs, lows := make(lanes, len(costs)), make(lanes, len(costs))
			for i, cost := range costs {
				VPMAXSB(zero, cost, cost)
				VPMINSB(limit(), cost, cost)
				for tier := range tiers {
					if tier > 0 {
						VPSUBB(sixteen(), cost, cost)
					}
					highs[i], lows[i] = lookUp(high[tier], cost, highs[i]), lookUp(low[tier], cost, lows[i])
				}
			}
			return m.bytePairsBelow(at(m.noise, 0), m.low, highs, lows)
		}
	}
}

// curve returns the emitter that accepts 16-bit fields with a probability computed in fixed point.
func (m *machine) curve() func(fields lanes, own Mem) reg.GPVirtual {
	zero := zeros(m)
	limit, lifted, sloped := m.parameter(maxCost), m.parameter(lift), m.parameter(slope)
	c0, c1, c2 := m.parameter(curve0), m.parameter(curve1), m.parameter(curve2)
	return func(costs lanes, own Mem) reg.GPVirtual {
		m.negateWhere(2, costs, own, zero)
		for _, x := range costs {
			VPMAXSW(zero, x, x)
			VPMINSW(limit(), x, x)
			VPMULLW(lifted(), x, x)
			VPMULHUW(sloped(), x, x)
			whole, drop := m.vector(), m.vector()
			VPSRLW(U8(10), x, whole)
			VPSLLW(U8(6), x, x)
			VPMULHUW(c2(), x, drop)
			VPSUBW(drop, c1(), drop)
			VPMULHUW(drop, x, drop)
			VPSUBW(drop, c0(), x)
			m.shiftWords(whole, x)
		}
		uniform := newLanes(m, 2, func(i int) vector {
			v, part := m.vector(), i%len(m.low)
			[]func(...Op){VPUNPCKLBW, VPUNPCKHBW}[i/len(m.low)](at(m.noise, part*m.bytes()), m.low[part], v)
			VPSRLW(U8(1), v, v)
			return v
		})
		return m.wordsBelow(uniform, costs)
	}
}

// byteGroups emits the sum of a 16-bit base and of groups that each fit in 8 bits.
func (m *machine) byteGroups(group func() lanes) lanes {
	fields := newLanes(m, 2, func(int) vector { return broadcast(m, at(m.instructions, 0)) })
	words := loadCount(at(m.instructions, 4))
	ADDQ(U8(8), m.instructions)
	whileWords("groups", m.instructions, words, func() {
		for i, part := range m.widen(group()) {
			VPADDW(part, fields[i], fields[i])
		}
	})
	return fields
}

func bytesMove(m *machine) func(own Mem) reg.GPVirtual {
	accept := m.curve()
	return func(own Mem) reg.GPVirtual { return accept(m.byteGroups(func() lanes { return m.group(1) }), own) }
}

// quadGroup emits the sum of one group of quads, each looked up by the lanes' nibbles.
func (m *machine) quadGroup() lanes {
	total := newLanes(m, 1, func(int) vector { return broadcast(m, at(m.instructions, 0)) })
	words := loadCount(at(m.instructions, 4))
	ADDQ(U8(8), m.instructions)
	whileWords("quads", m.instructions, words, func() {
		nibbles, sums := indexed(m.nibbles, loadCount(at(m.instructions, 0))), m.table(at(m.instructions, 4))()
		for i, v := range total {
			term := m.vector()
			VPSHUFB(nibbles.Offset(i*m.bytes()), sums, term)
			VPADDB(term, v, v)
		}
		ADDQ(U8(20), m.instructions)
	})
	return total
}

func quadsMove(m *machine) func(own Mem) reg.GPVirtual {
	m.nibbles = sliceBase("nibbles")
	accept := m.curve()
	return func(own Mem) reg.GPVirtual {
		flips := accept(m.byteGroups(m.quadGroup), own)
		MOVQ(flips, m.mask)
		nibbles, changes := indexed(m.nibbles, loadCount(at(m.instructions, 0))), m.newSum(1, at(m.instructions, 4))
		m.addWhere(1, changes, m.mask, at(m.instructions, 8))
		m.settle(1, changes, at(m.instructions, 4))
		for i, v := range changes {
			m.xor(nibbles.Offset(i*m.bytes()), v, v)
			m.store(v, nibbles.Offset(i*m.bytes()))
		}
		ADDQ(U8(12), m.instructions)
		return flips
	}
}

func wordsMove(m *machine) func(own Mem) reg.GPVirtual {
	accept := m.curve()
	return func(own Mem) reg.GPVirtual { return accept(m.group(2), own) }
}

// wideCurve is curve for 32-bit fields.
func (m *machine) wideCurve() func(dwords lanes, own Mem) reg.GPVirtual {
	accept, shift, floor := m.curve(), m.parameter(narrowing), m.parameter(mostNegative)
	return func(dwords lanes, own Mem) reg.GPVirtual {
		for _, v := range dwords {
			VPSRAVD(shift(), v, v)
		}
		fields := m.narrow(dwords)
		for _, v := range fields {
			VPMAXSW(floor(), v, v) // −32768 has no negation
		}
		return accept(fields, own)
	}
}

func dwordsMove(m *machine) func(own Mem) reg.GPVirtual {
	accept := m.wideCurve()
	return func(own Mem) reg.GPVirtual { return accept(m.group(4), own) }
}

func longMove(m *machine) func(own Mem) reg.GPVirtual {
	accept, high := m.wideCurve(), AllocLocal(4*64)
	shift, ceiling, floor := m.parameter(lowBits), m.parameter(highCeiling), m.parameter(highFloor)
	return func(own Mem) reg.GPVirtual {
		for i, v := range m.group(4) {
			VPMINSD(ceiling(), v, v)
			VPMAXSD(floor(), v, v)
			VPSLLVD(shift(), v, v)
			m.store(v, high.Offset(i*m.bytes()))
		}
		dwords := m.group(4)
		for i, v := range dwords {
			VPADDD(high.Offset(i*m.bytes()), v, v)
		}
		return accept(dwords, own)
	}
}
