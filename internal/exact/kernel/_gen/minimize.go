package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"fairenum/internal/kernelchoice/asm"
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
	result, blocks, operands, end := s.Argument("result"), s.Argument("blocks"), s.Argument("operands"), s.Argument("count")
	s.MultiplyWord(s.Constant(operandSize), end)
	s.AddWord(operands, end)
	done, zero := s.Constant(0), s.Zeros()
	s.Repeat("block", done, blocks, func() {
		var sums [2][blockVectors]asm.Vector
		for i := range blockVectors {
			sums[0][i], sums[1][i] = s.Zeros(), s.Zeros()
		}
		s.Advance(done, 1)
		carries, operand := s.TrailingZeros(done), s.Copy(operands)
		s.Repeat("operand", operand, end, func() {
			addOperand(s, operand, carries, sums)
			s.Advance(operand, operandSize)
		})
		for i, lowest := range sums[1] {
			s.Subtract(s.width, sums[0][i], lowest, lowest)
			s.Lower(s.width, zero, lowest)
			s.Add(s.width, sums[0][i], lowest, lowest)
		}
		s.StoreVectors(sums[1][:], asm.At(result, 0))
		s.Advance(result, blockVectors*s.Bytes)
	})
	s.Return()
}

// addOperand adds a table's entries for one block to the sums, and moves its offset on to the next block.
func addOperand(s shape, operand, carries reg.Register, sums [2][blockVectors]asm.Vector) {
	field := func(offset int) Mem { return asm.At(operand, offset) }
	whenClear, step := s.Load(8, field(operandOffset)), s.LoadSigned(asm.Indexed(operand, carries, 4).Offset(operandSteps))
	s.AddWord(whenClear, step)
	s.Store(step, field(operandOffset))
	s.AddWord(field(operandValues), whenClear)
	whenSet := s.Load(8, field(operandHalf))
	s.AddWord(whenClear, whenSet)
	second, third := s.Load(8, field(operandSecond)), s.Load(8, field(operandThird))
	fourth := s.Address(asm.Indexed(second, third, 1))
	addEach := func(entries func(from Mem) Op) {
		for value, base := range []reg.Register{whenClear, whenSet} {
			for i, from := range []Mem{asm.At(base, 0), asm.Indexed(base, second, 1), asm.Indexed(base, third, 1), asm.Indexed(base, fourth, 1)} {
				s.Add(s.width, entries(from), sums[value][i], sums[value][i])
			}
		}
	}

	s.JumpUnlessZero(s.Load(8, field(operandInOrder)), "in_order")
	shuffle := s.LoadVector(asm.At(s.Load(8, field(operandShuffle)), 0))
	addEach(func(from Mem) Op { // a table that lacks a variable gives at most half a vector
		if s.Set != asm.AVX512 {
			return s.LookUp(shuffle, s.Table(from))
		}
		entries := s.Vector()
		VMOVDQU64(from, entries.AsY())
		VPERMB(entries, shuffle, entries)
		return entries
	})
	s.Jump("added")
	Label("in_order")
	addEach(func(from Mem) Op { return from })
	Label("added")
}
