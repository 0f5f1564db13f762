package reduce

import (
	"cmp"
	"slices"
)

// simplify writes every term in the variables that are left, and follows what hard ones force.
// Once the steps are used up it forces nothing more, and so ends after one pass.
func (s *system) simplify() {
	for len(s.short)+len(s.long) > 0 {
		queue := &s.short
		if len(s.short) == 0 {
			queue = &s.long
		}
		t := (*queue)[0]
		if *queue, t.queued = (*queue)[1:], false; t.gone {
			continue
		}
		s.wake(t)
		s.steps += 4 + 2*len(t.literals)
		switch t.shape {
		case conjunction:
			s.simplifyConjunction(t)
		case parity:
			s.simplifyParity(t)
		case row:
			s.simplifyRow(t)
		}
	}
}

func (s *system) mayForce(t *term) bool { return t.hard && s.steps < s.mostSteps && propagation.On() }

// charge removes a term that is charged in every state.
func (s *system) charge(t *term) {
	if t.gone = true; t.hard {
		s.contradicted = true
	} else {
		s.offset = s.offset.Add(t.weight)
	}
}

// conjoin rewrites literals that must all hold, in their own memory, and reports whether they can.
func (s *system) conjoin(literals []literal) (left []literal, possible bool) {
	for i, l := range literals {
		literals[i] = s.root(l)
	}
	slices.Sort(literals)
	left = slices.Compact(literals)
	if last := len(left) - 1; last >= 0 && left[last] == s.truth() {
		left = left[:last]
	}
	for i, l := range left {
		if l == s.truth().Negated() || i > 0 && left[i-1] == l.Negated() {
			return nil, false
		}
	}
	return left, true
}

func (s *system) simplifyConjunction(t *term) {
	var possible bool
	switch t.literals, possible = s.conjoin(t.literals); {
	case !possible:
		t.gone = true
	case len(t.literals) == 0:
		s.charge(t)
	case len(t.literals) == 1 && s.mayForce(t):
		t.gone = true
		s.assign(t.literals[0].Negated())
	case len(t.literals) == 1 && !t.hard && !t.literals[0].Value(): // so that a variable's costs can be summed
		s.offset, t.weight, t.literals[0] = s.offset.Add(t.weight), t.weight.Neg(), t.literals[0].Negated()
	}
}

func (s *system) simplifyParity(t *term) {
	for i, l := range t.literals {
		l = s.root(l)
		t.literals[i], t.even = l|1, t.even == l.Value()
	}
	slices.Sort(t.literals)
	left := t.literals[:0]
	for _, l := range t.literals {
		switch last := len(left) - 1; {
		case l == s.truth():
			t.even = !t.even
		case last >= 0 && left[last] == l:
			left = left[:last]
		default:
			left = append(left, l)
		}
	}
	switch t.literals = left; {
	case len(left) == 0 && t.even:
		s.charge(t)
	case len(left) == 0:
		t.gone = true
	case len(left) <= 2 && s.mayForce(t):
		other := append(slices.Clone(left), s.truth().Negated())[1]
		if t.gone = true; t.even {
			other = other.Negated()
		}
		s.equate(left[0], other)
	case !t.hard && t.even:
		s.offset, t.weight, t.even = s.offset.Add(t.weight), t.weight.Neg(), false
	}
}

func oneIf(flag bool) int {
	if flag {
		return 1
	}
	return 0
}

// mergeTerms sums the soft terms that are charged in the same states, and keeps one of such hard ones.
func (s *system) mergeTerms() {
	_, terms := s.left()
	terms = slices.DeleteFunc(terms, func(t *term) bool { return t.shape == row })
	kind := func(t *term) int { return 4*int(t.shape) + 2*oneIf(t.hard) + oneIf(t.even) }
	compare := func(a, b *term) int { return cmp.Or(slices.Compare(a.literals, b.literals), kind(a)-kind(b)) }
	slices.SortFunc(terms, compare)
	s.steps += 20 * len(terms)
	for i, t := range terms {
		if i+1 < len(terms) && compare(t, terms[i+1]) == 0 {
			terms[i+1].weight = terms[i+1].weight.Add(t.weight)
			s.remove(t)
		} else if !t.hard && t.weight.Sign() == 0 {
			s.remove(t)
		}
	}
}
