// Command gen writes the AVX-512, AVX2 and NEON versions of the function forward of package subgraph.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"fairenum/internal/kernelchoice/asm"
)

const rowBytes, firstLinkRow = 128, 2

type (
	vector = asm.Vector
	row    = []vector
)

var at = asm.At

func main() { asm.Write(forward) }

// machine holds the registers of a running program.
type machine struct {
	asm.Set
	instructions, spins, noise, rows, decisions reg.GPVirtual

	zero, nearness    vector
	curvature, spread Op
	mask              Mem // room for one
}

func (m *machine) rowVectors() int { return rowBytes / m.Bytes }

func (m *machine) operand(place int) reg.GPVirtual { return m.Load(4, at(m.instructions, 4*place)) }

func (m *machine) rowAt(place int) Mem { return m.Locate(asm.Indexed(m.rows, m.operand(place), 1)) }

// keep returns where a vector stays for long. Only AVX-512 has registers to spare.
func (m *machine) keep(v vector) Op {
	if m.Set == asm.AVX512 {
		return v
	}
	local := AllocLocal(m.Bytes)
	m.StoreVector(v, local)
	return local
}

func forward(set asm.Set) {
	set.Routine("forward",
		"func(instructions []int32, spins []uint64, noise []uint64, rows [][64]int16, decisions []uint64, nearness int, curvature int, spread int)")
	words := func(name string) vector { return set.BroadcastWord(2, set.Argument(name)) }
	m := &machine{
		Set: set, instructions: set.SliceBase("instructions"), spins: set.SliceBase("spins"), noise: set.SliceBase("noise"),
		rows: set.SliceBase("rows"), decisions: set.SliceBase("decisions"), zero: set.Zeros(), nearness: words("nearness"), mask: AllocLocal(16),
	}
	m.curvature, m.spread = words("curvature"), m.keep(words("spread"))
	if set == asm.AVX2 {
		m.curvature = m.keep(m.curvature.(vector))
	}
	set.Repeat("bucket", m.instructions, set.SliceEnd("instructions", m.instructions, 4), m.bucket)
	set.Return()
}

func (m *machine) bucket() {
	lastDecision, children, links := m.Address(asm.Indexed(m.decisions, m.operand(0), 8)), m.operand(1), m.operand(2)
	m.Advance(m.instructions, 12)
	thresholds, cost := m.thresholds(), m.sumBonds("others")
	m.addLinks(links, cost)

	m.JumpIfBelow(children, m.Constant(2), "one")
	m.JumpIfBelow(children, m.Constant(3), "two")
	m.Repeat("many", m.decisions, lastDecision, func() { m.entry(cost, thresholds, 2, children) })
	m.Jump("next")
	m.Repeat("two", m.decisions, lastDecision, func() { m.entry(cost, thresholds, 2, nil) })
	m.Jump("next")
	m.Repeat("one", m.decisions, lastDecision, func() { m.entry(cost, thresholds, 1, nil) })
	Label("next")
}

// thresholds emits a logistic number for each lane. Each 32 bits of noise serve two lanes.
func (m *machine) thresholds() (thresholds []Op) {
	ones, lowHalves, lowestBits := m.Ones(), m.Vector(), m.Vector()
	m.ShiftRight(4, 16, ones, lowHalves)
	m.ShiftRight(2, 15, ones, lowestBits)
	toFloat := m.floatConverter()
	for i := range m.rowVectors() {
		high, highRest, low, lowRest := m.Vector(), m.Vector(), m.Vector(), m.Vector()
		m.Or(at(m.noise, i*m.Bytes), lowestBits, high)
		m.Subtract(2, high, m.zero, highRest)
		m.And(high, lowHalves, low)
		m.And(highRest, lowHalves, lowRest)
		m.ShiftRight(4, 16, high, high)
		m.ShiftRight(4, 16, highRest, highRest)
		for _, v := range []vector{high, highRest, low, lowRest} {
			toFloat(v)
		}
		m.Subtract(4, highRest, high, high)
		m.Subtract(4, lowRest, low, low)
		m.ShiftLeft(4, 4, high, high)
		m.AndNot(high, lowHalves, high)
		m.ShiftRight(4, 12, low, low)
		m.And(lowHalves, low, low)
		m.Or(low, high, high)
		m.multiplyHigh(m.spread, high)
		thresholds = append(thresholds, m.keep(high))
	}
	m.Advance(m.noise, rowBytes)
	return thresholds
}

