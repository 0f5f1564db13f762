package reduce

import (
	"slices"

	"fairenum/internal/model"
)

// A product may stand for a variable in terms up to this order.
const mostOrder = 8

// defineByDominance removes a variable whose better value is decided by none, one or two others, whatever the rest are.
func (s *system) defineByDominance(v int32, terms []*term) bool {
	if !dominance.On() {
		return false
	}
	var inputs []literal
	values, decided := s.betterValues(v, terms, nil)
	if !decided {
		inputs = s.strongest(v, terms)
		values, decided = s.betterValues(v, terms, inputs)
	}
	if !decided {
		return false
	}
	if l, found := s.asLiteral(values, nil, inputs); found {
		s.equate(positive(v), l)
		return true
	}
	return s.defineAsProduct(model.Definition{Variable: v, Inputs: inputs, Table: values}, terms)
}

// strongest returns the two neighbours in a variable's hard terms, or else those of its two heaviest pairs.
func (s *system) strongest(v int32, terms []*term) []literal {
	var hard, heaviest []*term
	for _, t := range terms {
		if t.hard {
			hard = append(hard, t)
		} else if len(t.literals) == 2 {
			at := len(heaviest)
			for at > 0 && heaviest[at-1].weight.Abs().Cmp(t.weight.Abs()) < 0 {
				at--
			}
			if at < 2 {
				heaviest = slices.Insert(heaviest[:min(len(heaviest), 1)], at, t)
			}
		}
	}
	s.steps += 4 * len(terms)
	if len(hard) == 0 {
		hard = heaviest
	}
	inputs, _ := s.neighbours(v, hard, 2)
	return inputs
}

// betterValues returns the table of a variable's values in all wanted states, if the inputs decide it.
func (s *system) betterValues(v int32, terms []*term, inputs []literal) (values []bool, decided bool) {
	for place := range 1 << len(inputs) {
		var least, most cost // of the rise from setting it
		given := pattern{1<<len(inputs) - 1, place}.literals(inputs)
		for _, t := range terms {
			low, high := t.change(v, given)
			if t.shape == row {
				s.steps += 3 * len(t.sum.monomials)
			}
			if s.steps += 6 + len(t.literals); !t.hard && t.weight.Sign() < 0 {
				low, high = high, low
			}
			least.add(t, low)
			most.add(t, high)
		}
		if !s.rulesOut(least) && !s.rulesOut(most.negated()) {
			return nil, false
		}
		values = append(values, !least.positive())
	}
	return values, true
}

// change bounds, from −1 to 1, how much more often a term is charged once a variable is set. The given literals hold.
func (t *term) change(v int32, given []literal) (low, high int) {
	if t.shape == row {
		return t.sum.change(v)
	}
	step, open := 1, false
	for _, l := range t.literals {
		switch {
		case variableOf(l) == v:
			step *= 2*oneIf(l.Value() != t.even) - 1
		case slices.Contains(given, l) && t.shape == parity:
			step = -step
		case slices.Contains(given, l.Negated()) && t.shape == conjunction:
			return 0, 0
		default:
			open = open || !slices.Contains(given, l) && !slices.Contains(given, l.Negated())
		}
	}
	switch {
	case !open:
		return step, step
	case t.shape == parity:
		return -1, 1
	}
	return min(step, 0), max(step, 0)
}

// change is term.change for a row, which a variable can only help if that has one bound and the variable moves the sum one way.
func (r *sum) change(v int32) (low, high int) {
	var raises, lowers bool
	for _, m := range r.monomials {
		if at := slices.IndexFunc(m.literals, func(l literal) bool { return variableOf(l) == v }); at >= 0 {
			up := m.literals[at].Value() == (m.weight > 0)
			raises, lowers = raises || up, lowers || !up
		}
	}
	least, most := r.extremes()
	floor, ceiling := r.low > least, r.high < most
	return -oneIf(raises && floor || lowers && ceiling), oneIf(raises && ceiling || lowers && floor)
}

// defineAsProduct writes the product of two literals for a variable that stands for it, as a penalty or three rows make it do.
func (s *system) defineAsProduct(d model.Definition, terms []*term) bool {
	ones := 0
	for _, value := range d.Table {
		ones += oneIf(value)
	}
	if ones%2 == 0 || !s.mayDefine(d.Variable, d.Inputs) || slices.ContainsFunc(terms, func(t *term) bool { return t.shape != conjunction }) {
		return false
	}
	product, factors := model.NewLiteral(int(d.Variable), ones == 1), pattern{3, slices.Index(d.Table, ones == 1)}.literals(d.Inputs)
	var added []*term
	for _, t := range terms {
		rest := slices.DeleteFunc(slices.Clone(t.literals), func(l literal) bool { return variableOf(l) == d.Variable })
		add := func(weight model.Int, more ...literal) {
			if literals, possible := s.conjoin(slices.Concat(rest, more)); possible {
				added = append(added, &term{hard: t.hard, weight: weight, literals: literals})
			}
		}
		switch {
		case slices.Contains(t.literals, product):
			add(t.weight, factors...)
		case t.hard:
			add(t.weight, factors[0].Negated())
			add(t.weight, factors[1].Negated())
		default:
			add(t.weight)
			add(t.weight.Neg(), factors...)
		}
	}
	if s.steps += 10 * len(added); !s.allowsOrder(d.Variable, terms, added, mostOrder) {
		return false
	}
	s.define(d, terms, added)
	return true
}
