package main

// fill emits eight xoshiro256++ generators side by side.
func (m *machine) fill() {
	m.Routine("fill", "func(random *[32]uint64, noise []uint64)")
	random, noise := m.Argument("random"), m.SliceBase("noise")
	var state [4]lanes
	for word := range state {
		state[word] = m.LoadVectors(at(random, 64*word), m.perWord())
	}
	m.While("next", noise, m.SliceEnd("noise", noise, 8), func() {
		m.StoreVectors(m.eachVector(1, func(i int) vector {
			s0, s1, s2, s3 := state[0][i], state[1][i], state[2][i], state[3][i]
			sum, output, shifted, mixed := m.Vector(), m.Vector(), m.Vector(), m.Vector()
			m.Add(8, s0, s3, sum)
			m.rotate(23, sum, output)
			m.Add(8, s0, output, output)

			m.ShiftLeft(8, 17, s1, shifted)
			m.Xor(s1, s3, mixed)
			m.Xor(s0, s2, s2)
			m.Xor(s2, s1, s1)
			m.Xor(mixed, s0, s0)
			m.Xor(shifted, s2, s2)
			m.rotate(45, mixed, s3)
			return output
		}), at(noise, 0))
		m.Advance(noise, 64)
	})
	for word := range state {
		m.StoreVectors(state[word], at(random, 64*word))
	}
	m.Return()
}
