package model

// marginDigits beyond the digits of a coefficient bound a margin.
const marginDigits = 5

// derive fills in what follows from the stored fields.
func (m *Model) derive() {
	m.constraintLiterals, m.highestFeasible, m.narrow = 0, nil, newNarrowRows(m.Constraints)
	for c := range m.Constraints {
		m.Constraints[c].EachVariable(func(int) { m.constraintLiterals++ })
	}
	switch {
	case m.Kind == CNF:
		m.highestFeasible = &Int{}
	case m.HardWeight.Sign() > 0:
		_, highest := m.softRange()
		m.highestFeasible = &highest
	}
	if m.CostLimit != nil && (m.highestFeasible == nil || m.CostLimit.Cmp(*m.highestFeasible) < 0) {
		m.highestFeasible = m.CostLimit
	}
}

// softRange bounds the energies of the states that break nothing hard.
func (m *Model) softRange() (lowest, highest Int) {
	lowest, highest = m.Offset, m.Offset
	include := func(weight Int, bothSigns bool) {
		if bothSigns || weight.Sign() > 0 {
			highest = highest.Add(weight.Abs())
		}
		if bothSigns || weight.Sign() < 0 {
			lowest = lowest.Sub(weight.Abs())
		}
	}
	for _, column := range []Weights{m.Linear, m.Couplings, m.ProductWeights} {
		for i := range column.Len() {
			include(column.At(i), m.Vartype == Spin)
		}
	}
	for c := range m.ClauseEnds {
		if !m.HardClause(c) {
			include(m.Penalties.At(c), false)
		}
	}
	for c := range m.Constraints {
		if !m.Constraints[c].Hard {
			include(m.Constraints[c].Cost, false)
		}
	}
	return lowest, highest
}

// HardClause reports whether clause c must hold.
func (m *Model) HardClause(c int) bool {
	return m.HardWeight.Sign() > 0 && m.Penalties.At(c) == m.HardWeight
}

// HighestFeasible returns the energy that parts the states which keep all that must hold from those
// which do not, or false if nothing must hold.
func (m *Model) HighestFeasible() (energy Int, has bool) {
	if m.highestFeasible == nil {
		return Int{}, false
	}
	return *m.highestFeasible, true
}

// Infeasible reports whether a state of this energy breaks something that must hold: a hard clause
// or constraint, the cost limit, or any clause of a CNF formula.
func (m *Model) Infeasible(energy Int) bool {
	return m.highestFeasible != nil && energy.Cmp(*m.highestFeasible) > 0
}

// HasRules reports whether a state can break any of the rules that HighestLike knows.
func (m *Model) HasRules() bool {
	return m.highestFeasible != nil || m.Kind.OfVertices()
}

// HighestLike returns an energy that no state exceeds which breaks no more rules than a state of this
// energy: hard clauses, hard constraints, the cost limit and, after WithWholeMargin, a graph's conflicts.
func (m *Model) HighestLike(energy Int) Int {
	if m.Kind.OfVertices() {
		_, highest := m.vertexRange()
		return highest
	}
	lowest, highest := m.softRange()
	if m.HardWeight.Sign() > 0 {
		broken, _ := energy.Sub(lowest).Divide(m.HardWeight)
		highest = highest.Add(broken.Mul(m.HardWeight))
	}
	if m.CostLimit != nil && energy.Cmp(*m.CostLimit) <= 0 {
		return Lower(highest, *m.CostLimit)
	}
	return highest
}

// vertexRange bounds the energies of a graph's sets that hold no conflict.
func (m *Model) vertexRange() (lowest, highest Int) {
	vertices := Model{Vartype: Binary, Offset: m.Offset, Linear: m.Linear, Couplings: newWeights(0), ProductWeights: newWeights(0)}
	return vertices.softRange()
}

// WithWholeMargin returns the model in which every state that breaks a rule of its kind lies above every state that keeps them.
func (m *Model) WithWholeMargin() *Model {
	if !m.Kind.OfVertices() {
		return m
	}
	lowest, highest := m.vertexRange()
	return m.WithMargin(highest.Sub(lowest))
}

// WithMargin returns the model in which breaking a rule of its kind costs more than the tolerance:
// holding two vertices that conflict, or breaking a hard clause or constraint. So no such state lies within the
// tolerance of a better one that keeps the rules. It returns m itself if that holds already.
func (m *Model) WithMargin(tolerance Int) *Model {
	if tolerance.Sign() <= 0 {
		return m
	}
	// A tolerance can be beyond every energy, and sums of such margins would not fit in an Int.
	margin := Lower(tolerance, powersOfTen[MaxDigits+marginDigits]).Add(NewInt(1))
	raised := *m
	switch {
	case m.Kind.OfVertices():
		raised.Couplings = m.Couplings.atLeast(func(k int) Int {
			return margin.Add(Lower(m.Linear.At(int(m.Pairs[k].I)).Neg(), m.Linear.At(int(m.Pairs[k].J)).Neg()))
		})
	case m.HardWeight.Sign() > 0:
		raised.HardWeight = m.HardWeight.Add(margin)
		raised.Penalties = m.Penalties.atLeast(func(c int) Int {
			if m.HardClause(c) {
				return raised.HardWeight
			}
			return m.Penalties.At(c)
		})
		raised.Constraints = append([]Constraint(nil), m.Constraints...)
		raised.costHardConstraints()
	default:
		return m
	}
	raised.alignPlanes()
	return &raised
}

func (m *Model) costHardConstraints() {
	for c := range m.Constraints {
		if m.Constraints[c].Hard {
			m.Constraints[c].Cost = m.HardWeight
		}
	}
}

// atLeast returns a copy in which each weight is raised to its bound.
func (w Weights) atLeast(bound func(i int) Int) Weights {
	raised := newWeights(w.Len())
	for i := range w.Len() {
		raised.set(i, Higher(w.At(i), bound(i)))
	}
	return raised
}
