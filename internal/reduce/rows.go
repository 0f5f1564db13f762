package reduce

import (
	"slices"
)

// monomial is a weight that counts where all its literals hold. A single one is not negated.
type monomial struct {
	literals []literal
	weight   int64
}

// sum is what a row bounds.
type sum struct {
	monomials []monomial
	low, high int64
}

// extremes bound the sum.
func (r *sum) extremes() (least, most int64) {
	for _, m := range r.monomials {
		least, most = least+min(m.weight, 0), most+max(m.weight, 0)
	}
	return least, most
}

func (r *sum) linear() bool {
	return !slices.ContainsFunc(r.monomials, func(m monomial) bool { return len(m.literals) > 1 })
}

// substitute writes a sum in the variables that are left.
func (s *system) substitute(r *sum) {
	left := r.monomials[:0]
	for _, m := range r.monomials {
		s.steps += 10 + 2*len(m.literals)
		literals, possible := s.conjoin(m.literals)
		if possible && (len(literals) == 0 || len(literals) == 1 && !literals[0].Value()) {
			r.low, r.high, m.weight, literals = r.low-m.weight, r.high-m.weight, -m.weight, negated(literals)
		}
		if len(literals) > 0 {
			left = append(left, monomial{literals, m.weight})
		}
	}
	slices.SortFunc(left, func(a, b monomial) int { return slices.Compare(a.literals, b.literals) })
	r.monomials = left[:0]
	for _, m := range left {
		if last := len(r.monomials) - 1; last >= 0 && slices.Equal(r.monomials[last].literals, m.literals) {
			r.monomials[last].weight += m.weight
		} else {
			r.monomials = append(r.monomials, m)
		}
	}
	r.monomials = slices.DeleteFunc(r.monomials, func(m monomial) bool { return m.weight == 0 })
}

func (s *system) simplifyRow(t *term) {
	r := t.sum
	s.substitute(r)
	t.literals = t.literals[:0]
	for _, m := range r.monomials {
		for _, l := range m.literals {
			t.literals = append(t.literals, l|1)
		}
	}
	slices.Sort(t.literals)
	t.literals = slices.Compact(t.literals)
	least, most := r.extremes()
	switch r.low, r.high = max(r.low, least), min(r.high, most); {
	case r.low > r.high:
		s.charge(t)
	case r.low == least && r.high == most:
		t.gone = true
	case s.mayForce(t) && s.forceMonomials(t):
	case s.steps < s.mostSteps && rowRecognition.On():
		s.recogniseRow(t)
	}
}

// forceMonomials decides those that would take a hard row beyond its bounds, and reports whether there were any.
func (s *system) forceMonomials(t *term) (forced bool) {
	r := t.sum
	least, most := r.extremes()
	for i, m := range r.monomials {
		size := max(m.weight, -m.weight)
		mustAdd, mustNotAdd := most-size < r.low, least+size > r.high
		switch {
		case !mustAdd && !mustNotAdd:
			continue
		case mustAdd == (m.weight > 0):
			for _, l := range m.literals {
				s.assign(l)
			}
		default:
			s.add(&term{hard: true, literals: slices.Clone(m.literals)})
			r.monomials[i].weight = 0
		}
		forced = true
	}
	if forced {
		s.enqueue(t)
	}
	return forced
}

// recogniseRow puts clauses or a parity in the place of a row that says no more.
func (s *system) recogniseRow(t *term) {
	linear := t.sum.linear()
	var same []*term
	if clause, is := s.asClause(t.sum); is {
		same = []*term{{hard: t.hard, weight: t.weight, literals: negated(clause)}}
	} else if t.hard && (len(t.literals) <= 2 || !linear && len(t.literals) <= mostInputs) {
		same = s.forbid(s.tabulate(t, t.literals), t.literals)
		if len(same) > 4*len(t.sum.monomials) {
			return
		}
	} else {
		return
	}
	t.gone = true
	s.recognisedRows += oneIf(!linear)
	for _, other := range same {
		s.add(other)
	}
}

// alternatives returns the sets of literals of which one must hold whole, if a row says just that.
func (r *sum) alternatives() (all [][]literal, ok bool) {
	least, most := r.extremes()
	sign, needed := int64(1), r.low-least
	if r.low == least {
		sign, needed = -1, most-r.high
	} else if r.high < most {
		return nil, false
	}
	for _, m := range r.monomials {
		switch weight := sign * m.weight; {
		case weight >= needed:
			all = append(all, slices.Clone(m.literals))
		case -weight >= needed && len(m.literals) == 1:
			all = append(all, negated(m.literals))
		default:
			return nil, false
		}
	}
	return all, true
}

// asClause returns the literals of which a row needs one. A product may take for granted that no single literal holds.
func (s *system) asClause(r *sum) (clause []literal, is bool) {
	open, is := r.alternatives()
	single := map[literal]bool{}
	for before := -1; is && len(open) > 0; {
		is, before = len(clause) > before && s.steps < s.mostSteps, len(clause)
		left := open[:0]
		for _, literals := range open {
			s.steps += 10 * len(literals)
			literals = slices.DeleteFunc(literals, func(l literal) bool { return single[l.Negated()] })
			switch {
			case slices.ContainsFunc(literals, func(l literal) bool { return single[l] }):
			case len(literals) == 0:
				return []literal{s.truth()}, true
			case len(literals) == 1:
				single[literals[0]], clause = true, append(clause, literals[0])
			default:
				left = append(left, literals)
			}
		}
		open = left
	}
	return clause, is
}

// atMostOne returns the literals of which a row allows any one, but no two.
func (r *sum) atMostOne() (members []literal, is bool) {
	least, most := r.extremes()
	sign, room := int64(1), r.high-least
	if r.high == most {
		sign, room = -1, most-r.low
	}
	for _, m := range r.monomials {
		if size := max(m.weight, -m.weight); len(m.literals) > 1 || size > room || 2*size <= room {
			return nil, false
		}
		members = append(members, m.literals[0]^literal(oneIf(sign*m.weight < 0)))
	}
	return members, r.low == least || r.high == most
}
