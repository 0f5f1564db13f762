// Command gen writes the AVX-512 and AVX2 versions of the function forward of package subgraph.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const rowBytes, firstLinkRow = 128, 2

func main() {
	ConstraintExpr("!noasm")
	forward(avx512{})
	forward(avx2{})
	Generate()
}

// machine holds the registers of a running program.
type machine struct {
	isa
	instructions, spins, noise, rows, decisions reg.Register

	zero                        reg.VecVirtual
	nearness, curvature, spread Op
	mask                        Mem // room for one
}

func at(base reg.Register, offset int) Mem { return Mem{Base: base, Disp: offset} }

func count(from Mem) reg.GPVirtual {
	r := GP64()
	MOVL(from, r.As32())
	return r
}

func (m *machine) eachVector(emit func(i, offset int)) {
	for i := range rowBytes / m.bytes() {
		emit(i, i*m.bytes())
	}
}

func (m *machine) newRow(fill func(offset int, v reg.VecVirtual)) (row []reg.VecVirtual) {
	m.eachVector(func(i, offset int) {
		row = append(row, m.vector())
		fill(offset, row[i])
	})
	return row
}

func forward(set isa) {
	TEXT("forward"+set.suffix(), 0,
		"func(instructions []int32, spins []uint64, noise []uint64, rows [][64]int16, decisions []uint64, nearness int32, curvature int32, spread int32)")
	Pragma("noescape")
	base := func(name string) reg.Register { return Load(Param(name).Base(), GP64()) }
	words := func(name string) reg.VecVirtual {
		lowest, v := XMM(), set.vector()
		VMOVD(Load(Param(name), GP32()), lowest)
		VPBROADCASTW(lowest, v)
		return v
	}
	m := &machine{
		isa: set, instructions: base("instructions"), spins: base("spins"), noise: base("noise"), rows: base("rows"), decisions: base("decisions"),
		zero: set.vector(), nearness: words("nearness"), curvature: set.keep(words("curvature")), spread: set.keep(words("spread")),
		mask: AllocLocal(8),
	}
	end := Load(Param("instructions").Len(), GP64())
	LEAQ(Mem{Base: m.instructions, Index: end, Scale: 4}, end)
	set.xor(m.zero, m.zero, m.zero)

	Label("bucket")
	entries, children, links := count(at(m.instructions, 0)), count(at(m.instructions, 4)), count(at(m.instructions, 8))
	ADDQ(U8(12), m.instructions)
	thresholds, cost := m.thresholds(), m.sumBonds("others")
	m.addLinks(links, cost)
	CMPQ(children, U8(2))
	JE(LabelRef("two"))
	JA(LabelRef("many"))
	for i, label := range []string{"one", "two", "many"} {
		Label(label)
		m.entry(cost, thresholds, min(i+1, 2), children, label == "many")
		DECQ(entries)
		JNE(LabelRef(label))
		JMP(LabelRef("next"))
	}
	Label("next")
	CMPQ(m.instructions, end)
	JB(LabelRef("bucket"))
	VZEROUPPER()
	RET()
}

// thresholds emits a logistic number for each lane. Each 32 bits of noise serve two lanes.
func (m *machine) thresholds() (row []Op) {
	ones, lowHalf, lowestBits := m.vector(), m.vector(), m.vector()
	m.ones(ones)
	VPSRLD(U8(16), ones, lowHalf)
	VPSRLW(U8(15), ones, lowestBits)
	m.eachVector(func(_, offset int) {
		high, highRest, low, lowRest := m.vector(), m.vector(), m.vector(), m.vector()
		m.or(at(m.noise, offset), lowestBits, high)
		VPSUBW(high, m.zero, highRest)
		m.and(high, lowHalf, low)
		m.and(highRest, lowHalf, lowRest)
		VPSRLD(U8(16), high, high)
		VPSRLD(U8(16), highRest, highRest)
		for _, v := range []reg.VecVirtual{high, highRest, low, lowRest} {
			VCVTDQ2PS(v, v)
		}
		VPSUBD(highRest, high, high)
		VPSUBD(lowRest, low, low)
		VPSRAD(U8(12), high, high)
		VPSLLD(U8(16), high, high)
		VPSRAD(U8(12), low, low)
		m.and(low, lowHalf, low)
		m.or(low, high, high)
		VPMULHW(m.spread, high, high)
		row = append(row, m.keep(high))
	})
	ADDQ(U32(rowBytes), m.noise)
	return row
}

