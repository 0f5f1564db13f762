package model

// Incidence lists, for each variable, the terms that mention it.
type Incidence struct{ pairs, clauses lists }

// lists packs one list of numbers per variable.
type lists struct{ starts, items []int32 }

func (l lists) of(variable int) []int32 { return l.items[l.starts[variable]:l.starts[variable+1]] }

// groupByVariable calls each twice: once to count, and once to fill.
func groupByVariable(n int, each func(add func(variable, item int))) lists {
	starts := make([]int32, n+2)
	each(func(variable, _ int) { starts[variable+2]++ })
	for v := 2; v < len(starts); v++ {
		starts[v] += starts[v-1]
	}
	items := make([]int32, starts[n+1])
	each(func(variable, item int) {
		items[starts[variable+1]] = int32(item)
		starts[variable+1]++
	})
	return lists{starts, items}
}

// Incidence indexes the model's terms by variable.
func (m *Model) Incidence() *Incidence {
	return &Incidence{
		pairs: groupByVariable(m.Variables(), func(add func(variable, item int)) {
			for k, pair := range m.Pairs {
				add(int(pair.I), k)
				add(int(pair.J), k)
			}
		}),
		clauses: groupByVariable(m.Variables(), func(add func(variable, item int)) {
			for c := range m.ClauseEnds {
				for _, literal := range m.Clause(c) {
					add(literal.Variable(), c)
				}
			}
		}),
	}
}

// Pairs returns the places in Model.Pairs that hold the variable, in ascending order of the other one.
func (x *Incidence) Pairs(variable int) []int32 { return x.pairs.of(variable) }

// Clauses returns the clauses that hold the variable.
func (x *Incidence) Clauses(variable int) []int32 { return x.clauses.of(variable) }

// Neighbours calls visit with every variable that shares a term with this one, once per term.
func (x *Incidence) Neighbours(m *Model, variable int, visit func(neighbour int)) {
	for _, k := range x.Pairs(variable) {
		visit(m.Pairs[k].Other(variable))
	}
	for _, c := range x.Clauses(variable) {
		for _, literal := range m.Clause(int(c)) {
			if literal.Variable() != variable {
				visit(literal.Variable())
			}
		}
	}
}

// Other returns the pair's variable that is not the given one.
func (p Pair) Other(variable int) int { return int(p.I) + int(p.J) - variable }
