package reduce

import (
	"slices"

	"fairenum/internal/model"
)

// Definitions may raise the order of the objective if that lets one in so many variables go. Fewer would only cost the model its linear bounds.
const raisableOneIn = 3

// cost is what some terms charge. Any number of broken ones weighs more than any energy.
type cost struct {
	broken int
	energy model.Int
}

// add charges a term once more or once less, or leaves it.
func (a *cost) add(t *term, times int) {
	switch {
	case t.hard:
		a.broken += times
	case times > 0:
		a.energy = a.energy.Add(t.weight)
	case times < 0:
		a.energy = a.energy.Sub(t.weight)
	}
}

func (a cost) plus(b cost) cost { return cost{a.broken + b.broken, a.energy.Add(b.energy)} }
func (a cost) negated() cost    { return cost{-a.broken, a.energy.Neg()} }
func (a cost) positive() bool   { return a.broken > 0 || a.broken == 0 && a.energy.Sign() > 0 }

// rulesOut reports whether a state is unwanted if another costs so much less.
func (s *system) rulesOut(gain cost) bool {
	return gain.broken > 0 || gain.broken == 0 && s.margin != nil && gain.energy.Cmp(*s.margin) > 0
}

// dropUnusedGates takes a circuit apart from its outputs back. It comes before all that could blur which clauses belong to which gate.
func (s *system) dropUnusedGates() {
	s.onlyUnused = true
	s.defineVariables()
	s.onlyUnused = false
	variables, _ := s.left()
	s.wake(&term{literals: literalsOf(variables)})
}

// defineVariables removes those whose values follow from others in every wanted state.
func (s *system) defineVariables() {
	for len(s.waiting) > 0 && s.going() {
		v := s.waiting[0]
		if s.waiting, s.isWaiting[v] = s.waiting[1:], false; !s.kept(v) {
			continue
		}
		s.raisable[v] = false
		if terms := s.termsOf(v); len(terms) > 0 && (s.defineSlack(v, terms) || s.defineByTable(v, terms) || !s.onlyUnused && s.defineByDominance(v, terms)) {
			s.simplify()
		}
	}
	variables, terms := s.left()
	raisable := slices.DeleteFunc(slices.Clone(variables), func(v int32) bool { return !s.raisable[v] })
	if !s.mayRaise && !s.onlyUnused && len(raisable) > 0 && raisableOneIn*len(raisable) >= len(variables) && s.asPacking(variables, terms) == nil {
		s.mayRaise = true
		s.wake(&term{literals: literalsOf(raisable)})
		s.defineVariables()
	}
}

func literalsOf(variables []int32) []literal {
	literals := make([]literal, len(variables))
	for i, v := range variables {
		literals[i] = positive(v)
	}
	return literals
}

// mayDefine keeps the projections of the two models the same. A model of spins has no terms for what a definition leaves.
func (s *system) mayDefine(v int32, inputs []literal) bool {
	hidden := func(l literal) bool { return !s.shown.Shows(l.Variable()) }
	return s.whole.Vartype == model.Binary && (hidden(positive(v)) || !slices.ContainsFunc(inputs, hidden)) && definitions.On()
}

// define puts terms without a variable in the place of all that have it.
func (s *system) define(d model.Definition, old, added []*term) {
	for _, t := range old {
		s.remove(t)
	}
	for _, t := range added {
		s.add(t)
	}
	s.fates[d.Variable], s.definitions = fateDefined, append(s.definitions, d)
	s.changes++
}

