package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// avx2 has no mask registers and only 16 vectors, so masks are spread over lanes by
// broadcasts, and constants stay in memory.
type avx2 struct {
	laneBit             map[int]Mem // by width: each lane holds its own bit of a broadcast mask
	byteOfLane          Mem         // shuffles four mask bytes out to eight lanes each
	halvings, bothBytes Mem
	lowEight, fifteen   Mem
}

func data(name string, byteAt func(i int) int) Mem {
	address := GLOBL(name, RODATA|NOPTR)
	for offset := 0; offset < 32; offset += 8 {
		var word uint64
		for i := range 8 {
			word |= uint64(byteAt(offset+i)&0xff) << (8 * i)
		}
		DATA(offset, U64(word))
	}
	return address
}

func newAVX2() *avx2 {
	return &avx2{
		laneBit: map[int]Mem{
			1: data("byteBits", func(i int) int { return 1 << (i % 8) }),
			2: data("wordBits", func(i int) int { return 1 << (i / 2) >> (8 * (i % 2)) }),
			4: data("dwordBits", func(i int) int { return 1 << (i / 4) >> (8 * (i % 4)) }),
		},
		byteOfLane: data("byteOfLane", func(i int) int { return i / 8 }),
		halvings:   data("halvings", func(i int) int { return 0x80 >> (i % 16) }),
		bothBytes:  data("bothBytes", func(int) int { return 1 }),
		fifteen:    data("fifteen", func(i int) int { return 15 * (1 - i%2) }),
		lowEight:   data("lowEight", func(i int) int { return 8 * (1 - i%2) }),
	}
}

var takeSign = map[int]func(Op, Op, Op){1: VPSIGNB, 2: VPSIGNW, 4: VPSIGND}

func (*avx2) suffix() string { return "AVX2" }
func (*avx2) bytes() int     { return 32 }
func (*avx2) vector() vector { return YMM() }

func (*avx2) load(from Mem) vector {
	v := YMM()
	VMOVDQU(from, v)
	return v
}

func (*avx2) store(v vector, to Mem)                 { VMOVDQU(v, to) }
func (*avx2) and(a, b Op, to vector)                 { VPAND(a, b, to) }
func (*avx2) andNot(negated vector, b Op, to vector) { VPANDN(b, negated, to) }
func (*avx2) or(a, b Op, to vector)                  { VPOR(a, b, to) }
func (*avx2) xor(a, b Op, to vector)                 { VPXOR(a, b, to) }
func (*avx2) ones(v vector)                          { VPCMPEQD(v, v, v) }

func (*avx2) orAnd(a, b, to vector) {
	both := YMM()
	VPAND(a, b, both)
	VPOR(both, to, to)
}

func (set *avx2) majority(a vector, b Op, to vector) {
	either := YMM()
	VPOR(b, to, either)
	VPAND(b, to, to)
	set.orAnd(a, either, to)
}

func (*avx2) rotate(bits int, v vector) {
	wrapped := YMM()
	VPSRLQ(U8(64-bits), v, wrapped)
	VPSLLQ(U8(bits), v, v)
	VPOR(wrapped, v, v)
}

// shiftWords multiplies by 2^(15−count), looked up a byte at a time. Values are below 2^15.
func (set *avx2) shiftWords(counts, values vector) {
	VPMINSW(set.fifteen, counts, counts)
	VPMULLW(set.bothBytes, counts, counts)
	VPSUBB(set.lowEight, counts, counts)
	VPSHUFB(counts, set.load(set.halvings), counts)
	VPADDW(values, values, values)
	VPMULHUW(counts, values, values)
}

func (set *avx2) constant(from Mem) func() vector {
	return func() vector { return broadcast(set, from) }
}

func (*avx2) table(from Mem) func() vector {
	return func() vector {
		v := YMM()
		VBROADCASTI128(from, v)
		return v
	}
}

func (set *avx2) keep(from Mem) Op {
	slot := AllocLocal(32)
	set.store(set.load(from), slot)
	return slot
}

// spread returns vector i of lanes that are zero where the mask is clear, and else their own bit.
func (set *avx2) spread(width int, mask Mem, i int) vector {
	v := YMM()
	map[int]func(...Op){1: VPBROADCASTD, 2: VPBROADCASTW, 4: VPBROADCASTB}[width](mask.Offset(i*4/width), v)
	if width == 1 {
		VPSHUFB(set.byteOfLane, v, v)
	}
	VPAND(set.laneBit[width], v, v)
	return v
}

func (set *avx2) newSum(width int, _ Mem) lanes {
	return newLanes(set, width, func(int) vector { return zeros(set) })
}

// addWhere subtracts instead in a lane whose own bit is its sign bit; settle puts that right.
func (set *avx2) addWhere(width int, sum lanes, mask, weight Mem) {
	weights := broadcast(set, weight)
	for i, v := range sum {
		term := set.spread(width, mask, i)
		takeSign[width](term, weights, term)
		add[width](term, v, v)
	}
}

func (set *avx2) settle(width int, sum lanes, base Mem) {
	bases := broadcast(set, base)
	for _, v := range sum {
		takeSign[width](set.laneBit[width], v, v)
		add[width](bases, v, v)
	}
}

func (set *avx2) negateWhere(width int, values lanes, mask Mem, _ vector) {
	for i, v := range values {
		chosen := set.spread(width, mask, i)
		map[int]func(...Op){1: VPCMPEQB, 2: VPCMPEQW}[width](set.laneBit[width], chosen, chosen)
		VPXOR(chosen, v, v)
		subtract[width](chosen, v, v)
	}
}

func (set *avx2) widen(bytes lanes) lanes {
	return newLanes(set, 2, func(i int) vector {
		words, half := YMM(), bytes[i/2]
		if i%2 == 1 {
			VEXTRACTI128(U8(1), half, words.AsX())
			half = words
		}
		VPMOVSXBW(half.AsX(), words)
		return words
	})
}

// inOrder undoes the interleaving of halves that a pack instruction leaves.
func inOrder(v vector) vector {
	VPERMQ(U8(0xd8), v, v)
	return v
}

func (set *avx2) narrow(dwords lanes) lanes {
	return newLanes(set, 2, func(i int) vector {
		VPACKSSDW(dwords[2*i+1], dwords[2*i], dwords[2*i])
		return inOrder(dwords[2*i])
	})
}

func signBits(bytes lanes) reg.GPVirtual {
	low, high := GP64(), GP64()
	VPMOVMSKB(bytes[0], low.As32())
	VPMOVMSKB(bytes[1], high.As32())
	SHLQ(U8(32), high)
	ORQ(high, low)
	return low
}

func (set *avx2) wordsBelow(a, b lanes) reg.GPVirtual {
	for i := range a {
		VPCMPGTW(a[i], b[i], a[i])
	}
	return signBits(newLanes(set, 1, func(i int) vector {
		VPACKSSWB(a[2*i+1], a[2*i], a[2*i])
		return inOrder(a[2*i])
	}))
}

func (*avx2) bytePairsBelow(aHigh Mem, aLow, bHigh, bLow lanes) reg.GPVirtual {
	for i, v := range bHigh {
		VPCMPGTB(aLow[i], bLow[i], bLow[i])
		VPSUBB(bLow[i], v, v)
		VPCMPGTB(aHigh.Offset(32*i), v, v)
	}
	return signBits(bHigh)
}
