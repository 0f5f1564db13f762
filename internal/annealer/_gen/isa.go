package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type vector = reg.VecVirtual

// lanes holds one number for each of 64 replicas, in as many vectors as that takes.
type lanes []vector

// isa is what differs between the instruction sets. A width is the size of a lane in bytes,
// and a mask is 64 bits in memory, one for each lane.
type isa interface {
	suffix() string
	bytes() int
	vector() vector

	load(from Mem) vector
	store(v vector, to Mem)
	and(a, b Op, to vector)
	andNot(negated vector, b Op, to vector)
	or(a, b Op, to vector)
	xor(a, b Op, to vector)
	orAnd(a, b, to vector)              // to |= a & b
	majority(a vector, b Op, to vector) // to = the majority of a, b and to
	rotate(bits int, v vector)
	ones(v vector)

	// constant returns a source of the 32 bits at from in every lane, and table of its 16 bytes.
	// They are called before a loop, and their results inside it.
	constant(from Mem) func() vector
	table(from Mem) func() vector
	keep(from Mem) Op // copies a vector to where a loop reads it most cheaply

	// A sum starts as newSum, takes any number of addWhere, and is settled with the same base.
	newSum(width int, base Mem) lanes
	addWhere(width int, sum lanes, mask, weight Mem)
	settle(width int, sum lanes, base Mem)

	negateWhere(width int, values lanes, mask Mem, zero vector)
	widen(bytes lanes) lanes   // to words
	narrow(dwords lanes) lanes // to words, with saturation
	shiftWords(counts, values vector)

	// These return the mask of a < b, and may overwrite their operands but for aLow.
	wordsBelow(a, b lanes) reg.GPVirtual
	bytePairsBelow(aHigh Mem, aLow, bHigh, bLow lanes) reg.GPVirtual
}

func newLanes(set isa, width int, each func(i int) vector) lanes {
	values := make(lanes, 64*width/set.bytes())
	for i := range values {
		values[i] = each(i)
	}
	return values
}

func zeros(set isa) vector {
	v := set.vector()
	set.xor(v, v, v)
	return v
}

func broadcast(set isa, from Mem) vector {
	v := set.vector()
	VPBROADCASTD(from, v)
	return v
}

func held(v vector) func() vector { return func() vector { return v } }

// The instructions of each width, in Go's operand order.
var (
	add      = map[int]func(...Op){1: VPADDB, 2: VPADDW, 4: VPADDD}
	subtract = map[int]func(...Op){1: VPSUBB, 2: VPSUBW}
)
