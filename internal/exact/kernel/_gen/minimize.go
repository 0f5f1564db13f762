package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The fields of the kernel's type operand, and its size.
const (
	operandValues  = 0
	operandShuffle = 8
	operandOffset  = 16
	operandHalf    = 24
	operandSecond  = 32
	operandThird   = 40
	operandInOrder = 48
	operandSteps   = 56
	operandSize    = 184
)

// blockVectors is how many vectors of the result are summed at once.
const blockVectors = 4

func minimize(s shape) {
	s.routine("minimize", "func(result *byte, blocks int, operands *byte, count int)")
	result, blocks, operands, end := argument("result"), argument("blocks"), argument("operands"), argument("count")
	IMUL3Q(U32(operandSize), end, end)
	ADDQ(operands, end)
	done, carries, operand, zero := GP64(), GP64(), GP64(), s.zero()
	XORQ(done, done)

	Label("block")
	var sums [2][blockVectors]reg.VecVirtual
	for i := range blockVectors {
		sums[0][i], sums[1][i] = s.zero(), s.zero()
	}
	INCQ(done)
	BSFQ(done, carries)
	MOVQ(operands, operand)
	Label("operand")
	addOperand(s, operand, carries, sums)
	ADDQ(U32(operandSize), operand)
	CMPQ(operand, end)
	JB(LabelRef("operand"))

	for i := range blockVectors {
		s.subtract(sums[0][i], sums[1][i])
		s.lower(zero, sums[1][i])
		s.add(sums[0][i], sums[1][i], sums[1][i])
		s.move(sums[1][i], at(result, i*s.bytes))
	}
	ADDQ(U32(blockVectors*s.bytes), result)
	CMPQ(done, blocks)
	JB(LabelRef("block"))
	finish()
}

// addOperand adds a table's entries for one block to the sums, and moves its offset on to the next block.
func addOperand(s shape, operand, carries reg.Register, sums [2][blockVectors]reg.VecVirtual) {
	whenClear, whenSet, step := GP64(), GP64(), GP64()
	MOVQ(at(operand, operandOffset), whenClear)
	MOVLQSX(Mem{Base: operand, Disp: operandSteps, Index: carries, Scale: 4}, step)
	ADDQ(whenClear, step)
	MOVQ(step, at(operand, operandOffset))
	ADDQ(at(operand, operandValues), whenClear)
	MOVQ(at(operand, operandHalf), whenSet)
	ADDQ(whenClear, whenSet)
	second, third, fourth := GP64(), GP64(), GP64()
	MOVQ(at(operand, operandSecond), second)
	MOVQ(at(operand, operandThird), third)
	LEAQ(Mem{Base: second, Index: third, Scale: 1}, fourth)
	eachVector := func(emit func(from Mem, sum reg.VecVirtual)) {
		for value, base := range []reg.Register{whenClear, whenSet} {
			emit(at(base, 0), sums[value][0])
			for i, offset := range []reg.Register{second, third, fourth} {
				emit(Mem{Base: base, Index: offset, Scale: 1}, sums[value][i+1])
			}
		}
	}

	CMPQ(at(operand, operandInOrder), U8(0))
	JE(LabelRef("shuffled"))
	eachVector(func(from Mem, sum reg.VecVirtual) { s.add(from, sum, sum) })
	JMP(LabelRef("added"))

	Label("shuffled")
	shuffle := s.vector()
	MOVQ(at(operand, operandShuffle), step)
	s.move(at(step, 0), shuffle)
	eachVector(func(from Mem, sum reg.VecVirtual) {
		// A table that lacks a variable gives at most half a vector.
		entries := s.vector()
		if s.avx512() {
			VMOVDQU64(from, entries.AsY())
			VPERMB(entries, shuffle, entries)
		} else {
			VBROADCASTI128(from, entries)
			VPSHUFB(shuffle, entries, entries)
		}
		s.add(entries, sum, sum)
	})
	Label("added")
}
