package main

// pack emits the sweep over independent sets: 512 replicas, one bit each.
func (m *machine) pack() {
	m.begin("pack", "func(instructions []int32, spins []uint64, noise []uint64, leave []int32, wait []int32, swap []int32)", 1)
	m.noise = m.SliceBase("noise")
	m.While("vertex", m.instructions, m.SliceEnd("instructions", m.instructions, 4), func() {
		header, vertex := m.Copy(m.instructions), m.Locate(m.spinsAt(m.word(0)))
		eachRival := func(name string, visit func(rival Mem)) {
			m.Point(m.instructions, at(header, 8))
			m.whileWords(name, m.Load(4, at(header, 4)), func() {
				visit(m.Locate(m.spinsAt(m.word(0))))
				m.skip(1)
			})
		}
		some, several := m.zeroLanes(1), m.zeroLanes(1)
		eachRival("count", func(rival Mem) {
			for i, present := range m.LoadVectors(rival, len(some)) {
				m.orAnd(present, some[i], several[i])
				m.Or(present, some[i], some[i])
			}
		})
		leaving, waiting, swapping := m.chance("leave"), m.chance("wait"), m.chance("swap")
		next := m.LoadVectors(vertex, len(some))
		for i, present := range next {
			swap, absent := swapping[i], leaving[i]
			m.And(some[i], swap, swap)
			m.AndNot(swap, several[i], swap)
			m.And(present, absent, absent)
			m.Or(some[i], absent, absent)
			m.AndNot(waiting[i], present, present)
			m.Or(present, absent, absent)
			m.AndNot(absent, swap, absent)
			m.Xor(m.Ones(), absent, next[i])
		}
		m.StoreVectors(next, vertex)
		eachRival("evict", func(rival Mem) {
			present := m.Operands(rival, len(swapping))
			m.StoreVectors(m.eachVector(1, func(i int) vector {
				kept := m.Vector()
				m.AndNot(present[i], swapping[i], kept)
				return kept
			}), rival)
		})
	})
	m.finish()
}

// chance returns bits that are set with the probability whose digits are in the named argument.
func (m *machine) chance(name string) lanes {
	chosen, digit := m.zeroLanes(1), m.SliceBase(name)
	m.While(name, digit, m.SliceEnd(name, digit, 4), func() {
		value := m.Broadcast(4, at(digit, 0))
		for i, random := range m.Operands(at(m.noise, 0), len(chosen)) {
			m.majority(value, random, chosen[i])
		}
		m.Advance(digit, 4)
		m.Advance(m.noise, 64)
	})
	return chosen
}
