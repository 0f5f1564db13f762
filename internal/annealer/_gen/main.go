// Command gen writes the AVX-512 and AVX2 kernels of package annealer.
//
// Each routine is described once, against the isa interface. What it must compute, bit for
// bit, is the Go function of the same name in the annealer's portable files.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	ConstraintExpr("!noasm")
	for _, set := range []isa{&avx512{}, newAVX2()} {
		fill(set)
		sweep(set, "Table", tableMove(1))
		sweep(set, "Tiers", tableMove(3))
		sweep(set, "Bytes", bytesMove)
		sweep(set, "Quads", quadsMove)
		sweep(set, "Words", wordsMove)
		sweep(set, "Dwords", dwordsMove)
		sweep(set, "Long", longMove)
		sum(set)
		pack(set)
	}
	Generate()
}

// routine opens a function.
func routine(set isa, name, signature string) {
	TEXT(name+set.suffix(), NOSPLIT, signature)
	Pragma("noescape")
}

func finish() {
	VZEROUPPER()
	RET()
}

func sliceBase(name string) reg.Register { return Load(Param(name).Base(), GP64()) }

// sliceEnd returns the address after a slice of elements of the given size.
func sliceEnd(name string, base reg.Register, size uint8) reg.Register {
	end := Load(Param(name).Len(), GP64())
	LEAQ(Mem{Base: base, Index: end, Scale: size}, end)
	return end
}

func at(base reg.Register, offset int) Mem { return Mem{Base: base, Disp: offset} }

func indexed(base, index reg.Register) Mem { return Mem{Base: base, Index: index, Scale: 8} }

// loadCount reads a 32-bit word that is not negative.
func loadCount(from Mem) reg.GPVirtual {
	value := GP64()
	MOVL(from, value.As32())
	return value
}

// while emits body until cursor reaches end. Body advances the cursor.
func while(label string, cursor, end reg.Register, body func()) {
	CMPQ(cursor, end)
	JAE(LabelRef(label + "_done"))
	Label(label)
	body()
	CMPQ(cursor, end)
	JB(LabelRef(label))
	Label(label + "_done")
}

// whileWords emits body over the next count 32-bit words at cursor.
func whileWords(label string, cursor reg.Register, count reg.GPVirtual, body func()) {
	LEAQ(Mem{Base: cursor, Index: count, Scale: 4}, count)
	while(label, cursor, count, body)
}
