package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// avx2 has no mask registers, so masks are spread over lanes by broadcasts. With only 16 vectors, most constants stay in memory.
type avx2 struct{ x86 }

func (avx2) spareVectors(width int) int { return map[int]int{1: 6, 2: 1, 4: 0}[width] }

func (s avx2) orAnd(a, b, to vector) {
	both := YMM()
	s.And(a, b, both)
	s.Or(both, to, to)
}

func (s avx2) majority(a vector, b Op, to vector) {
	either := YMM()
	s.Or(b, to, either)
	s.And(b, to, to)
	s.orAnd(a, either, to)
}

func (s avx2) addBits(sum, carry vector, b Op) {
	either := YMM()
	s.Xor(b, carry, either)
	s.And(b, carry, carry)
	s.orAnd(either, sum, carry)
	s.Xor(either, sum, sum)
}

func (s avx2) rotate(bits int, from, to vector) {
	wrapped := YMM()
	s.ShiftRight(8, 64-bits, from, wrapped)
	s.ShiftLeft(8, bits, from, to)
	s.Or(wrapped, to, to)
}

type avx2Masks struct {
	avx2
	width  int
	bits   source   // each lane's own bit of a mask that is broadcast
	places []source // of its bytes, if lanes are bytes
}

func (s avx2) masks(width int) masks {
	masks := avx2Masks{avx2: s, width: width, bits: s.laneBits(width, 0)}
	if width == 1 {
		masks.places = []source{s.maskBytes(0), s.maskBytes(1)}
	}
	return masks
}

// spreader loads the constants, and returns them with the emitter that visits each vector of
// lanes that are zero where a mask is clear, and else their own bit.
func (s avx2Masks) spreader() (bits vector, spread func(mask Mem, visit func(i int, v vector))) {
	bits, places := s.bits(), loadAll(s.places)
	return bits, func(mask Mem, visit func(i int, v vector)) {
		var whole vector
		if s.width == 1 {
			whole = s.Broadcast(8, mask)
		}
		for i := range 2 * s.width {
			var v vector
			if s.width == 1 {
				v = s.LookUp(places[i], whole)
			} else {
				v = s.Broadcast(4/s.width, mask.Offset(i*4/s.width))
			}
			s.And(bits, v, v)
			visit(i, v)
		}
	}
}

// newSum subtracts instead in a lane whose own bit is its sign bit, and settling puts that right.
func (s avx2Masks) newSum(base Mem) maskedSum {
	total, takeSign := s.zeroLanes(s.width), map[int]func(Op, Op, Op){1: VPSIGNB, 2: VPSIGNW, 4: VPSIGND}[s.width]
	bits, spread := s.spreader()
	return maskedSum{
		addWhere: func(mask Mem, weights vector) {
			spread(mask, func(i int, term vector) {
				takeSign(term, weights, term)
				s.Add(s.width, term, total[i], total[i])
			})
		},
		settle: func() lanes {
			if s.width < 4 {
				for _, v := range total {
					takeSign(bits, v, v)
				}
			}
			return s.addBase(s.width, base, total)
		},
	}
}

// chosen visits each vector of lanes that have every bit set where a mask is.
func (s avx2Masks) chosen(mask Mem, visit func(i int, v vector)) {
	bits, spread := s.spreader()
	spread(mask, func(i int, v vector) {
		map[int]func(...Op){1: VPCMPEQB, 2: VPCMPEQW}[s.width](bits, v, v)
		visit(i, v)
	})
}

func (s avx2Masks) where(mask Mem, values vector) (kept lanes) {
	s.chosen(mask, func(_ int, v vector) {
		s.And(values, v, v)
		kept = append(kept, v)
	})
	return kept
}

func (s avx2Masks) negateWhere(mask Mem, values lanes) {
	s.chosen(mask, func(i int, v vector) { s.negateChosen(s.width, v, values[i]) })
}

func (avx2) widen(width int, v vector) [2]vector {
	extend, low, high := map[int]func(...Op){1: VPMOVSXBW, 2: VPMOVSXWD}[width], YMM(), YMM()
	VEXTRACTI128(operand.U8(1), v, high.AsX())
	extend(v.AsX(), low)
	extend(high.AsX(), high)
	return [2]vector{low, high}
}

// inOrder undoes the interleaving of halves that a pack instruction leaves.
func inOrder(v vector) vector {
	VPERMQ(operand.U8(0xd8), v, v)
	return v
}

func (s avx2) narrow(dwords lanes) lanes {
	return s.eachVector(2, func(i int) vector {
		VPACKSSDW(dwords[2*i+1], dwords[2*i], dwords[2*i])
		return inOrder(dwords[2*i])
	})
}

func (s avx2) newPairSum() pairSum {
	return s.pairSumInWords(func(even, odd vector) [2]vector {
		inOrder(even)
		inOrder(odd)
		return [2]vector{s.Interleave(2, 0, odd, even), s.Interleave(2, 1, odd, even)}
	})
}

// halvings multiplies by 2^(15−count), whose two bytes are looked up at once.
func (s avx2) halvings() func(counts, values lanes) {
	bothBytes, lowEight, fifteen := s.repeated(1, 1), s.repeated(2, 8), s.repeated(2, 15)
	powers := s.pattern("halvings", func(i int) int { return 0x80 >> (i % 16) })
	return func(counts, values lanes) {
		s.lowerAll(2, fifteen, counts)
		twice, offset, table := bothBytes(), lowEight(), powers()
		for i, v := range values {
			s.MultiplyWords(twice, counts[i], counts[i])
			s.Subtract(1, offset, counts[i], counts[i])
			s.Add(2, v, v, v)
			s.multiplyHigh(s.LookUp(counts[i], table), v)
		}
	}
}

func signBits(bytes lanes) reg.GPVirtual {
	low, high := GP64(), GP64()
	VPMOVMSKB(bytes[0], low.As32())
	VPMOVMSKB(bytes[1], high.As32())
	SHLQ(operand.U8(32), high)
	ORQ(high, low)
	return low
}

func (s avx2) wordsBelow() func(a, b lanes) reg.GPVirtual {
	return func(a, b lanes) reg.GPVirtual {
		for i, v := range b {
			s.Above(2, a[i], v, v)
		}
		return signBits(s.eachVector(1, func(i int) vector {
			VPACKSSWB(b[2*i+1], b[2*i], b[2*i])
			return inOrder(b[2*i])
		}))
	}
}

func (s avx2) bytePairsBelow() func(aHigh Mem, aLow, bHigh, bLow lanes) reg.GPVirtual {
	return func(aHigh Mem, aLow, bHigh, bLow lanes) reg.GPVirtual {
		return signBits(s.comparePairs(aHigh, aLow, bHigh, bLow))
	}
}
