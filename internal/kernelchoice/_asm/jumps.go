package asm

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Jump goes to a label.
func (s Set) Jump(label string) {
	if s == NEON {
		branchARM64("B %l", false, label)
	} else {
		build.JMP(operand.LabelRef(label))
	}
}

// JumpUnlessZero goes to a label if a register has a bit set.
func (s Set) JumpUnlessZero(value reg.Register, label string) {
	if s == NEON {
		branchARM64("CBNZ %r, %l", true, label, value)
		return
	}
	build.TESTQ(value, value)
	build.JNE(operand.LabelRef(label))
}

func (s Set) compareAndJump(x86 func(operand.Op), arm64 string, a, b reg.Register, label string) {
	if s == NEON {
		ARM64("CMP %r, %r", b, a)
		branchARM64(arm64+" %l", true, label)
		return
	}
	build.CMPQ(a, b)
	x86(operand.LabelRef(label))
}

// JumpIfBelow goes to a label if a < b, without sign.
func (s Set) JumpIfBelow(a, b reg.Register, label string) {
	s.compareAndJump(build.JB, "BLO", a, b, label)
}

// Repeat emits body once, and again until the cursor reaches the end. Body advances the cursor.
func (s Set) Repeat(label string, cursor, end reg.Register, body func()) {
	build.Label(label)
	body()
	s.JumpIfBelow(cursor, end, label)
}

// While is Repeat for a cursor that may be at the end already.
func (s Set) While(label string, cursor, end reg.Register, body func()) {
	s.compareAndJump(build.JAE, "BHS", cursor, end, label+"_done")
	s.Repeat(label, cursor, end, body)
	build.Label(label + "_done")
}

// ReturnWhetherAny returns from a routine with one bool as its result: whether the vector has a bit set.
func (s Set) ReturnWhetherAny(v Vector) {
	switch s {
	case NEON:
		result, high := build.GP64(), build.GP64()
		ARM64("VMOV %r.D[0], %w", v, result)
		ARM64("VMOV %r.D[1], %w", v, high)
		ARM64("ORR %r, %m", high, result)
		ARM64("CMP $0, %r", result)
		ARM64("CSET NE, %w", result)
		ARM64("MOVB %r, %r", result, addressOf(build.ReturnIndex(0)))
		s.Return()
		return
	case AVX512:
		differing := build.K()
		build.VPTESTMQ(v, v, differing)
		build.KORTESTW(differing, differing)
	default:
		build.VPTEST(v, v)
	}
	build.SETNE(addressOf(build.ReturnIndex(0)))
	s.Return()
}
