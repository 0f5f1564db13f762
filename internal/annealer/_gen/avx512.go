package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// avx512 needs the F and BW extensions. A mask loads straight into a mask register.
type avx512 struct{}

const lessThan = U8(1)

func (*avx512) suffix() string { return "AVX512" }
func (*avx512) bytes() int     { return 64 }
func (*avx512) vector() vector { return ZMM() }

func (*avx512) load(from Mem) vector {
	v := ZMM()
	VMOVDQU64(from, v)
	return v
}

func (*avx512) store(v vector, to Mem)                 { VMOVDQU64(v, to) }
func (*avx512) and(a, b Op, to vector)                 { VPANDQ(a, b, to) }
func (*avx512) andNot(negated vector, b Op, to vector) { VPANDNQ(b, negated, to) }
func (*avx512) or(a, b Op, to vector)                  { VPORQ(a, b, to) }
func (*avx512) xor(a, b Op, to vector)                 { VPXORQ(a, b, to) }
func (*avx512) orAnd(a, b, to vector)                  { VPTERNLOGQ(U8(0xf8), a, b, to) }
func (*avx512) majority(a vector, b Op, to vector)     { VPTERNLOGQ(U8(0xe8), b, a, to) }
func (*avx512) rotate(bits int, v vector)              { VPROLQ(U8(bits), v, v) }
func (*avx512) ones(v vector)                          { VPTERNLOGQ(U8(0xff), v, v, v) }
func (*avx512) shiftWords(counts, values vector)       { VPSRLVW(counts, values, values) }

func (set *avx512) constant(from Mem) func() vector { return held(broadcast(set, from)) }

func (*avx512) table(from Mem) func() vector {
	v := ZMM()
	VBROADCASTI32X4(from, v)
	return held(v)
}

func (set *avx512) keep(from Mem) Op { return set.load(from) }

// maskPart loads the bits of a mask that belong to vector i.
func maskPart(width int, mask Mem, i int) reg.OpmaskVirtual {
	k := K()
	map[int]func(Op, Op){1: KMOVQ, 2: KMOVD, 4: KMOVW}[width](mask.Offset(i*8/width), k)
	return k
}

func (set *avx512) newSum(width int, base Mem) lanes {
	return newLanes(set, width, func(int) vector { return broadcast(set, base) })
}

func (set *avx512) addWhere(width int, sum lanes, mask, weight Mem) {
	weights := broadcast(set, weight)
	for i, v := range sum {
		add[width](weights, v, maskPart(width, mask, i), v)
	}
}

func (*avx512) settle(int, lanes, Mem) {}

func (*avx512) negateWhere(width int, values lanes, mask Mem, zero vector) {
	for i, v := range values {
		subtract[width](v, zero, maskPart(width, mask, i), v)
	}
}

func (*avx512) widen(bytes lanes) lanes {
	low, high := ZMM(), ZMM()
	VPMOVSXBW(bytes[0].AsY(), low)
	VEXTRACTI64X4(U8(1), bytes[0], high.AsY())
	VPMOVSXBW(high.AsY(), high)
	return lanes{low, high}
}

func (set *avx512) narrow(dwords lanes) lanes {
	return newLanes(set, 2, func(i int) vector {
		words, high := ZMM(), ZMM()
		VPMOVSDW(dwords[2*i], words.AsY())
		VPMOVSDW(dwords[2*i+1], high.AsY())
		VINSERTI64X4(U8(1), high.AsY(), words, words)
		return words
	})
}

func (*avx512) wordsBelow(a, b lanes) reg.GPVirtual {
	low, high, mask := K(), K(), GP64()
	VPCMPW(lessThan, b[0], a[0], low)
	VPCMPW(lessThan, b[1], a[1], high)
	KUNPCKDQ(low, high, low)
	KMOVQ(low, mask)
	return mask
}

func (*avx512) bytePairsBelow(aHigh Mem, aLow, bHigh, bLow lanes) reg.GPVirtual {
	k, borrow, mask := K(), ZMM(), GP64()
	VPCMPGTB(aLow[0], bLow[0], k)
	VPMOVM2B(k, borrow)
	VPSUBB(borrow, bHigh[0], bHigh[0])
	VPCMPGTB(aHigh, bHigh[0], k)
	KMOVQ(k, mask)
	return mask
}