// defineSlack removes a variable that only fills a linear row. Its two values must leave the rest two ranges that just meet.
func (s *system) defineSlack(v int32, terms []*term) bool {
	t := terms[0]
	if len(terms) > 1 || !t.hard || t.shape != row {
		return false
	}
	s.steps += len(t.literals)
	r, at := t.sum, slices.Index(t.literals, positive(v))
	if weight := r.monomials[min(at, len(r.monomials)-1)].weight; !r.linear() || max(weight, -weight) != r.high-r.low+1 || !s.mayDefine(v, t.literals) {
		return false
	}
	weight, rest := r.monomials[at].weight, slices.Delete(slices.Clone(r.monomials), at, at+1)
	d := model.Definition{Variable: v, Low: r.low, High: r.high}
	for _, m := range rest {
		d.Inputs, d.Weights = append(d.Inputs, m.literals[0]), append(d.Weights, m.weight)
	}
	wider := &sum{rest, r.low - max(weight, 0), r.high - min(weight, 0)}
	s.define(d, terms, []*term{{shape: row, hard: true, literals: slices.Clone(d.Inputs), sum: wider}})
	return true
}

// neighbours returns the other variables of some terms, unless they are more than most.
func (s *system) neighbours(v int32, terms []*term, most int) (inputs []literal, few bool) {
	for _, t := range terms {
		for _, l := range t.literals {
			if s.steps += 2; variableOf(l) != v && !slices.Contains(inputs, l|1) {
				if inputs = append(inputs, l|1); len(inputs) > most {
					return nil, false
				}
			}
		}
	}
	slices.Sort(inputs)
	return inputs, true
}

// defineByTable removes a variable of a hard term, or a hidden one, that has one wanted value for each setting of its few neighbours.
func (s *system) defineByTable(v int32, terms []*term) bool {
	inputs, few := s.neighbours(v, terms, mostInputs)
	hidden := !s.shown.Shows(int(v))
	if !few || !hidden && !slices.ContainsFunc(terms, func(t *term) bool { return t.hard }) || slices.ContainsFunc(terms, (*term).isGroup) || !s.mayDefine(v, inputs) {
		return false
	}
	half := 1 << len(inputs)
	costs := make([]cost, 2*half)
	for _, t := range terms {
		for place, charged := range s.tabulate(t, append(slices.Clip(inputs), positive(v))) {
			costs[place].add(t, oneIf(charged))
		}
	}
	values, forbidden, energies := make([]bool, half), make([]bool, half), make([]model.Int, half)
	for place := range half {
		gain := costs[place].plus(costs[half+place].negated())
		values[place] = gain.positive()
		best := costs[place+half*oneIf(values[place])]
		if forbidden[place], energies[place] = best.broken > 0, best.energy; !forbidden[place] && !hidden && !s.rulesOut(gain) && !s.rulesOut(gain.negated()) {
			return false
		}
	}
	if s.onlyUnused && slices.Contains(forbidden, true) {
		return false
	}
	if l, found := s.asLiteral(values, forbidden, inputs); found {
		s.equate(positive(v), l)
		return true
	}
	added := append(s.forbid(forbidden, inputs), polynomialOf(energies, inputs)...)
	if entries(added) > entries(terms) || !s.allowsOrder(v, terms, added, 2) {
		return false
	}
	s.define(model.Definition{Variable: v, Inputs: inputs, Table: values}, terms, added)
	return true
}

func entries(terms []*term) (count int) {
	for _, t := range terms {
		count += len(t.literals)
	}
	return count
}

// allowsOrder reports whether soft terms may take the place of shorter ones.
func (s *system) allowsOrder(v int32, old, added []*term, most int) bool {
	order := func(terms []*term) (longest int) {
		for _, t := range terms {
			longest = max(longest, len(t.literals)*oneIf(!t.hard))
		}
		return longest
	}
	if order(added) <= max(order(old), 1) {
		return true
	}
	s.raisable[v] = order(added) <= most
	return s.raisable[v] && s.mayRaise
}

// polynomialOf returns the products that add up to a table of energies, which it overwrites.
func polynomialOf(energies []model.Int, inputs []literal) (terms []*term) {
	for bit := 1; bit < len(energies); bit *= 2 {
		for place := range energies {
			if place&bit != 0 {
				energies[place] = energies[place].Sub(energies[place^bit])
			}
		}
	}
	for place, weight := range energies {
		if weight.Sign() != 0 {
			terms = append(terms, &term{weight: weight, literals: pattern{place, place}.literals(inputs)})
		}
	}
	return terms
}
