package main

import (
	"strconv"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Byte offsets in annealer.acceptance.
const (
	tableHigh    = 0
	tableLow     = 16
	maxCost      = 32
	lift         = 36
	slope        = 40
	curve0       = 44
	curve1       = 48
	curve2       = 52
	mostNegative = 56
	narrowing    = 60
	lowBits      = 64
	highCeiling  = 68
	highFloor    = 72
)

// machine holds the registers of a running program.
type machine struct {
	isa
	code, spins, noise reg.Register
	accept             reg.Register
	product            Mem // the mask of the product in hand
	groups             int // emitted so far, to keep their labels apart
}

// A move emits its constants, and returns the emitter of the loop body. That leaves code at
// the next move and returns the mask of lanes that accept; own is the moved variable's mask.
type move func(m *machine) func(own Mem) reg.GPVirtual

func sweep(set isa, name string, prepare move) {
	routine(set, "sweep"+name, "func(code []int32, spins []uint64, noise []uint64, accept *[19]uint32)")
	m := &machine{
		isa: set, code: sliceBase("code"), spins: sliceBase("spins"), noise: sliceBase("noise"),
		accept: Load(Param("accept"), GP64()), product: AllocLocal(8),
	}
	end := sliceEnd("code", m.code, 4)
	decide := prepare(m)
	while("move", m.code, end, func() {
		header := GP64()
		MOVQ(m.code, header)
		own := indexed(m.spins, loadCount(at(header, 0)))
		ADDQ(U8(12), m.code)
		flips := decide(own)

		partner := indexed(m.spins, loadCount(at(header, 4)))
		first, second, eligible := GP64(), GP64(), GP64()
		MOVQ(own, first)
		MOVQ(partner, second)
		MOVLQSX(at(header, 8), eligible)
		XORQ(first, eligible)
		XORQ(second, eligible)
		ANDQ(eligible, flips)
		XORQ(flips, first)
		XORQ(flips, second)
		MOVQ(second, partner)
		MOVQ(first, own)
		ADDQ(U32(128), m.noise)
	})
	finish()
}

// group emits the sum of one group of terms, and leaves code after it.
func (m *machine) group(width int) lanes {
	m.groups++
	suffix := strconv.Itoa(m.groups)
	header := GP64()
	MOVQ(m.code, header)
	total := m.newSum(width, at(header, 0))
	ADDQ(U8(12), m.code)
	whileWords("edges"+suffix, m.code, loadCount(at(header, 4)), func() {
		for edge := range 2 {
			m.addWhere(width, total, indexed(m.spins, loadCount(at(m.code, 8*edge))), at(m.code, 8*edge+4))
		}
		ADDQ(U8(16), m.code)
	})
	whileWords("products"+suffix, m.code, loadCount(at(header, 8)), func() {
		term := GP64()
		MOVQ(m.code, term)
		mask := m.literal(8)
		ANDQ(m.literal(16), mask)
		ADDQ(U8(24), m.code)
		whileWords("literals"+suffix, m.code, loadCount(at(term, 4)), func() {
			ANDQ(m.literal(0), mask)
			ADDQ(U8(8), m.code)
		})
		MOVQ(mask, m.product)
		m.addWhere(width, total, m.product, at(term, 0))
	})
	m.settle(width, total, at(header, 0))
	return total
}

func (m *machine) literal(offset int) reg.GPVirtual {
	mask := GP64()
	MOVLQSX(at(m.code, offset+4), mask)
	XORQ(indexed(m.spins, loadCount(at(m.code, offset))), mask)
	return mask
}

func (m *machine) parameter(offset int) func() vector { return m.constant(at(m.accept, offset)) }

func tableMove(m *machine) func(own Mem) reg.GPVirtual {
	zero, limit := zeros(m), m.parameter(maxCost)
	high, low := m.table(at(m.accept, tableHigh)), m.table(at(m.accept, tableLow))
	return func(own Mem) reg.GPVirtual {
		costs := m.group(1)
		m.negateWhere(1, costs, own, zero)
		highs := newLanes(m, 1, func(i int) vector {
			cost, threshold := costs[i], m.vector()
			VPMAXSB(zero, cost, cost)
			VPMINSB(limit(), cost, cost)
			VPSHUFB(cost, high(), threshold)
			VPSHUFB(cost, low(), cost)
			return threshold
		})
		return m.bytePairsBelow(at(m.noise, 0), highs, costs)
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
			v := m.load(at(m.noise, i*m.bytes()))
			VPSRLW(U8(1), v, v)
			return v
		})
		return m.wordsBelow(uniform, costs)
	}
}

func bytesMove(m *machine) func(own Mem) reg.GPVirtual {
	accept := m.curve()
	return func(own Mem) reg.GPVirtual {
		fields := newLanes(m, 2, func(int) vector { return broadcast(m, at(m.code, 0)) })
		words := loadCount(at(m.code, 4))
		ADDQ(U8(8), m.code)
		whileWords("groups", m.code, words, func() {
			for i, part := range m.widen(m.group(1)) {
				VPADDW(part, fields[i], fields[i])
			}
		})
		return accept(fields, own)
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

func sum(set isa) {
	routine(set, "sum", "func(code []int32, spins []uint64, sums *[64]int32)")
	m := &machine{isa: set, code: sliceBase("code"), spins: sliceBase("spins"), product: AllocLocal(8)}
	sums := Load(Param("sums"), GP64())
	for i, v := range m.group(4) {
		set.store(v, at(sums, i*set.bytes()))
	}
	finish()
}