// sumBonds emits one sum, and leaves the instruction pointer after it.
func (m *machine) sumBonds(label string) []reg.VecVirtual {
	sum, bonds := m.newRow(func(_ int, v reg.VecVirtual) { VPBROADCASTD(at(m.instructions, 0), v) }), count(at(m.instructions, 4))
	ADDQ(U8(8), m.instructions)
	repeat(label, bonds, func() {
		weight, differ := m.vector(), GP64()
		MOVQ(Mem{Base: m.spins, Index: count(at(m.instructions, 0)), Scale: 8}, differ)
		XORQ(Mem{Base: m.spins, Index: count(at(m.instructions, 4)), Scale: 8}, differ)
		MOVQ(differ, m.mask)
		VPBROADCASTD(at(m.instructions, 8), weight)
		m.addWhere(sum, m.mask, weight)
		ADDQ(U8(12), m.instructions)
	})
	return sum
}

// repeat emits a loop that uses up a count, which may be 0.
func repeat(label string, count reg.GPVirtual, body func()) {
	TESTQ(count, count)
	JE(LabelRef(label + "_done"))
	Label(label)
	body()
	DECQ(count)
	JNE(LabelRef(label))
	Label(label + "_done")
}

func (m *machine) addLinks(links reg.GPVirtual, cost []reg.VecVirtual) {
	steps := GP64()
	LEAQ(at(m.rows, firstLinkRow*rowBytes), steps)
	repeat("link", links, func() {
		sum := m.sumBonds("linked")
		m.eachVector(func(i, offset int) {
			VPADDW(sum[i], cost[i], cost[i])
			VPADDW(sum[i], sum[i], sum[i])
			m.move(sum[i], at(steps, offset))
			VPSUBW(sum[i], m.zero, sum[i])
			m.move(sum[i], at(steps, rowBytes+offset))
		})
		ADDQ(U32(2*rowBytes), steps)
	})
}

// entry emits one row of a table and its decisions. So many children are unrolled, and with more a loop takes the rest.
func (m *machine) entry(cost []reg.VecVirtual, thresholds []Op, unrolled int, children reg.GPVirtual, more bool) {
	result, step, child := count(at(m.instructions, 0)), count(at(m.instructions, 4)), count(at(m.instructions, 8))
	ofRow := func(row reg.Register, offset int) Mem { return Mem{Base: m.rows, Index: row, Scale: 1, Disp: offset} }
	ofChild := func(offset int) Mem { return ofRow(child, offset) }
	m.eachVector(func(i, offset int) { VPADDW(ofRow(step, offset), cost[i], cost[i]) })
	kept := m.newRow(func(offset int, v reg.VecVirtual) { m.move(ofChild(offset), v) })
	flipped := m.newRow(func(offset int, v reg.VecVirtual) { VPADDW(ofChild(rowBytes+offset), cost[offset/m.bytes()], v) })
	addChild := func(from Mem) {
		child = count(from)
		m.eachVector(func(i, offset int) {
			VPADDW(ofChild(offset), kept[i], kept[i])
			VPADDW(ofChild(rowBytes+offset), flipped[i], flipped[i])
		})
	}
	for i := 1; i < unrolled; i++ {
		addChild(at(m.instructions, 8+4*i))
	}
	ADDQ(U8(8+4*unrolled), m.instructions)
	if more {
		left := GP64()
		LEAQ(at(children, -unrolled), left)
		Label("child")
		addChild(at(m.instructions, 0))
		ADDQ(U8(4), m.instructions)
		DECQ(left)
		JNE(LabelRef("child"))
	}
	m.eachVector(func(i, offset int) {
		difference, near, other := flipped[i], m.vector(), m.vector()
		VPSUBW(kept[i], difference, difference)
		VPMINSW(m.zero, difference, other)
		VPADDW(other, kept[i], kept[i])
		VPABSW(difference, near)
		VPSUBUSW(near, m.nearness, near)
		VPMULLW(m.curvature, near, other)
		VPMULHUW(other, near, near)
		VPSUBW(near, kept[i], kept[i])
		m.move(kept[i], ofRow(result, offset))
	})
	m.storeAbove(flipped, thresholds, at(m.decisions, 0))
	ADDQ(U8(8), m.decisions)
}
