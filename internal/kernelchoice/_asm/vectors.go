package asm

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Vector is a vector register.
type Vector = reg.VecVirtual

// Vector returns a new one.
func (s Set) Vector() Vector {
	return map[Set]func() Vector{AVX512: build.ZMM, AVX2: build.YMM, NEON: build.XMM}[s]()
}

// Zeros returns a new one that is clear.
func (s Set) Zeros() Vector {
	v := s.Vector()
	if s == NEON {
		ARM64("VMOVI $0, %w.B16", v)
	} else {
		s.Xor(v, v, v)
	}
	return v
}

// Ones returns a new one with every bit set.
func (s Set) Ones() Vector {
	v := s.Zeros()
	switch s {
	case NEON:
		ARM64("VCMEQ %r.B16, %r.B16, %w.B16", v, v, v)
	case AVX512:
		build.VPTERNLOGQ(operand.U8(0xff), v, v, v)
	default:
		build.VPCMPEQD(v, v, v)
	}
	return v
}

// LoadVector returns a vector from memory.
func (s Set) LoadVector(from operand.Mem) Vector {
	v := s.Vector()
	switch s {
	case NEON:
		ARM64("FMOVQ %r, F%w", s.Locate(from), v)
	case AVX512:
		build.VMOVDQU64(from, v)
	default:
		build.VMOVDQU(from, v)
	}
	return v
}

// StoreVector writes one.
func (s Set) StoreVector(v Vector, to operand.Mem) {
	switch s {
	case NEON:
		ARM64("FMOVQ F%r, %r", v, s.Locate(to))
	case AVX512:
		build.VMOVDQU64(v, to)
	default:
		build.VMOVDQU(v, to)
	}
}

// LoadVectors returns consecutive vectors. On NEON their number must be even.
func (s Set) LoadVectors(from operand.Mem, count int) (vectors []Vector) {
	for from = s.Locate(from); len(vectors) < count; {
		if place := from.Offset(len(vectors) * s.Bytes); s == NEON {
			vectors = append(vectors, s.Vector(), s.Vector())
			ARM64("FLDPQ %r, (F%w, F%w)", place, vectors[len(vectors)-2], vectors[len(vectors)-1])
		} else {
			vectors = append(vectors, s.LoadVector(place))
		}
	}
	return vectors
}

// StoreVectors undoes LoadVectors.
func (s Set) StoreVectors(vectors []Vector, to operand.Mem) {
	to = s.Locate(to)
	for i, v := range vectors {
		if s != NEON {
			s.StoreVector(v, to.Offset(i*s.Bytes))
		} else if i%2 == 0 {
			ARM64("FSTPQ (F%r, F%r), %r", v, vectors[i+1], to.Offset(i*s.Bytes))
		}
	}
}

// Operands is LoadVectors for vectors that are each used once, as a first operand. amd64 leaves those in memory.
func (s Set) Operands(from operand.Mem, count int) []operand.Op {
	operands := make([]operand.Op, count)
	for i := range operands {
		operands[i] = from.Offset(i * s.Bytes)
	}
	if s == NEON {
		for i, v := range s.LoadVectors(from, count) {
			operands[i] = v
		}
	}
	return operands
}

// Broadcast returns a vector with one number from memory in every lane.
func (s Set) Broadcast(width int, from operand.Mem) Vector {
	v := s.Vector()
	if s != NEON {
		byWidth(width, build.VPBROADCASTB, build.VPBROADCASTW, build.VPBROADCASTD, build.VPBROADCASTQ)(from, v)
		return v
	}
	if from.Index != nil || from.Disp != 0 || from.Base.Kind() != reg.KindGP {
		from = At(s.Address(from), 0)
	}
	ARM64(Arranged("VLD1R %r, [%w.T]", width), from, v)
	return v
}

// BroadcastWord is Broadcast for the low bytes of a register.
func (s Set) BroadcastWord(width int, from reg.Register) Vector {
	v := s.Vector()
	if s == NEON {
		ARM64(Arranged("VDUP %r, %w.T", width), from, v)
		return v
	}
	build.VMOVQ(from, v.AsX())
	byWidth(width, build.VPBROADCASTB, build.VPBROADCASTW, build.VPBROADCASTD, build.VPBROADCASTQ)(v.AsX(), v)
	return v
}

// Table returns 16 bytes in the form that LookUp takes.
func (s Set) Table(from operand.Mem) Vector {
	if s == NEON {
		return s.LoadVector(from)
	}
	v := s.Vector()
	if s == AVX512 {
		build.VBROADCASTI32X4(from, v)
	} else {
		build.VBROADCASTI128(from, v)
	}
	return v
}

// LookUp returns a table's entry for each byte of the places, which are below 16.
func (s Set) LookUp(places operand.Op, table Vector) Vector {
	v := s.Vector()
	if s == NEON {
		ARM64("VTBL %r.B16, [%r.B16], %w.B16", s.inRegister(places), table, v)
	} else {
		build.VPSHUFB(places, table, v)
	}
	return v
}
