package main

import (
	"sync"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// isa is what differs between the instruction sets. A row is a list of vectors, and a mask has a bit for each of its lanes.
type isa interface {
	suffix() string
	bytes() int
	vector() reg.VecVirtual
	move(from, to Op)
	and(a, b, to Op)
	or(a, b, to Op)
	xor(a, b, to Op)
	ones(v Op)
	// keep returns where a vector stays while a bucket runs.
	keep(v reg.VecVirtual) Op
	addWhere(row []reg.VecVirtual, mask Mem, weight Op)
	// storeAbove writes the mask of the lanes in which a row is above the thresholds. It may overwrite the row.
	storeAbove(row []reg.VecVirtual, thresholds []Op, mask Mem)
}

type avx512 struct{}

func (avx512) suffix() string           { return "AVX512" }
func (avx512) bytes() int               { return 64 }
func (avx512) vector() reg.VecVirtual   { return ZMM() }
func (avx512) move(from, to Op)         { VMOVDQU64(from, to) }
func (avx512) and(a, b, to Op)          { VPANDQ(a, b, to) }
func (avx512) or(a, b, to Op)           { VPORQ(a, b, to) }
func (avx512) xor(a, b, to Op)          { VPXORQ(a, b, to) }
func (avx512) ones(v Op)                { VPTERNLOGQ(U8(0xff), v, v, v) }
func (avx512) keep(v reg.VecVirtual) Op { return v }

func (avx512) addWhere(row []reg.VecVirtual, mask Mem, weight Op) {
	for i, v := range row {
		k := K()
		KMOVD(mask.Offset(4*i), k)
		VPADDW(weight, v, k, v)
	}
}

func (avx512) storeAbove(row []reg.VecVirtual, thresholds []Op, mask Mem) {
	for i, v := range row {
		k := K()
		VPCMPGTW(thresholds[i], v, k)
		KMOVD(k, mask.Offset(4*i))
	}
}

type avx2 struct{}

func (avx2) suffix() string         { return "AVX2" }
func (avx2) bytes() int             { return 32 }
func (avx2) vector() reg.VecVirtual { return YMM() }
func (avx2) move(from, to Op)       { VMOVDQU(from, to) }
func (avx2) and(a, b, to Op)        { VPAND(a, b, to) }
func (avx2) or(a, b, to Op)         { VPOR(a, b, to) }
func (avx2) xor(a, b, to Op)        { VPXOR(a, b, to) }
func (avx2) ones(v Op)              { VPCMPEQD(v, v, v) }

func (avx2) keep(v reg.VecVirtual) Op {
	local := AllocLocal(32)
	VMOVDQU(v, local)
	return local
}

var laneBits = sync.OnceValue(func() Mem {
	table := GLOBL("laneBits", RODATA|NOPTR)
	for lane := range 16 {
		DATA(2*lane, U16(1<<lane))
	}
	return table
})

func (avx2) addWhere(row []reg.VecVirtual, mask Mem, weight Op) {
	bits := YMM()
	VMOVDQU(laneBits(), bits)
	for i, v := range row {
		set := YMM()
		VPBROADCASTW(mask.Offset(2*i), set)
		VPAND(bits, set, set)
		VPCMPEQW(bits, set, set)
		VPAND(weight, set, set)
		VPADDW(set, v, v)
	}
}

func (avx2) storeAbove(row []reg.VecVirtual, thresholds []Op, mask Mem) {
	const laneOrder = 0b11_01_10_00 // packing works within each half of a vector
	for i := 0; i < len(row); i += 2 {
		first, second, bits := row[i], row[i+1], GP32()
		VPCMPGTW(thresholds[i], first, first)
		VPCMPGTW(thresholds[i+1], second, second)
		VPACKSSWB(second, first, first)
		VPERMQ(U8(laneOrder), first, first)
		VPMOVMSKB(first, bits)
		MOVL(bits, mask.Offset(2*i))
	}
}
