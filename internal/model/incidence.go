package model

import "fairenum/internal/graph"

// Incidence lists, for each variable, the terms that mention it.
type Incidence struct{ pairs, clauses, products, constraints graph.Lists[int32] }

// Incidence indexes the model's terms by variable.
func (m *Model) Incidence() *Incidence {
	index := func(terms int, add func(g *graph.Grouper[int32])) (lists graph.Lists[int32]) {
		if terms > 0 {
			lists = graph.Group(m.Variables(), add)
		}
		return lists
	}
	return &Incidence{
		pairs: index(len(m.Pairs), func(g *graph.Grouper[int32]) {
			for k, pair := range m.Pairs {
				g.Add(pair.I, int32(k))
				g.Add(pair.J, int32(k))
			}
		}),
		clauses: index(len(m.ClauseEnds), func(g *graph.Grouper[int32]) {
			for c := range m.ClauseEnds {
				for _, literal := range m.Clause(c) {
					g.Add(int32(literal.Variable()), int32(c))
				}
			}
		}),
		products: index(len(m.ProductEnds), func(g *graph.Grouper[int32]) {
			for k := range m.ProductEnds {
				for _, variable := range m.Product(k) {
					g.Add(variable, int32(k))
				}
			}
		}),
		constraints: index(len(m.Constraints), func(g *graph.Grouper[int32]) {
			lastAdded := make([]int, m.Variables()) // a constraint's place plus one
			for c := range m.Constraints {
				m.Constraints[c].EachVariable(func(variable int) {
					if lastAdded[variable] != c+1 {
						lastAdded[variable] = c + 1
						g.Add(int32(variable), int32(c))
					}
				})
			}
		}),
	}
}

func termsOf(lists *graph.Lists[int32], variable int) []int32 {
	if lists.Starts == nil {
		return nil
	}
	return lists.At(int32(variable))
}

// Pairs returns the places in Model.Pairs that hold the variable, in ascending order of the other one.
func (x *Incidence) Pairs(variable int) []int32 { return termsOf(&x.pairs, variable) }

// Clauses returns the clauses that hold the variable.
func (x *Incidence) Clauses(variable int) []int32 { return termsOf(&x.clauses, variable) }

// Products returns the products that hold the variable.
func (x *Incidence) Products(variable int) []int32 { return termsOf(&x.products, variable) }

// Constraints returns the constraints that hold the variable, each once.
func (x *Incidence) Constraints(variable int) []int32 { return termsOf(&x.constraints, variable) }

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
