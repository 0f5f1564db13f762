package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// fill emits eight xoshiro256++ generators side by side.
func fill(set isa) {
	routine(set, "fill", "func(random *[32]uint64, noise []uint64)")
	random := Load(Param("random"), GP64())
	noise := sliceBase("noise")
	end := sliceEnd("noise", noise, 8)
	var state [4]lanes
	for word := range state {
		state[word] = newLanes(set, 1, func(i int) vector { return set.load(at(random, 64*word+i*set.bytes())) })
	}
	while("next", noise, end, func() {
		for i := range state[0] {
			s0, s1, s2, s3 := state[0][i], state[1][i], state[2][i], state[3][i]
			output, shifted := set.vector(), set.vector()
			VPADDQ(s0, s3, output)
			set.rotate(23, output)
			VPADDQ(s0, output, output)
			set.store(output, at(noise, i*set.bytes()))

			VPSLLQ(U8(17), s1, shifted)
			set.xor(s1, s3, s3)
			set.xor(s0, s2, s2)
			set.xor(s2, s1, s1)
			set.xor(s3, s0, s0)
			set.xor(shifted, s2, s2)
			set.rotate(45, s3)
		}
		ADDQ(U8(64), noise)
	})
	for word := range state {
		for i, v := range state[word] {
			set.store(v, at(random, 64*word+i*set.bytes()))
		}
	}
	finish()
}
