package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// pack emits the sweep over independent sets: 512 replicas, one bit each.
func pack(set isa) {
	routine(set, "pack", "func(instructions []int32, spins []uint64, noise []uint64, leave []int32, wait []int32, swap []int32)")
	instructions, spins, noise := sliceBase("instructions"), sliceBase("spins"), sliceBase("noise")
	end := sliceEnd("instructions", instructions, 4)
	part := func(vertex reg.Register, i int) Mem { return indexed(spins, vertex).Offset(i * set.bytes()) }
	cleared := func() lanes { return newLanes(set, 1, func(int) vector { return zeros(set) }) }
	rivals := func(label string, cursor reg.Register, visit func(rival reg.Register)) {
		count := loadCount(at(cursor, 4))
		ADDQ(U8(8), cursor)
		whileWords(label, cursor, count, func() {
			visit(loadCount(at(cursor, 0)))
			ADDQ(U8(4), cursor)
		})
	}
	chance := func(name string) lanes {
		chosen, digit := cleared(), sliceBase(name)
		while(name, digit, sliceEnd(name, digit, 4), func() {
			value := broadcast(set, at(digit, 0))
			for i, v := range chosen {
				set.majority(value, at(noise, i*set.bytes()), v)
			}
			ADDQ(U8(4), digit)
			ADDQ(U8(64), noise)
		})
		return chosen
	}

	while("vertex", instructions, end, func() {
		row, vertex := GP64(), loadCount(at(instructions, 0))
		MOVQ(instructions, row)
		some, several := cleared(), cleared()
		rivals("count", row, func(rival reg.Register) {
			for i := range some {
				present := set.load(part(rival, i))
				set.orAnd(present, some[i], several[i])
				set.or(present, some[i], some[i])
			}
		})
		leaving, waiting, swapping := chance("leave"), chance("wait"), chance("swap")
		for i, swap := range swapping {
			set.and(some[i], swap, swap)
			set.andNot(several[i], swap, swap)
			absent, next := leaving[i], zeros(set)
			set.and(part(vertex, i), absent, absent)
			set.or(some[i], absent, absent)
			present := set.load(part(vertex, i))
			set.andNot(present, waiting[i], present)
			set.or(present, absent, absent)
			set.andNot(swap, absent, absent)
			set.ones(next)
			set.xor(absent, next, next)
			set.store(next, part(vertex, i))
		}
		rivals("evict", instructions, func(rival reg.Register) {
			for i, swap := range swapping {
				kept := set.vector()
				set.andNot(swap, part(rival, i), kept)
				set.store(kept, part(rival, i))
			}
		})
	})
	finish()
}
