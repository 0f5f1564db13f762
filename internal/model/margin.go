package model

// marginDigits beyond the digits of a coefficient bound a margin.
const marginDigits = 5

// WithMargin returns the model in which breaking a rule of its kind costs more than the tolerance:
// holding two vertices that conflict, or violating a hard clause. So no such state lies within the
// tolerance of a better one that keeps the rules. It returns m itself if that holds already.
func (m *Model) WithMargin(tolerance Int) *Model {
	if tolerance.Sign() <= 0 {
		return m
	}
	// A tolerance can be beyond every energy, and sums of such margins would not fit in an Int.
	margin := lower(tolerance, powersOfTen[MaxDigits+marginDigits]).Add(NewInt(1))
	raised := *m
	switch {
	case m.Kind == Clique || m.Kind == Independent:
		raised.Couplings = m.Couplings.atLeast(func(k int) Int {
			return margin.Add(lower(m.Linear.At(int(m.Pairs[k].I)).Neg(), m.Linear.At(int(m.Pairs[k].J)).Neg()))
		})
	case m.HardWeight.Sign() > 0:
		raised.HardWeight = m.HardWeight.Add(margin)
		raised.Penalties = m.Penalties.atLeast(func(c int) Int {
			if m.Penalties.At(c) == m.HardWeight {
				return raised.HardWeight
			}
			return m.Penalties.At(c)
		})
	default:
		return m
	}
	raised.alignPlanes()
	return &raised
}

func lower(a, b Int) Int {
	if a.Cmp(b) < 0 {
		return a
	}
	return b
}

// atLeast returns a copy in which each weight is raised to its bound.
func (w Weights) atLeast(bound func(i int) Int) Weights {
	raised := newWeights(w.Len())
	for i := range w.Len() {
		raised.set(i, lower(w.At(i).Neg(), bound(i).Neg()).Neg())
	}
	return raised
}
