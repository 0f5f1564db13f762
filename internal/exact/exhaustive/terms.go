package exhaustive

import (
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/exact/settings"
	"fairenum/internal/model"
)

// term adds its weight to the states that show its pattern. A state's lowest bits are its column,
// the next are its row, and the highest are the outer variables.
type term struct {
	mask, pattern uint64
	weight        int64
}

// placeVariables gives the variables of the fewest clauses, products and constraints the bits that flip most often.
func (s *search) placeVariables() (places []int) {
	p := s.problem
	uses, byUses := make([]int, p.Variables), make([]int, p.Variables)
	for _, literal := range p.Model.Literals {
		uses[literal.Variable()]++
	}
	for t := range p.Terms {
		for _, v := range p.Terms[t].Variables {
			uses[v]++
		}
	}
	for v := range byUses {
		byUses[v] = v
	}
	slices.SortStableFunc(byUses, func(a, b int) int { return uses[a] - uses[b] })
	s.variables = slices.Concat(byUses[s.outerBits:], byUses[:s.outerBits])
	places = make([]int, p.Variables)
	for bit, v := range s.variables {
		places[v] = bit
	}
	return places
}

// translate writes the problem's terms over the bits at which its variables are placed.
func (s *search) translate(places []int) {
	p := s.problem
	allHold := func(literals []model.Literal, weight int64) term {
		t := term{weight: weight}
		for _, literal := range literals {
			t.mask |= 1 << places[literal.Variable()]
			if literal.Value() {
				t.pattern |= 1 << places[literal.Variable()]
			}
		}
		return t
	}
	s.terms = make([]term, 0, len(p.Linear)+len(p.Couplings)+len(p.Penalties))
	for weight, clause := range settings.Clauses(p) {
		t := allHold(clause, weight)
		s.terms = append(s.terms, term{t.mask, t.mask &^ t.pattern, weight})
		s.weights = append(s.weights, weight)
	}
	for _, t := range p.Terms {
		s.weights = append(s.weights, t.Weight)
		var mask uint64
		for _, v := range t.Variables {
			mask |= 1 << places[v]
		}
		switch t.Trigger {
		case method.AllSet:
			s.terms = append(s.terms, term{mask, mask, t.Weight})
		case method.WrongParity:
			s.parities = append(s.parities, parity{mask, t.Parity, t.Weight})
		case method.OutOfRange:
			c := constraint{low: t.Low, high: t.High, weight: t.Weight}
			for _, monomial := range t.Monomials {
				c.add(allHold(monomial.Literals, monomial.Weight), s.columnBits)
			}
			s.constraints = append(s.constraints, c)
		}
	}
}

// energy returns that of a state with the true weights, and the work of finding it.
func (s *search) energy(state uint64) (energy int64, work int) {
	energy, work = sumOf(s.terms, state), len(s.terms)+2*len(s.parities)
	for _, p := range s.parities {
		if p.triggered(state) {
			energy += p.weight
		}
	}
	for i := range s.constraints {
		c := &s.constraints[i]
		if work += 4 + len(c.columnar) + len(c.mixed) + len(c.others); c.triggered(state) {
			energy += c.weight
		}
	}
	return energy, termWork * work
}
