package asm

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Jump goes to a label.
func (s Set) Jump(label string) {
	if s == NEON {
		branchARM64("B %l", false, label)
	} else {
		JMP(LabelRef(label))
	}
}

// JumpUnlessZero goes to a label if a register has a bit set.
func (s Set) JumpUnlessZero(value reg.Register, label string) {
	if s == NEON {
		branchARM64("CBNZ %r, %l", true, label, value)
		return
	}
	TESTQ(value, value)
	JNE(LabelRef(label))
}

func (s Set) compareAndJump(x86 func(Op), arm64 string, a, b reg.Register, label string) {
	if s == NEON {
		ARM64("CMP %r, %r", b, a)
		branchARM64(arm64+" %l", true, label)
		return
	}
	CMPQ(a, b)
	x86(LabelRef(label))
}

// JumpIfBelow goes to a label if a < b, without sign.
func (s Set) JumpIfBelow(a, b reg.Register, label string) { s.compareAndJump(JB, "BLO", a, b, label) }

// Repeat emits body once, and again until the cursor reaches the end. Body advances the cursor.
func (s Set) Repeat(label string, cursor, end reg.Register, body func()) {
	Label(label)
	body()
	s.JumpIfBelow(cursor, end, label)
}

// While is Repeat for a cursor that may be at the end already.
func (s Set) While(label string, cursor, end reg.Register, body func()) {
	s.compareAndJump(JAE, "BHS", cursor, end, label+"_done")
	s.Repeat(label, cursor, end, body)
	Label(label + "_done")
}

// ReturnWhetherAny returns from a routine with one bool as its result: whether the vector has a bit set.
func (s Set) ReturnWhetherAny(v Vector) {
	switch s {
	case NEON:
		result, high := GP64(), GP64()
		ARM64("VMOV %r.D[0], %w", v, result)
		ARM64("VMOV %r.D[1], %w", v, high)
		ARM64("ORR %r, %m", high, result)
		ARM64("CMP $0, %r", result)
		ARM64("CSET NE, %w", result)
		ARM64("MOVB %r, %r", result, addressOf(ReturnIndex(0)))
		s.Return()
		return
	case AVX512:
		differing := K()
		VPTESTMQ(v, v, differing)
		KORTESTW(differing, differing)
	default:
		VPTEST(v, v)
	}
	SETNE(addressOf(ReturnIndex(0)))
	s.Return()
}
