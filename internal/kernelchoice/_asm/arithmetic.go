package asm

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

func (s Set) inRegister(op operand.Op) operand.Op {
	if from, inMemory := op.(operand.Mem); inMemory {
		return s.LoadVector(from)
	}
	return op
}

func byWidth(width int, instructions ...func(...operand.Op)) func(...operand.Op) {
	return instructions[map[int]int{1: 0, 2: 1, 4: 2, 8: 3}[width]]
}

// lanewise emits to = a ∘ b. As in every operation here, the first operand may be in memory.
func (s Set) lanewise(x86 func(...operand.Op), neon string, width int, b, a, to operand.Op) {
	if s == NEON {
		ARM64(Arranged(neon+" %r.T, %r.T, %w.T", width), s.inRegister(b), a, to)
	} else {
		x86(b, a, to)
	}
}

func (s Set) bitwise(avx512 func(...operand.Op), avx2 func(operand.Op, operand.Op, operand.Op), neon string, b, a, to operand.Op) {
	if s == AVX2 {
		avx2(b, a, to)
	} else {
		s.lanewise(avx512, neon, 1, b, a, to)
	}
}

// And emits to = a & b.
func (s Set) And(b, a, to operand.Op) { s.bitwise(build.VPANDQ, build.VPAND, "VAND", b, a, to) }

// Or emits to = a | b.
func (s Set) Or(b, a, to operand.Op) { s.bitwise(build.VPORQ, build.VPOR, "VORR", b, a, to) }

// Xor emits to = a ^ b.
func (s Set) Xor(b, a, to operand.Op) { s.bitwise(build.VPXORQ, build.VPXOR, "VEOR", b, a, to) }

// AndNot emits to = kept &^ cleared.
func (s Set) AndNot(kept, cleared, to operand.Op) {
	if s == NEON {
		kept, cleared = cleared, s.inRegister(kept)
	}
	s.bitwise(build.VPANDNQ, build.VPANDN, "VBIC", kept, cleared, to)
}

// Add emits to = a + b.
func (s Set) Add(width int, b, a, to operand.Op) {
	s.lanewise(byWidth(width, build.VPADDB, build.VPADDW, build.VPADDD, build.VPADDQ), "VADD", width, b, a, to)
}

// Subtract emits to = a − b.
func (s Set) Subtract(width int, b, a, to operand.Op) {
	s.lanewise(byWidth(width, build.VPSUBB, build.VPSUBW, build.VPSUBD, build.VPSUBQ), "VSUB", width, b, a, to)
}

// MultiplyWords emits the low 16 bits of a × b.
func (s Set) MultiplyWords(b, a, to operand.Op) { s.lanewise(build.VPMULLW, "VMUL", 2, b, a, to) }

// Above sets every bit of the lanes in which a > b, with sign. AVX-512 has no such result.
func (s Set) Above(width int, b, a, to operand.Op) {
	s.lanewise(byWidth(width, build.VPCMPGTB, build.VPCMPGTW, build.VPCMPGTD, build.VPCMPGTQ), "VCMGT", width, b, a, to)
}

// Raise lifts each lane of v to at least the floor's, with sign. Lanes have at most 4 bytes.
func (s Set) Raise(width int, floor, v operand.Op) {
	s.lanewise(byWidth(width, build.VPMAXSB, build.VPMAXSW, build.VPMAXSD), "VSMAX", width, floor, v, v)
}

// Lower brings each lane of v down to at most the ceiling's, with sign.
func (s Set) Lower(width int, ceiling, v Vector) {
	if width < 8 || s == AVX512 {
		s.lanewise(byWidth(width, build.VPMINSB, build.VPMINSW, build.VPMINSD, build.VPMINSQ), "VSMIN", width, ceiling, v, v)
		return
	}
	above := s.Vector()
	if s.Above(8, ceiling, v, above); s == NEON {
		ARM64("VBIT %r.B16, %r.B16, %m.B16", above, ceiling, v)
	} else {
		build.VBLENDVPD(above, ceiling, v, v)
	}
}

// Interleave returns, for each 16 bytes, the lanes of the first or second half of even and odd in turn.
func (s Set) Interleave(width, half int, odd, even operand.Op) Vector {
	v, x86 := s.Vector(), [2]func(...operand.Op){byWidth(width, build.VPUNPCKLBW, build.VPUNPCKLWD), byWidth(width, build.VPUNPCKHBW, build.VPUNPCKHWD)}
	s.lanewise(x86[half], fmt.Sprint("VZIP", 1+half), width, odd, even, v)
	return v
}

func (s Set) shift(x86 func(...operand.Op), neon string, width, bits int, from, to operand.Op) {
	if s == NEON {
		ARM64(Arranged(fmt.Sprint(neon, " $", bits, ", %r.T, %w.T"), width), from, to)
	} else {
		x86(operand.U8(bits), from, to)
	}
}

// ShiftLeft shifts lanes of at least 2 bytes.
func (s Set) ShiftLeft(width, bits int, from, to operand.Op) {
	s.shift(byWidth(width, nil, build.VPSLLW, build.VPSLLD, build.VPSLLQ), "VSHL", width, bits, from, to)
}

// ShiftRight shifts them the other way, without sign.
func (s Set) ShiftRight(width, bits int, from, to operand.Op) {
	s.shift(byWidth(width, nil, build.VPSRLW, build.VPSRLD, build.VPSRLQ), "VUSHR", width, bits, from, to)
}
