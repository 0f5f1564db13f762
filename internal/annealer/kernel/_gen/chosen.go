package main

// AVX2 and NEON have no mask registers. They choose lanes by setting all their bits.

func (m *machine) negateChosen(width int, chosen, v vector) {
	m.Xor(chosen, v, v)
	m.Subtract(width, chosen, v, v)
}

// comparePairs chooses the lanes in which the two bytes of a are below those of b.
func (m *machine) comparePairs(aHigh Mem, aLow, bHigh, bLow lanes) lanes {
	for i, high := range m.Operands(aHigh, len(aLow)) {
		m.Above(1, aLow[i], bLow[i], bLow[i])
		m.Subtract(1, bLow[i], bHigh[i], bHigh[i])
		m.Above(1, high, bHigh[i], bHigh[i])
	}
	return bHigh
}

// addBase adds the number at base, if there is one, to each lane.
func (m *machine) addBase(width int, base Mem, total lanes) lanes {
	if base != (Mem{}) {
		bases := m.Broadcast(4, base)
		for _, v := range total {
			m.Add(width, bases, v, v)
		}
	}
	return total
}
