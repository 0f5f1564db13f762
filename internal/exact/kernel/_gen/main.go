// Command gen writes the AVX-512, AVX2 and NEON routines of package kernel.
//
// What each must compute, bit for bit, is the portable Go function of the same name.
package main

import (
	"strconv"

	"fairenum/internal/kernelchoice/asm"
)

func main() {
	asm.Write(func(set asm.Set) {
		for _, width := range []int{1, 2, 4, 8} {
			s := shape{set, width}
			minimize(s)
			if width > 1 {
				add(s)
				scan(s)
			}
		}
	})
}

// shape is an instruction set with the size of a lane.
type shape struct {
	asm.Set
	width int
}

func (s shape) routine(name, signature string) { s.Routine(name+strconv.Itoa(8*s.width), signature) }
