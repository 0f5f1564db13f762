package main

import (
	"strconv"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// avx512 loads a mask straight into a mask register.
type avx512 struct{ x86 }

func (avx512) spareVectors(int) int { return 18 }

func (avx512) orAnd(a, b, to vector)              { VPTERNLOGQ(operand.U8(0xf8), a, b, to) }
func (avx512) majority(a vector, b Op, to vector) { VPTERNLOGQ(operand.U8(0xe8), b, a, to) }
func (avx512) rotate(bits int, from, to vector)   { VPROLQ(operand.U8(bits), from, to) }

func (avx512) addBits(sum, carry vector, b Op) {
	VPTERNLOGQ(operand.U8(0x96), b, carry, sum)
	VPTERNLOGQ(operand.U8(0xb2), b, sum, carry) // the two if they agree, and else the opposite of the new sum
}

type avx512Masks struct {
	avx512
	width int
}

func (s avx512) masks(width int) masks { return avx512Masks{s, width} }

// part loads the bits of a mask that belong to vector i.
func (s avx512Masks) part(mask Mem, i int) reg.OpmaskVirtual {
	k := K()
	map[int]func(Op, Op){1: KMOVQ, 2: KMOVD, 4: KMOVW}[s.width](mask.Offset(i*8/s.width), k)
	return k
}

func (s avx512Masks) newSum(base Mem) maskedSum {
	total := s.eachVector(s.width, func(int) vector {
		if base == (Mem{}) {
			return s.Zeros()
		}
		return s.Broadcast(4, base)
	})
	return maskedSum{
		addWhere: func(mask Mem, weights vector) {
			for i, v := range total {
				map[int]func(...Op){1: VPADDB, 2: VPADDW, 4: VPADDD}[s.width](weights, v, s.part(mask, i), v)
			}
		},
		settle: func() lanes { return total },
	}
}

func (s avx512Masks) where(mask Mem, values vector) lanes {
	VMOVDQU8_Z(values, s.part(mask, 0), values)
	return lanes{values}
}

func (s avx512Masks) negateWhere(mask Mem, values lanes) {
	zero := s.Zeros()
	for i, v := range values {
		map[int]func(...Op){1: VPSUBB, 2: VPSUBW}[s.width](v, zero, s.part(mask, i), v)
	}
}

func (avx512) widen(width int, v vector) [2]vector {
	extend, low, high := map[int]func(...Op){1: VPMOVSXBW, 2: VPMOVSXWD}[width], ZMM(), ZMM()
	VEXTRACTI64X4(operand.U8(1), v, high.AsY())
	extend(v.AsY(), low)
	extend(high.AsY(), high)
	return [2]vector{low, high}
}

func (s avx512) narrow(dwords lanes) lanes {
	return s.eachVector(2, func(i int) vector {
		words, high := ZMM(), ZMM()
		VPMOVSDW(dwords[2*i], words.AsY())
		VPMOVSDW(dwords[2*i+1], high.AsY())
		VINSERTI64X4(operand.U8(1), high.AsY(), words, words)
		return words
	})
}

func (s avx512) newPairSum() pairSum {
	return s.pairSumInWords(func(even, odd vector) (words [2]vector) {
		for half := range words {
			words[half] = s.LoadVector(s.patternAt("inTurn"+strconv.Itoa(half), func(i int) int {
				return (1 - i%2) * (16*half + i/4 + i/2%2*32)
			}))
			VPERMI2W(odd, even, words[half])
		}
		return words
	})
}

func (avx512) halvings() func(counts, values lanes) {
	return func(counts, values lanes) {
		for i, v := range values {
			VPSRLVW(counts[i], v, v)
		}
	}
}

func (avx512) wordsBelow() func(a, b lanes) reg.GPVirtual {
	return func(a, b lanes) reg.GPVirtual {
		low, high, mask := K(), K(), GP64()
		VPCMPGTW(a[0], b[0], low)
		VPCMPGTW(a[1], b[1], high)
		KUNPCKDQ(low, high, low)
		KMOVQ(low, mask)
		return mask
	}
}

func (s avx512) bytePairsBelow() func(aHigh Mem, aLow, bHigh, bLow lanes) reg.GPVirtual {
	one := s.repeated(1, 1)
	return func(aHigh Mem, aLow, bHigh, bLow lanes) reg.GPVirtual {
		k, mask := K(), GP64()
		VPCMPGTB(aLow[0], bLow[0], k)
		VPADDB(one(), bHigh[0], k, bHigh[0])
		VPCMPGTB(aHigh, bHigh[0], k)
		KMOVQ(k, mask)
		return mask
	}
}
