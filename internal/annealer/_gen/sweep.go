package main

import (
	"strconv"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// machine holds the registers of a running program.
type machine struct {
	isa
	instructions, spins, noise reg.Register
	accept, nibbles            reg.Register
	low                        lanes // the low byte of each lane's uniform number
	mask                       Mem   // room for one
	groups                     int   // emitted so far, to keep their labels apart
	detours                    []func()
}

// A move emits its constants, and returns the emitter of the loop body. That leaves the instruction pointer at
// the next move and returns the mask of lanes that accept; own is the moved variable's mask.
type move func(m *machine) func(own Mem) reg.GPVirtual

func sweep(set isa, name string, prepare move) {
	routine(set, "sweep"+name, "func(instructions []int32, spins []uint64, noise []uint64, nibbles []uint64, accept *[36]uint32)")
	m := &machine{
		isa: set, instructions: sliceBase("instructions"), spins: sliceBase("spins"), noise: sliceBase("noise"),
		accept: Load(Param("accept"), GP64()), mask: AllocLocal(8),
	}
	end := sliceEnd("instructions", m.instructions, 4)
	var steps []Op
	m.low = newLanes(set, 1, func(i int) vector {
		steps = append(steps, set.keep(at(m.noise, 64+i*set.bytes())))
		return set.load(at(m.noise, i*set.bytes()))
	})
	ADDQ(U32(128), m.noise)
	decide := prepare(m)
	while("move", m.instructions, end, func() {
		own, swap := indexed(m.spins, loadCount(at(m.instructions, 0))), loadCount(at(m.instructions, 4))
		ADDQ(U8(8), m.instructions)
		flips := decide(own)
		m.unlessZero("swap", swap, func() { m.flipPartner(swap, own, flips) })
		XORQ(flips, own)
		for i, v := range m.low {
			VPADDB(steps[i], v, v)
		}
		ADDQ(U8(64), m.noise)
	})
	m.finish()
}

// unlessZero emits rare after the routine's end, so that the common path takes no branch.
func (m *machine) unlessZero(label string, count reg.GPVirtual, rare func()) {
	TESTQ(count, count)
	JNE(LabelRef(label + "_detour"))
	Label(label + "_back")
	m.detours = append(m.detours, func() {
		Label(label + "_detour")
		rare()
		JMP(LabelRef(label + "_back"))
	})
}

func (m *machine) finish() {
	finish()
	for _, detour := range m.detours {
		detour()
	}
}

// flipPartner keeps the flips where the swap applies, and makes them on the partner.
func (m *machine) flipPartner(swap reg.GPVirtual, own Mem, flips reg.GPVirtual) {
	eligible := GP64()
	MOVQ(swap, eligible)
	ANDQ(U8(1), eligible)
	NEGQ(eligible)
	SHRQ(U8(1), swap)
	partner := indexed(m.spins, swap).Offset(-8)
	XORQ(own, eligible)
	XORQ(partner, eligible)
	ANDQ(eligible, flips)
	XORQ(flips, partner)
}

// group emits the sum of one group of terms, and leaves the instruction pointer after it.
func (m *machine) group(width int) lanes {
	m.groups++
	suffix := strconv.Itoa(m.groups)
	header := GP64()
	MOVQ(m.instructions, header)
	total := m.newSum(width, at(header, 0))
	ADDQ(U8(12), m.instructions)
	whileWords("edges"+suffix, m.instructions, loadCount(at(header, 4)), func() {
		for edge := range 2 {
			m.addWhere(width, total, indexed(m.spins, loadCount(at(m.instructions, 8*edge))), at(m.instructions, 8*edge+4))
		}
		ADDQ(U8(16), m.instructions)
	})
	words := loadCount(at(header, 8))
	m.unlessZero("products"+suffix, words, func() {
		LEAQ(Mem{Base: m.instructions, Index: words, Scale: 4}, words)
		parities := loadCount(at(m.instructions, 0))
		ADDQ(U8(4), m.instructions)
		whileWords("parities"+suffix, m.instructions, parities, func() { m.addParity(width, total, suffix) })
		while("products"+suffix, m.instructions, words, func() { m.addProduct(width, total, suffix) })
	})
	m.settle(width, total, at(header, 0))
	return total
}

func (m *machine) addParity(width int, total lanes, suffix string) {
	term, mask := GP64(), GP64()
	MOVQ(m.instructions, term)
	MOVQ(indexed(m.spins, loadCount(at(term, 8))), mask)
	XORQ(indexed(m.spins, loadCount(at(term, 12))), mask)
	ADDQ(U8(16), m.instructions)
	whileWords("variables"+suffix, m.instructions, loadCount(at(term, 4)), func() {
		XORQ(indexed(m.spins, loadCount(at(m.instructions, 0))), mask)
		ADDQ(U8(4), m.instructions)
	})
	MOVQ(mask, m.mask)
	m.addWhere(width, total, m.mask, at(term, 0))
}

func (m *machine) addProduct(width int, total lanes, suffix string) {
	term := GP64()
	MOVQ(m.instructions, term)
	mask := m.literal(8)
	ANDQ(m.literal(16), mask)
	ADDQ(U8(24), m.instructions)
	whileWords("literals"+suffix, m.instructions, loadCount(at(term, 4)), func() {
		ANDQ(m.literal(0), mask)
		ADDQ(U8(8), m.instructions)
	})
	MOVQ(mask, m.mask)
	m.addWhere(width, total, m.mask, at(term, 0))
}

func (m *machine) literal(offset int) reg.GPVirtual {
	mask := GP64()
	MOVLQSX(at(m.instructions, offset+4), mask)
	XORQ(indexed(m.spins, loadCount(at(m.instructions, offset))), mask)
	return mask
}

func sum(set isa) {
	routine(set, "sum", "func(instructions []int32, spins []uint64, sums *[64]int32)")
	m := &machine{isa: set, instructions: sliceBase("instructions"), spins: sliceBase("spins"), mask: AllocLocal(8)}
	sums := Load(Param("sums"), GP64())
	for i, v := range m.group(4) {
		set.store(v, at(sums, i*set.bytes()))
	}
	m.finish()
}
