// Command gen writes the AVX-512 and AVX2 routines of package kernel.
//
// What each must compute, bit for bit, is the portable Go function of the same name.
package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	ConstraintExpr("!noasm")
	for _, bytes := range []int{64, 32} {
		for _, laneBytes := range []int{1, 2, 4, 8} {
			s := shape{bytes, laneBytes}
			minimize(s)
			if laneBytes > 1 {
				add(s)
				scan(s)
			}
		}
	}
	Generate()
}

// shape is the size of a vector and of its lanes.
type shape struct{ bytes, laneBytes int }

func (s shape) avx512() bool { return s.bytes == 64 }

// routine opens a function.
func (s shape) routine(name, signature string) {
	suffix := "AVX2"
	if s.avx512() {
		suffix = "AVX512"
	}
	TEXT(fmt.Sprintf("%s%d%s", name, 8*s.laneBytes, suffix), NOSPLIT, signature)
	Pragma("noescape")
}

func finish() {
	VZEROUPPER()
	RET()
}

func argument(name string) reg.Register { return Load(Param(name), GP64()) }

func at(base reg.Register, offset int) Mem { return Mem{Base: base, Disp: offset} }

func (s shape) vector() reg.VecVirtual {
	if s.avx512() {
		return ZMM()
	}
	return YMM()
}

func (s shape) zero() reg.VecVirtual {
	v := s.vector()
	if s.avx512() {
		VPXORQ(v, v, v)
	} else {
		VPXOR(v, v, v)
	}
	return v
}

func (s shape) move(from, to Op) {
	if s.avx512() {
		VMOVDQU64(from, to)
	} else {
		VMOVDQU(from, to)
	}
}

// byLane picks an instruction for lanes of 1, 2, 4 or 8 bytes.
func (s shape) byLane(b, w, d, q func(...Op)) func(...Op) {
	return map[int]func(...Op){1: b, 2: w, 4: d, 8: q}[s.laneBytes]
}

func (s shape) add(a, b, sum Op) { s.byLane(VPADDB, VPADDW, VPADDD, VPADDQ)(a, b, sum) }

func (s shape) subtract(taken, from Op) { s.byLane(VPSUBB, VPSUBW, VPSUBD, VPSUBQ)(taken, from, from) }

func (s shape) broadcast(from, to Op) {
	s.byLane(VPBROADCASTB, VPBROADCASTW, VPBROADCASTD, VPBROADCASTQ)(from, to)
}

// lower lowers each lane of a vector to at most that of another.
func (s shape) lower(to, v reg.VecVirtual) {
	if s.laneBytes == 8 && !s.avx512() {
		above := s.vector()
		VPCMPGTQ(to, v, above)
		VBLENDVPD(above, to, v, v)
		return
	}
	s.byLane(VPMINSB, VPMINSW, VPMINSD, VPMINSQ)(to, v, v)
}
