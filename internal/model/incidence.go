package model

// Incidence lists, for each variable, the terms that mention it.
type Incidence struct{ pairs, clauses, products, constraints lists }

// lists packs one list of numbers per variable.
type lists struct{ starts, items []int32 }

func (l lists) of(variable int) []int32 {
	if l.starts == nil {
		return nil
	}
	return l.items[l.starts[variable]:l.starts[variable+1]]
}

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
	x := &Incidence{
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
	if len(m.ProductEnds) > 0 {
		x.products = groupByVariable(m.Variables(), func(add func(variable, item int)) {
			for k := range m.ProductEnds {
				for _, variable := range m.Product(k) {
					add(int(variable), k)
				}
			}
		})
	}
	if len(m.Constraints) > 0 {
		x.constraints = groupByVariable(m.Variables(), func(add func(variable, item int)) {
			lastAdded := make([]int, m.Variables()) // a constraint's place plus one
			for c := range m.Constraints {
				m.Constraints[c].EachVariable(func(variable int) {
					if lastAdded[variable] != c+1 {
						lastAdded[variable] = c + 1
						add(variable, c)
					}
				})
			}
		})
	}
	return x
}

// Pairs returns the places in Model.Pairs that hold the variable, in ascending order of the other one.
func (x *Incidence) Pairs(variable int) []int32 { return x.pairs.of(variable) }

// Clauses returns the clauses that hold the variable.
func (x *Incidence) Clauses(variable int) []int32 { return x.clauses.of(variable) }

// Products returns the products that hold the variable.
func (x *Incidence) Products(variable int) []int32 { return x.products.of(variable) }

// Constraints returns the constraints that hold the variable, each once.
func (x *Incidence) Constraints(variable int) []int32 { return x.constraints.of(variable) }

// Neighbours calls visit with every variable that shares a term or a constraint with this one, at least once for each.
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
	visitOther := func(other int) {
		if other != variable {
			visit(other)
		}
	}
	for _, k := range x.Products(variable) {
		for _, other := range m.Product(int(k)) {
			visitOther(int(other))
		}
	}
	for _, c := range x.Constraints(variable) {
		m.Constraints[c].EachVariable(visitOther)
	}
}

// Other returns the pair's variable that is not the given one.
func (p Pair) Other(variable int) int { return int(p.I) + int(p.J) - variable }