// sumBonds emits one sum, and leaves the instruction pointer after it.
func (m *machine) sumBonds(label string) (sum row) {
	for range m.rowVectors() {
		sum = append(sum, m.Broadcast(4, at(m.instructions, 0)))
	}
	words, addWhere := m.operand(1), m.maskedAdder()
	m.Advance(m.instructions, 8)
	m.While(label, m.instructions, m.Address(asm.Indexed(m.instructions, words, 4)), func() {
		differ := m.Load(8, asm.Indexed(m.spins, m.operand(0), 8))
		m.XorWord(asm.Indexed(m.spins, m.operand(1), 8), differ)
		m.Store(differ, m.mask)
		addWhere(sum, m.Broadcast(4, at(m.instructions, 8)))
		m.Advance(m.instructions, 12)
	})
	return sum
}

func (m *machine) addLinks(links reg.GPVirtual, cost row) {
	steps := m.Address(at(m.rows, firstLinkRow*rowBytes))
	m.MultiplyWord(m.Constant(2*rowBytes), links)
	m.AddWord(steps, links)
	m.While("link", steps, links, func() {
		sum := m.sumBonds("linked")
		for i, v := range sum {
			m.Add(2, v, cost[i], cost[i])
			m.Add(2, v, v, v)
		}
		m.StoreVectors(sum, at(steps, 0))
		for _, v := range sum {
			m.Subtract(2, v, m.zero, v)
		}
		m.StoreVectors(sum, at(steps, rowBytes))
		m.Advance(steps, 2*rowBytes)
	})
}

// addRow adds a row in memory, two vectors at a time, which is how NEON loads them.
func (m *machine) addRow(from Mem, a, to row) {
	for i := 0; i < len(to); i += 2 {
		for j, operand := range m.Operands(from.Offset(i*m.Bytes), 2) {
			m.Add(2, operand, a[i+j], to[i+j])
		}
	}
}

// entry emits one row of a table and its decisions. So many children are unrolled. If their number is given, a loop takes the rest.
func (m *machine) entry(cost row, thresholds []Op, unrolled int, children reg.GPVirtual) {
	result, first := m.rowAt(0), m.rowAt(2)
	m.addRow(m.rowAt(1), cost, cost)
	kept, flipped := m.LoadVectors(first, len(cost)), make(row, len(cost))
	for i := range flipped {
		flipped[i] = m.Vector()
	}
	m.addRow(first.Offset(rowBytes), cost, flipped)
	addChild := func(child Mem) {
		m.addRow(child, kept, kept)
		m.addRow(child.Offset(rowBytes), flipped, flipped)
	}
	for i := 1; i < unrolled; i++ {
		addChild(m.rowAt(2 + i))
	}
	m.Advance(m.instructions, 4*(2+unrolled))
	if children != nil {
		m.Repeat("child", m.instructions, m.Address(asm.Indexed(m.instructions, children, 4).Offset(-4*unrolled)), func() {
			addChild(m.rowAt(0))
			m.Advance(m.instructions, 4)
		})
	}
	for i, difference := range flipped {
		m.Subtract(2, kept[i], difference, difference)
		m.addFreeEnergy(difference, kept[i])
	}
	m.StoreVectors(kept, result)
	m.storeAbove(flipped, thresholds, at(m.decisions, 0))
	m.Advance(m.decisions, 8)
}
