package main

import (
	"github.com/mmcloughlin/avo/reg"

	"fairenum/internal/kernelchoice/asm"
)

const sweepSignature = "func(instructions []int32, spins []uint64, noise []uint64, nibbles []uint64, accept *[36]uint32)"

// A move asks for its constants, and returns the emitter of a loop's body. That leaves the instructions after
// the field and returns the mask of lanes that accept. own is the moved variable's mask, and low has the low
// byte of each lane's uniform number.
type move func(m *machine) func(own Mem, low lanes) reg.GPVirtual

func (m *machine) sweep(name string, width int, prepare move) {
	m.begin("sweep"+name, sweepSignature, width)
	end := m.SliceEnd("instructions", m.instructions, 4)
	m.noise, m.accept = m.SliceBase("noise"), m.Argument("accept")
	low := m.LoadVectors(at(m.noise, 0), m.perWord())
	m.Advance(m.noise, 128)
	decide := prepare(m)
	var toggle func(flips reg.Register)
	if m.nibbles != nil {
		toggle = m.nibbleToggler()
	}
	m.While("move", m.instructions, end, func() {
		own, swap := m.spinsAt(m.word(0)), reg.Register(nil)
		if toggle == nil {
			swap = m.Load(4, m.word(1))
		}
		m.skip(2)
		flips := decide(own, low)
		if toggle == nil {
			m.unlessZero("swap", swap, func() { m.flipPartner(swap, own, flips) })
		} else {
			toggle(flips)
		}
		m.XorWord(flips, own)
		m.walk(low, at(m.SliceBase("noise"), 64))
		m.Advance(m.noise, 64)
	})
	m.finish()
}

// walk takes the low bytes of the uniform numbers one step on.
func (m *machine) walk(low lanes, steps Mem) {
	for i, step := range m.Operands(steps, len(low)) {
		m.Add(1, step, low[i], low[i])
	}
}

// flipPartner keeps the flips where the swap applies, and makes them on the partner.
func (m *machine) flipPartner(swap reg.Register, own Mem, flips reg.Register) {
	eligible := m.TakeLowestBit(swap)
	partner := m.Locate(asm.Indexed(m.spins, swap, 8).Offset(-8))
	m.XorWord(own, eligible)
	m.XorWord(partner, eligible)
	m.AndWord(eligible, flips)
	m.XorWord(flips, partner)
}

func tableMove(tiers int, sums layout) move {
	return func(m *machine) func(Mem, lanes) reg.GPVirtual {
		field, masks, accept, zero := sums(m, 1), m.masks(1), m.table(tiers, true), m.repeated(1, 0)
		return func(own Mem, low lanes) reg.GPVirtual {
			costs := field()
			masks.negateWhere(own, costs)
			m.raiseAll(1, zero, costs)
			return accept(costs, at(m.noise, 0), low)
		}
	}
}

func wordsMove(sums layout) move {
	return func(m *machine) func(Mem, lanes) reg.GPVirtual {
		field, masks, accept, zero := sums(m, 2), m.masks(2), m.curve(), m.repeated(1, 0)
		return func(own Mem, low lanes) reg.GPVirtual {
			costs := field()
			masks.negateWhere(own, costs)
			m.raiseAll(2, zero, costs)
			return accept(costs, at(m.noise, 0), low)
		}
	}
}

// dwordsMove narrows 32-bit fields to 16 bits, and goes on as wordsMove does.
func dwordsMove(sums layout) move {
	return wordsMove(func(m *machine, _ int) func() lanes {
		field, shift, floor := sums(m, 4), m.parameter(narrowing), m.parameter(mostNegative)
		return func() lanes {
			dwords := field()
			m.shiftDwordsRight(shift(), dwords)
			words := m.narrow(dwords)
			m.raiseAll(2, floor, words) // −32768 has no negation
			return words
		}
	})
}
