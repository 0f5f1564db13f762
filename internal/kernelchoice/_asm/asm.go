// Package asm lets a generator describe a routine once, for AVX-512, AVX2 and NEON.
//
// It builds on avo, whose registers, addresses and register allocation serve all three. avo knows no
// arm64 instructions, so arm64.go writes those. Operands are in Go's order, with the destination last,
// and a width is the size of a lane in bytes.
package asm

import (
	"flag"
	"fmt"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/reg"
)

// Set is an instruction set.
type Set struct {
	Name  string // ends the name of each routine
	Bytes int    // in a vector
}

// The instruction sets. AVX512 may use the extensions F and BW.
var (
	AVX512 = Set{"AVX512", 64}
	AVX2   = Set{"AVX2", 32}
	NEON   = Set{"NEON", 16}
)

// Write calls describe for each set of amd64, or of arm64 if that flag is given, and writes the files that avo's flags name.
func Write(describe func(Set)) {
	arm64 := flag.Bool("arm64", false, "write for arm64 instead of amd64")
	flag.Parse()
	build.ConstraintExpr("!noasm")
	if *arm64 {
		describe(NEON)
		pass.Compile = compileARM64
	} else {
		describe(AVX512)
		describe(AVX2)
		pass.Compile = pass.Concat(pass.Compile, pass.FunctionPass(checkAVX2))
	}
	build.Generate()
}

// Routine opens a function.
func (s Set) Routine(name, signature string) {
	build.TEXT(name+s.Name, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

// Return leaves it.
func (s Set) Return() {
	if s == NEON {
		build.Instruction(&ir.Instruction{Opcode: "RET", IsTerminal: true})
		return
	}
	build.VZEROUPPER()
	build.RET()
}

// checkAVX2 refuses the vectors from 16 on, which avo hands out although only AVX-512 has them.
func checkAVX2(function *ir.Function) error {
	if !strings.HasSuffix(function.Name, AVX2.Name) {
		return nil
	}
	for _, instruction := range function.Instructions() {
		for _, r := range instruction.Registers() {
			if r.Kind() == reg.KindVector && reg.ToPhysical(r).PhysicalIndex() >= 16 {
				return fmt.Errorf("%s needs more than 16 vectors", function.Name)
			}
		}
	}
	return nil
}

// At returns the address at an offset from a register.
func At(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

// Indexed returns the address of an element of the given size.
func Indexed(base, index reg.Register, size int) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: uint8(size)}
}
