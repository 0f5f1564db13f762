package main

import (
	"github.com/mmcloughlin/avo/reg"

	"fairenum/internal/kernelchoice/asm"
)

type vector = asm.Vector

// lanes holds one number for each of 64 replicas, in as many vectors as that takes.
type lanes []vector

// source gives a constant inside a loop: the register that holds it, or one that it is loaded into afresh.
type source func() vector

// isa is what the instruction sets do in ways of their own. A width is the size of a lane in bytes,
// and a mask is 64 bits in memory, one for each lane. Methods that return a function or masks are
// called before a loop, and their results inside it.
type isa interface {
	// spareVectors returns how many constants stay in registers beside sums of this width.
	spareVectors(width int) int

	orAnd(a, b, to vector)              // to |= a & b
	majority(a vector, b Op, to vector) // to = the majority of a, b and to
	addBits(sum, carry vector, b Op)    // adds the bits of all three
	rotate(bits int, from, to vector)   // left, in lanes of 8 bytes

	masks(width int) masks
	widen(width int, v vector) [2]vector // to lanes of twice the width, with sign
	narrow(dwords lanes) lanes           // to words, with saturation
	shiftDwordsLeft(counts vector, values lanes)
	shiftDwordsRight(counts vector, values lanes) // with sign
	newPairSum() pairSum

	// thresholds looks up the high and low byte of each cost's probability, in so many tiers of 16 costs.
	thresholds(tiers int) func(costs lanes) (highs, lows lanes)

	// These work on words. A fraction is the low 10 bits of an exponent, in the form that
	// timesFraction takes, and the values that are multiplied by it or halved are below 2^15.
	multiplyHigh(factor, v vector)
	fractionOf(exponent vector)
	timesFraction(fraction, values, to vector)
	halvings() func(counts, values lanes)

	// These return the mask of a < b, and may overwrite b.
	wordsBelow() func(a, b lanes) reg.GPVirtual
	bytePairsBelow() func(aHigh Mem, aLow, bHigh, bLow lanes) reg.GPVirtual
}

// masks applies masks to lanes of one width.
type masks interface {
	// newSum returns a sum that takes any number of terms and is then settled. Its base may be the zero Mem, for none.
	newSum(base Mem) maskedSum
	where(mask Mem, values vector) lanes // and zero elsewhere; for bytes, and it may overwrite values
	negateWhere(mask Mem, values lanes)
}

type maskedSum struct {
	addWhere func(mask Mem, weights vector)
	settle   func() lanes
}

// pairSum adds up words that come as a low and a high byte, for one vector of those at a time.
type pairSum struct {
	add   func(i int, low, high vector)
	words func() lanes
}

func held(v vector) source { return func() vector { return v } }

func loadAll(sources []source) (vectors []vector) {
	for _, source := range sources {
		vectors = append(vectors, source())
	}
	return vectors
}

// eachVector returns lanes of the given width, one vector after another.
func (m *machine) eachVector(width int, next func(i int) vector) lanes {
	values := make(lanes, 64*width/m.Bytes)
	for i := range values {
		values[i] = next(i)
	}
	return values
}

func (m *machine) zeroLanes(width int) lanes {
	return m.eachVector(width, func(int) vector { return m.Zeros() })
}

// perWord is how many vectors hold a byte for each lane of a word of spins.
func (m *machine) perWord() int { return 64 / m.Bytes }
