// Command gen writes the AVX-512, AVX2 and NEON routines of package kernel.
//
// Each routine is described once, against package asm and the isa interface. What it must compute,
// bit for bit, is the Go function of its format or name in that package's portable files.
package main

import (
	"github.com/mmcloughlin/avo/operand"

	"fairenum/internal/kernelchoice/asm"
)

// Mem is an address, and Op either that or a register.
type (
	Mem = operand.Mem
	Op  = operand.Op
)

var at = asm.At

func main() {
	asm.Write(func(set asm.Set) {
		fresh := func() *machine { return newMachine(set) }
		fresh().fill()
		fresh().sweep("Table", 1, tableMove(1, maskedGroups))
		fresh().sweep("Tiers", 1, tableMove(3, maskedGroups))
		fresh().sweep("Words", 2, wordsMove(maskedGroups))
		fresh().sweep("Dwords", 4, dwordsMove(maskedGroups))
		fresh().sweep("Long", 4, dwordsMove(highThenLow))
		fresh().sweep("Bytes", 2, wordsMove(inBytes(maskedGroups)))
		fresh().gatherNibbles()
		fresh().sweep("QuadTable", 1, tableMove(1, quadGroups))
		fresh().sweep("QuadTiers", 1, tableMove(3, quadGroups))
		fresh().sweep("QuadWords", 2, wordsMove(quadGroups))
		fresh().sweep("QuadDwords", 4, dwordsMove(quadGroups))
		fresh().sweep("QuadBytes", 2, wordsMove(inBytes(quadGroups)))
		fresh().sliced("Table", 4, 1, slicedTable(1))
		fresh().sliced("Tiers", 6, 1, slicedTable(3))
		fresh().sliced("Words", 7, 2, slicedCurve)
		fresh().sum()
		fresh().pack()
	})
}
