package asm

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func addressOf(component gotypes.Component) operand.Mem {
	basic, err := component.Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

// Argument returns a pointer or a 64-bit number that the routine was given.
func (s Set) Argument(name string) reg.GPVirtual { return s.Load(8, addressOf(build.Param(name))) }

// SliceBase returns the address of a slice that the routine was given.
func (s Set) SliceBase(name string) reg.GPVirtual {
	return s.Load(8, addressOf(build.Param(name).Base()))
}

// SliceLength returns the number of its elements.
func (s Set) SliceLength(name string) reg.GPVirtual {
	return s.Load(8, addressOf(build.Param(name).Len()))
}

// SliceEnd returns the address after it, for elements of the given size.
func (s Set) SliceEnd(name string, base reg.Register, size int) reg.GPVirtual {
	return s.Address(Indexed(base, s.SliceLength(name), size))
}

// Point sets a register to an address.
func (s Set) Point(cursor reg.Register, to operand.Mem) {
	switch {
	case s != NEON && to.Index == nil && to.Disp == 0 && to.Base.Kind() == reg.KindGP:
		build.MOVQ(to.Base, cursor)
	case s != NEON:
		build.LEAQ(to, cursor)
	case to.Index == nil:
		ARM64("MOVD $%r, %w", to, cursor)
	default:
		ARM64("ADD %r"+shiftFor(to.Scale)+", %r, %w", to.Index, to.Base, cursor)
		if to.Disp != 0 {
			s.Advance(cursor, to.Disp)
		}
	}
}

// Address returns an address in a register of its own.
func (s Set) Address(of operand.Mem) reg.GPVirtual {
	address := build.GP64()
	s.Point(address, of)
	return address
}

// Locate returns the same address in a form that takes any offset. arm64 has none with an index or a symbol.
func (s Set) Locate(place operand.Mem) operand.Mem {
	if s != NEON || place.Index == nil && place.Base != reg.StaticBase {
		return place
	}
	return At(s.Address(place.Offset(-place.Disp)), place.Disp)
}

// reachable is Locate for one access of the given size, which may use an index.
func (s Set) reachable(place operand.Mem, size int) operand.Mem {
	if place.Index != nil && place.Disp == 0 && int(place.Scale) == size {
		return place
	}
	return s.Locate(place)
}

// Load returns a number of 4 or 8 bytes that has no sign.
func (s Set) Load(size int, from operand.Mem) reg.GPVirtual {
	value := build.GP64()
	switch {
	case s == NEON:
		ARM64(map[int]string{4: "MOVWU", 8: "MOVD"}[size]+" %r, %w", s.reachable(from, size), value)
	case size == 4:
		build.MOVL(from, value.As32())
	default:
		build.MOVQ(from, value)
	}
	return value
}

// LoadSigned returns a number of 4 bytes with its sign.
func (s Set) LoadSigned(from operand.Mem) reg.GPVirtual {
	value := build.GP64()
	if s == NEON {
		ARM64("MOVW %r, %w", s.reachable(from, 4), value)
	} else {
		build.MOVLQSX(from, value)
	}
	return value
}

// Store writes all 8 bytes of a register.
func (s Set) Store(value reg.Register, to operand.Mem) {
	if s == NEON {
		ARM64("MOVD %r, %r", value, s.reachable(to, 8))
	} else {
		build.MOVQ(value, to)
	}
}

// Copy returns a new register with the same value.
func (s Set) Copy(value reg.Register) reg.GPVirtual { return s.Address(At(value, 0)) }

// Advance adds a constant, which may be negative.
func (s Set) Advance(cursor reg.Register, by int) {
	if s == NEON {
		ARM64(fmt.Sprintf("ADD $%d, %%m", by), cursor)
	} else {
		build.ADDQ(operand.I32(by), cursor)
	}
}

// update applies an operation to 8 bytes. One of the operands may be in memory.
func (s Set) update(x86 func(operand.Op, operand.Op), arm64 string, with, to operand.Op) {
	if s != NEON {
		x86(with, to)
		return
	}
	if from, inMemory := with.(operand.Mem); inMemory {
		with = s.Load(8, from)
	}
	if place, inMemory := to.(operand.Mem); inMemory {
		value := s.Load(8, place)
		s.update(x86, arm64, with, value)
		s.Store(value, place)
		return
	}
	ARM64(arm64+" %r, %m", with, to)
}

// AddWord adds 8 bytes to others.
func (s Set) AddWord(with, to operand.Op) { s.update(build.ADDQ, "ADD", with, to) }

// AndWord is AddWord for AND.
func (s Set) AndWord(with, to operand.Op) { s.update(build.ANDQ, "AND", with, to) }

// XorWord is AddWord for XOR.
func (s Set) XorWord(with, to operand.Op) { s.update(build.XORQ, "EOR", with, to) }

// TakeLowestBit halves a number, and returns the bit that it lost in all 64 places.
func (s Set) TakeLowestBit(value reg.Register) reg.GPVirtual {
	mask := build.GP64()
	if s == NEON {
		ARM64("SBFX $0, %r, $1, %w", value, mask)
		ARM64("LSR $1, %m", value)
		return mask
	}
	build.MOVQ(value, mask)
	build.ANDQ(operand.U8(1), mask)
	build.NEGQ(mask)
	build.SHRQ(operand.U8(1), value)
	return mask
}

// Constant returns a register that holds a small number.
func (s Set) Constant(number int) reg.GPVirtual {
	value := build.GP64()
	if s == NEON {
		ARM64(fmt.Sprintf("MOVD $%d, %%w", number), value)
	} else {
		build.MOVL(operand.U32(number), value.As32())
	}
	return value
}

// MultiplyWord multiplies a register by another.
func (s Set) MultiplyWord(with, to operand.Op) {
	s.update(func(a, b operand.Op) { build.IMULQ(a, b) }, "MUL", with, to)
}

// TrailingZeros counts those of a number that is not zero.
func (s Set) TrailingZeros(value reg.Register) reg.GPVirtual {
	count := build.GP64()
	if s == NEON {
		ARM64("RBIT %r, %w", value, count)
		ARM64("CLZ %r, %w", count, count)
	} else {
		build.BSFQ(value, count)
	}
	return count
}
