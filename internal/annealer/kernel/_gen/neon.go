package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"

	"fairenum/internal/kernelchoice/asm"
)

// neon has 32 vectors of 16 bytes, and reads none from memory but by a load.
type neon struct{ *machine }

var emit = asm.ARM64

func (neon) spareVectors(width int) int { return map[int]int{1: 8, 2: 4, 4: 0}[width] }

func (s neon) orAnd(a, b, to vector) { emit("VBIT %r.B16, %r.B16, %m.B16", a, b, to) }

func (s neon) majority(a vector, b Op, to vector) {
	differing := s.Vector()
	s.Xor(b, to, differing)
	emit("VBIT %r.B16, %r.B16, %m.B16", differing, a, to)
}

func (s neon) addBits(sum, carry vector, b Op) {
	differing := s.Vector()
	s.Xor(b, carry, differing)
	emit("VBIT %r.B16, %r.B16, %m.B16", differing, sum, carry)
	s.Xor(differing, sum, sum)
}

func (s neon) rotate(bits int, from, to vector) {
	s.ShiftLeft(8, bits, from, to)
	emit(fmt.Sprintf("VSRI $%d, %%r.D2, %%m.D2", 64-bits), from, to)
}

func (s neon) widen(width int, v vector) [2]vector {
	low, high := s.Vector(), s.Vector()
	emit(asm.Arranged("VSXTL %r."+map[int]string{1: "B8", 2: "H4"}[width]+", %w.T", 2*width), v, low)
	emit(asm.Arranged(asm.Arranged("VSXTL2 %r.T", width)+", %w.T", 2*width), v, high)
	return [2]vector{low, high}
}

func (s neon) narrow(dwords lanes) lanes {
	return s.eachVector(2, func(i int) vector {
		words := s.Vector()
		emit("VSQXTN %r.S4, %w.H4", dwords[2*i], words)
		emit("VSQXTN2 %r.S4, %m.H8", dwords[2*i+1], words)
		return words
	})
}

func (neon) shiftDwordsLeft(counts vector, values lanes) {
	for _, v := range values {
		emit("VSSHL %r.S4, %r.S4, %w.S4", counts, v, v)
	}
}

func (s neon) shiftDwordsRight(counts vector, values lanes) {
	negated := s.Vector()
	emit("VNEG %r.S4, %w.S4", counts, negated)
	s.shiftDwordsLeft(negated, values)
}

func (s neon) newPairSum() pairSum {
	words, highs := s.zeroLanes(2), s.zeroLanes(1)
	return pairSum{
		add: func(i int, low, high vector) {
			s.Add(1, high, highs[i], highs[i])
			emit("VUADDW %r.B8, %r.H8, %w.H8", low, words[2*i], words[2*i])
			emit("VUADDW2 %r.B16, %r.H8, %w.H8", low, words[2*i+1], words[2*i+1])
		},
		words: func() lanes {
			zero := s.Zeros()
			for i, v := range words {
				s.Add(2, s.Interleave(1, i%2, highs[i/2], zero), v, v)
			}
			return words
		},
	}
}

// thresholds looks into all tiers at once, which takes consecutive registers. It first undoes the tiers' differences.
func (s neon) thresholds(tiers int) func(costs lanes) (highs, lows lanes) {
	registers := [2][]Op{{reg.X26, reg.X27, reg.X28}, {reg.X29, reg.X30, reg.X31}}
	for part, offset := range []int{tableHigh, tableLow} {
		earlier := Op(s.Zeros())
		for tier, register := range registers[part][:tiers] {
			s.Xor(at(s.accept, offset+16*tier), earlier, register)
			earlier = register
		}
	}
	template := "VTBL %r.B16, [" + "%r.B16, %r.B16, %r.B16"[:8*tiers-2] + "], %w.B16"
	lookUp := func(costs lanes, table []Op) lanes {
		return s.eachVector(1, func(i int) vector {
			entry := s.Vector()
			emit(template, append(append([]Op{costs[i]}, table[:tiers]...), entry)...)
			return entry
		})
	}
	return func(costs lanes) (highs, lows lanes) { return lookUp(costs, registers[0]), lookUp(costs, registers[1]) }
}

func (s neon) multiplyHigh(factor, v vector) {
	low, high := s.Vector(), s.Vector()
	emit("VUMULL %r.H4, %r.H4, %w.S4", factor, v, low)
	emit("VUMULL2 %r.H8, %r.H8, %w.S4", factor, v, high)
	emit("VUZP2 %r.H8, %r.H8, %w.H8", high, low, v)
}

// fractionOf keeps 15 bits, since the one multiplication with a high half has a sign and doubles.
func (s neon) fractionOf(exponent vector) {
	s.ShiftLeft(2, 6, exponent, exponent)
	s.ShiftRight(2, 1, exponent, exponent)
}

func (neon) timesFraction(fraction, values, to vector) {
	emit("VSQDMULH %r.H8, %r.H8, %w.H8", fraction, values, to)
}

func (neon) halvings() func(counts, values lanes) {
	return func(counts, values lanes) {
		for i, v := range values {
			emit("VNEG %r.H8, %w.H8", counts[i], counts[i])
			emit("VUSHL %r.H8, %r.H8, %w.H8", counts[i], v, v)
		}
	}
}

// gather returns the emitter that turns chosen bytes into a mask, by adding up their own bits in pairs.
func (s neon) gather() func(chosen lanes) reg.GPVirtual {
	ownBits := s.laneBits(1, 0)
	return func(chosen lanes) reg.GPVirtual {
		bits, mask := ownBits(), build.GP64()
		for _, v := range chosen {
			s.And(bits, v, v)
		}
		for _, pair := range [][2]int{{0, 1}, {2, 3}, {0, 2}, {0, 0}} {
			emit("VADDP %r.B16, %r.B16, %w.B16", chosen[pair[1]], chosen[pair[0]], chosen[pair[0]])
		}
		emit("FMOVD F%r, %w", chosen[0], mask)
		return mask
	}
}

func (s neon) wordsBelow() func(a, b lanes) reg.GPVirtual {
	gather := s.gather()
	return func(a, b lanes) reg.GPVirtual {
		for i, v := range b {
			s.Above(2, a[i], v, v)
		}
		return gather(s.eachVector(1, func(i int) vector {
			emit("VUZP1 %r.B16, %r.B16, %w.B16", b[2*i+1], b[2*i], b[2*i])
			return b[2*i]
		}))
	}
}

func (s neon) bytePairsBelow() func(aHigh Mem, aLow, bHigh, bLow lanes) reg.GPVirtual {
	gather := s.gather()
	return func(aHigh Mem, aLow, bHigh, bLow lanes) reg.GPVirtual {
		return gather(s.comparePairs(aHigh, aLow, bHigh, bLow))
	}
}
