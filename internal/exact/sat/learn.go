package sat

// The marks that a variable can have while a conflict is analysed.
const (
	unmarked uint8 = iota
	covered        // it is in the clause, or follows from what is
	needed         // it does not follow from the clause
)

// deepestMinimisation bounds the recursion that shortens a learnt clause.
const deepestMinimisation = 100

// analysis is scratch space for learning.
type analysis struct {
	marks             []uint8 // by variable
	marked            []literal
	clause            []literal
	antecedents       []literal
	pending           []literal
	decisionLevelSeen []int32 // by decision level: the last conflict whose clause had it
}

func (a *analysis) mark(l literal, mark uint8) {
	a.marks[l>>1], a.marked = mark, append(a.marked, l)
}

func (a *analysis) clearMarks() {
	for _, l := range a.marked {
		a.marks[l>>1] = unmarked
	}
	a.marked = a.marked[:0]
}

// learn turns the conflict into a clause, and goes back to where that forces a literal.
// It reports false if the assumptions alone cause the conflict.
func (s *solver) learn() bool {
	var top int32
	for _, l := range s.conflict {
		top = max(top, s.causes[l>>1].decisionLevel)
	}
	if int(top) <= s.assumed {
		return false
	}
	s.backjump(int(top))
	s.conflicts++
	clause := s.minimise(s.resolve(top))
	s.analysis.clearMarks()
	s.order.decay()

	glue, back := 1, int32(0)
	for i := 1; i < len(clause); i++ {
		at := s.causes[clause[i]>>1].decisionLevel
		if s.analysis.decisionLevelSeen[at] == s.conflicts {
			glue, s.analysis.decisionLevelSeen[at] = glue+1, 0
		}
		if at > back {
			back, clause[1], clause[i] = at, clause[i], clause[1]
		}
	}
	s.effort.add(int(top)-s.assumed, glue)
	s.overall.add(int(top)-s.assumed, glue)
	s.work += 200 + 10*len(clause)
	s.backjump(max(int(back), s.assumed))
	if len(clause) == 1 {
		s.facts = append(s.facts, clause[0])
		s.assignFact(clause[0])
	} else {
		s.learnt++
		s.assign(clause[0], because(byClause, s.add(clause, glue)))
	}
	return true
}

// resolve returns the clause of the first unique implication point, whose literal comes first.
func (s *solver) resolve(top int32) []literal {
	a := &s.analysis
	clause, atTop := a.clause[:0], 0
	clause = append(clause, 0) // the place of that literal
	for at, literals := len(s.trail), s.conflict; ; {
		for _, l := range literals {
			if from := s.causes[l>>1].decisionLevel; a.marks[l>>1] == unmarked && from > 0 {
				a.mark(l, covered)
				s.order.bump(int32(l >> 1))
				s.work += 25
				if from == top {
					atTop++
				} else {
					clause = append(clause, l)
				}
			}
		}
		s.work += 20 + 3*len(literals)
		for at--; a.marks[s.trail[at]>>1] == unmarked; {
			at--
		}
		l := s.trail[at]
		if atTop--; atTop == 0 {
			clause[0], a.clause = l^1, clause
			return clause
		}
		if why := s.causes[l>>1].reason; why.kind() == byClause {
			s.arena[why.number()+usedField] = literal(s.conflicts)
		}
		literals = s.antecedents(l)
	}
}

// minimise drops the literals that fail because others of the clause do.
func (s *solver) minimise(clause []literal) []literal {
	a := &s.analysis
	for len(a.decisionLevelSeen) <= len(s.decisionLevels) {
		a.decisionLevelSeen = append(a.decisionLevelSeen, 0)
	}
	for _, l := range clause[1:] {
		a.decisionLevelSeen[s.causes[l>>1].decisionLevel] = s.conflicts
	}
	kept := clause[:1]
	for _, l := range clause[1:] {
		if !s.follows(l, 0) {
			kept = append(kept, l)
		}
	}
	return kept
}

// follows reports whether the antecedents of a false literal are all covered by the clause.
func (s *solver) follows(l literal, depth int) bool {
	a, kind := &s.analysis, s.causes[l>>1].reason.kind()
	if kind == noReason || depth > deepestMinimisation {
		return false
	}
	antecedents := s.antecedents(l ^ 1)
	if kind != byClause { // the recursion would overwrite them
		start := len(a.pending)
		a.pending = append(a.pending, antecedents...)
		antecedents = a.pending[start:]
		defer func() { a.pending = a.pending[:start] }()
	}
	s.work += 25
	for _, before := range antecedents {
		s.work += 4
		from := s.causes[before>>1].decisionLevel
		if from == 0 || a.marks[before>>1] == covered {
			continue
		}
		if a.marks[before>>1] == needed || a.decisionLevelSeen[from] != s.conflicts {
			return false
		}
		if !s.follows(before, depth+1) {
			a.mark(before, needed)
			return false
		}
		a.mark(before, covered)
	}
	return true
}
