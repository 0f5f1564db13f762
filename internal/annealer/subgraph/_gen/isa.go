package main

import (
	"fmt"
	"math"
	"sync"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"

	"fairenum/internal/kernelchoice/asm"
)

// This file has the steps that differ between the instruction sets.

// laneBits has the bit of each of 16 lanes in a word, and then that of each of 16 in a byte.
var laneBits = sync.OnceValue(func() Mem {
	table := GLOBL("laneBits", RODATA|NOPTR)
	for lane := range 16 {
		DATA(2*lane, U16(1<<lane))
	}
	for lane := range 16 {
		DATA(32+lane, U8(1<<(lane%8)))
	}
	return table
})

// floatConverter returns the emitter that turns lanes of 32 bits, which are below 2^23, into floats.
func (m *machine) floatConverter() func(vector) {
	if m.Set != asm.NEON {
		return func(v vector) { VCVTDQ2PS(v, v) }
	}
	// Go's assembler lacks the conversion. A float of 2^23 has a whole number in its low bits.
	constant := func(value float32) vector { return m.BroadcastWord(4, m.Constant(int(math.Float32bits(value)))) }
	large, one := constant(1<<23), constant(1)
	return func(v vector) {
		m.Or(large, v, v)
		asm.ARM64("VFMLS %r.S4, %r.S4, %m.S4", large, one, v)
	}
}

// multiplyHigh emits the high 16 bits of v times a factor that is even and positive.
func (m *machine) multiplyHigh(factor Op, v vector) {
	if m.Set != asm.NEON {
		VPMULHW(factor, v, v)
		return
	}
	half := m.LoadVector(factor.(Mem))
	m.ShiftRight(2, 1, half, half)
	asm.ARM64("VSQDMULH %r.H8, %r.H8, %w.H8", half, v, v)
}

// addFreeEnergy adds that of two choices, one of which costs nothing.
func (m *machine) addFreeEnergy(difference, sum vector) {
	near, other := m.Vector(), m.Vector()
	if m.Set != asm.NEON {
		VPMINSW(m.zero, difference, other)
		VPADDW(other, sum, sum)
		VPABSW(difference, near)
		VPSUBUSW(near, m.nearness, near)
		VPMULLW(m.curvature, near, other)
		VPMULHUW(other, other, other)
		VPMULHUW(other, near, near)
		VPSUBW(near, sum, sum)
		return
	}
	asm.ARM64("VSMIN %r.H8, %r.H8, %w.H8", m.zero, difference, other)
	m.Add(2, other, sum, sum)
	asm.ARM64("VNEG %r.H8, %w.H8", difference, near)
	m.Lower(2, difference, near)
	m.Add(2, m.nearness, near, near)
	m.Raise(2, m.zero, near)
	m.MultiplyWords(m.curvature, near, other)
	asm.ARM64("VSQDMULH %r.H8, %r.H8, %w.H8", other, other, other)
	m.ShiftRight(2, 1, other, other)
	asm.ARM64("VSQDMULH %r.H8, %r.H8, %w.H8", other, near, near)
	m.ShiftRight(2, 1, near, near)
	m.Subtract(2, near, sum, sum)
}

// maskedAdder returns the emitter that adds weights in the lanes of the machine's mask.
func (m *machine) maskedAdder() func(sum row, weights vector) {
	if m.Set == asm.AVX512 {
		return func(sum row, weights vector) {
			for i, v := range sum {
				chosen := K()
				KMOVD(m.mask.Offset(4*i), chosen)
				VPADDW(weights, v, chosen, v)
			}
		}
	}
	bits := m.LoadVectors(laneBits(), 32/m.Bytes)
	return func(sum row, weights vector) {
		for quarter := range 4 {
			copies := m.Broadcast(2, m.mask.Offset(2*quarter))
			for i, own := range bits {
				term, v := m.Vector(), sum[quarter*len(bits)+i]
				if m.Set == asm.NEON {
					asm.ARM64("VCMTST %r.H8, %r.H8, %w.H8", own, copies, term)
				} else {
					VPAND(own, copies, term)
					VPCMPEQW(own, term, term)
				}
				m.And(weights, term, term)
				m.Add(2, term, v, v)
			}
		}
	}
}

// storeAbove writes the mask of the lanes in which the values are above the thresholds. It overwrites the values.
func (m *machine) storeAbove(values row, thresholds []Op, mask Mem) {
	if m.Set == asm.AVX512 {
		for i, v := range values {
			above := K()
			VPCMPGTW(thresholds[i], v, above)
			KMOVD(above, mask.Offset(4*i))
		}
		return
	}
	for i, v := range values {
		m.Above(2, thresholds[i], v, v)
	}
	if m.Set == asm.NEON {
		m.storeMaskNEON(values, mask)
		return
	}
	const laneOrder = 0b11_01_10_00 // packing works within each half of a vector
	for i := 0; i < len(values); i += 2 {
		bits := GP32()
		VPACKSSWB(values[i+1], values[i], values[i])
		VPERMQ(U8(laneOrder), values[i], values[i])
		VPMOVMSKB(values[i], bits)
		MOVL(bits, mask.Offset(2*i))
	}
}

func (m *machine) storeMaskNEON(chosen row, mask Mem) {
	halve := func(mnemonic string, vectors row) (halved row) {
		for i := 0; i < len(vectors); i += 2 {
			halved = append(halved, m.Vector())
			asm.ARM64(fmt.Sprint(mnemonic, " %r.B16, %r.B16, %w.B16"), vectors[i+1], vectors[i], halved[i/2])
		}
		return halved
	}
	bytes, bits := halve("VUZP1", chosen), m.LoadVector(laneBits().Offset(32))
	for _, v := range bytes {
		m.And(bits, v, v)
	}
	last := halve("VADDP", halve("VADDP", bytes))[0]
	asm.ARM64("FMOVD F%r, %r", halve("VADDP", row{last, last})[0], mask)
}
