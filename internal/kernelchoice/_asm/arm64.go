package asm

import (
	"fmt"
	"math/bits"
	"regexp"
	"strconv"
	"strings"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/reg"
)

const (
	// linkBytes lie below a frame's locals: the return address, and padding that keeps vectors aligned.
	linkBytes = 16

	// uncheckedBytes is the largest frame that is opened without a check of the stack.
	uncheckedBytes = 512
)

var placeholder = regexp.MustCompile(`F?%[rwml]`)

// ARM64 emits an instruction in Go's syntax. Its operands stand where the template has %r if they are read or
// are addresses, %w if they are written, %m if both, and %l for a label. F before one names a vector as loads do.
func ARM64(template string, operands ...operand.Op) {
	instruction := &ir.Instruction{Opcode: template, Operands: operands}
	for i, place := range placeholder.FindAllString(template, -1) {
		use := place[len(place)-1]
		if use == 'r' || use == 'm' {
			instruction.Inputs = append(instruction.Inputs, operands[i])
		}
		if use == 'w' || use == 'm' {
			instruction.Outputs = append(instruction.Outputs, operands[i])
		}
	}
	build.Instruction(instruction)
}

// branchARM64 takes the label first, where avo looks for it.
func branchARM64(template string, conditional bool, label string, tested ...operand.Op) {
	build.Instruction(&ir.Instruction{
		Opcode: template, Operands: append([]operand.Op{operand.LabelRef(label)}, tested...), Inputs: tested,
		IsBranch: true, IsConditional: conditional,
	})
}

// Arranged fills each T of a template with the arrangement of lanes of this width.
func Arranged(template string, width int) string {
	return strings.ReplaceAll(template, ".T", "."+map[int]string{1: "B16", 2: "H8", 4: "S4", 8: "D2"}[width])
}

// compileARM64 takes the place of avo's passes. The registers that avo hands out, R0 to R15 and V0 to V31, are all free in Go's assembly.
var compileARM64 = pass.Concat(
	pass.FunctionPass(pass.PruneDanglingLabels), pass.FunctionPass(pass.LabelTarget), pass.FunctionPass(pass.CFG),
	pass.FunctionPass(pass.Liveness), pass.FunctionPass(pass.AllocateRegisters), pass.FunctionPass(pass.BindRegisters),
	pass.FunctionPass(pass.VerifyAllocation), pass.Func(pass.IncludeTextFlagHeader), pass.FunctionPass(spellARM64),
)

func spellARM64(function *ir.Function) error {
	if function.LocalSize > 0 {
		function.LocalSize += linkBytes - 8 // the assembler adds room for the return address
	}
	if function.LocalSize > uncheckedBytes {
		function.Attributes &^= attr.NOSPLIT
	}
	for _, instruction := range function.Instructions() {
		operands := instruction.Operands
		if instruction.IsBranch {
			operands = append(operands[1:], operands[0])
		}
		text := placeholder.ReplaceAllStringFunc(instruction.Opcode, func(place string) string {
			next := operands[0]
			operands = operands[1:]
			return spellOperand(next, place[0] == 'F')
		})
		instruction.Opcode, instruction.Operands = encodeIfUnknown(text), nil
	}
	return nil
}

func spellOperand(op operand.Op, asFloat bool) string {
	switch op := op.(type) {
	case operand.Mem:
		switch {
		case op.Symbol.Name != "":
			return op.Asm()
		case op.Base.Kind() == reg.KindPseudo:
			return fmt.Sprintf("%d(RSP)", linkBytes+op.Disp)
		case op.Index != nil:
			return fmt.Sprintf("(%s)(%s%s)", spellOperand(op.Base, false), spellOperand(op.Index, false), shiftFor(op.Scale))
		case op.Disp == 0:
			return "(" + spellOperand(op.Base, false) + ")"
		}
		return fmt.Sprintf("%d(%s)", op.Disp, spellOperand(op.Base, false))
	case reg.Register:
		letter := "V"
		if op.Kind() == reg.KindGP {
			letter = "R"
		} else if asFloat {
			letter = "F"
		}
		return letter + strconv.Itoa(int(reg.ToPhysical(op).PhysicalIndex()))
	}
	return op.Asm()
}

func shiftFor(scale uint8) string {
	if scale == 1 {
		return ""
	}
	return fmt.Sprint("<<", bits.TrailingZeros8(scale))
}

// unknownToGo holds the encodings of the instructions that Go's assembler lacks, for lanes of bytes and register 0.
var unknownToGo = map[string]uint32{
	"VBIC": 0x4e601c00, "VCMGT": 0x4e203400, "VMUL": 0x4e209c00, "VNEG": 0x6e20b800,
	"VSMAX": 0x4e206400, "VSMIN": 0x4e206c00, "VSQDMULH": 0x4e20b400, "VSSHL": 0x4e204400, "VUSHL": 0x6e204400,
	"VSQXTN": 0x0e214800, "VSQXTN2": 0x4e214800, "VSXTL": 0x0f00a400, "VSXTL2": 0x4f00a400, "VUMULL": 0x2e20c000, "VUMULL2": 0x6e20c000,
}

var arrangedVector = regexp.MustCompile(`V(\d+)\.([BHSD])`)

// encodeIfUnknown returns an instruction as it is, or as a WORD with the instruction for a comment.
func encodeIfUnknown(text string) string {
	mnemonic, _, _ := strings.Cut(text, " ")
	word, unknown := unknownToGo[mnemonic]
	if !unknown {
		return text
	}
	vectors, narrowest := arrangedVector.FindAllStringSubmatch(text, -1), 3
	for i, vector := range vectors {
		number, _ := strconv.Atoi(vector[1])
		word |= uint32(number) << []int{0, 5, 16}[len(vectors)-1-i]
		narrowest = min(narrowest, strings.Index("BHSD", vector[2]))
	}
	if strings.HasPrefix(mnemonic, "VSXTL") { // a shift by nothing, which has its size in the count
		word |= 1 << (19 + narrowest)
	} else {
		word |= uint32(narrowest) << 22
	}
	return fmt.Sprintf("WORD $%#08x // %s", word, text)
}
