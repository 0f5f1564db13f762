package reduce

import (
	"slices"

	"fairenum/internal/graph"
)

// Probing and subsumption may each take so many steps for each literal of a hard clause, in one round.
const probeSteps, subsumptionSteps = 40, 30

// implications returns, by literal, those that it implies if no pair can hold together.
func (s *system) implications(pairs [][2]literal) *graph.Lists[int32] {
	s.steps += 4 * (len(pairs) + s.variables)
	return new(graph.Group(2*s.variables+2, func(g *graph.Grouper[int32]) {
		for _, pair := range pairs {
			g.Add(int32(pair[0]), int32(pair[1].Negated()))
			g.Add(int32(pair[1]), int32(pair[0].Negated()))
		}
	}))
}

// joinImplied makes one of the literals that imply each other, and assigns those that the truth implies.
func (s *system) joinImplied(pairs [][2]literal) {
	implied := s.implications(pairs)
	for _, members := range graph.StrongBlocks(implied).Members() {
		for _, l := range members[1:] {
			s.equate(literal(l), literal(members[0]))
		}
	}
	reached := make([]bool, implied.Len())
	for queue := slices.Clone(implied.At(int32(s.truth()))); len(queue) > 0; queue = queue[1:] {
		if l := queue[0]; !reached[l] {
			reached[l], queue = true, append(queue, implied.At(l)...)
			s.assign(literal(l))
		}
	}
}

func (s *system) joinEquivalent() {
	var pairs [][2]literal
	for _, t := range s.terms {
		if t.isHardClause() && len(t.literals) == 2 {
			pairs = append(pairs, [2]literal(t.literals))
		}
	}
	if len(pairs) > 0 && equivalences.On() {
		s.joinImplied(pairs)
	}
}

// hardClauses returns, by literal, the hard conjunctions that have it.
func (s *system) hardClauses() *graph.Lists[*term] {
	lists := graph.Group(2*s.variables, func(g *graph.Grouper[*term]) {
		for _, t := range s.terms {
			for i := 0; t.isHardClause() && i < len(t.literals); i++ {
				g.Add(int32(t.literals[i]), t)
			}
		}
	})
	s.steps += len(s.terms) + 2*len(lists.Items)
	return &lists
}

// denyFailed clears each literal from which propagation through the hard clauses leads to a conflict.
func (s *system) denyFailed() {
	clauses := s.hardClauses()
	holds, harmless := make([]bool, clauses.Len()), make([]bool, clauses.Len())
	var trail []literal
	fails := func(first literal) bool {
		holds[first], trail = true, append(trail[:0], first)
		for at := 0; at < len(trail); at++ {
			for _, t := range clauses.At(int32(trail[at])) {
				s.steps += len(t.literals)
				open, last := 0, first
				for _, l := range t.literals {
					if !holds[l] {
						open, last = open+1, l.Negated()
					}
				}
				if open == 0 {
					return true
				} else if open == 1 && !holds[last] {
					holds[last], trail = true, append(trail, last)
				}
			}
		}
		return false
	}
	limit := s.steps + leastSteps/4 + probeSteps*len(clauses.Items)
	for l := literal(0); int(l) < clauses.Len() && s.steps < limit; l++ {
		if harmless[l] || len(clauses.At(int32(l))) == 0 || !failedLiterals.On() {
			continue
		}
		failed := fails(l)
		for _, implied := range trail {
			holds[implied], harmless[implied] = false, harmless[implied] || !failed
		}
		if failed {
			s.assign(l.Negated())
		}
	}
}

// dropSubsumed removes each hard clause that has all literals of another. If it has one of them negated, it loses just that.
func (s *system) dropSubsumed() {
	clauses := s.hardClauses()
	occurrences := func(l literal) int { return len(clauses.At(int32(l))) + len(clauses.At(int32(l.Negated()))) }
	limit := s.steps + leastSteps/4 + subsumptionSteps*len(clauses.Items)
	for _, t := range s.terms {
		if !t.isHardClause() || len(t.literals) == 0 || s.steps > limit || !subsumption.On() {
			continue
		}
		rarest := slices.MinFunc(t.literals, func(a, b literal) int { return occurrences(a) - occurrences(b) })
		for _, other := range clauses.Items[clauses.Starts[rarest&^1]:clauses.Starts[rarest&^1+2]] {
			if s.steps++; other != t && !other.gone && len(other.literals) >= len(t.literals) {
				s.subsume(t, other)
			}
		}
	}
}

func (s *system) subsume(t, other *term) {
	opposed := literal(-1)
	for _, l := range t.literals {
		s.steps += 2
		theirs, found := other.find(variableOf(l))
		if !found || theirs != l && opposed >= 0 {
			return
		} else if theirs != l {
			opposed = theirs
		}
	}
	if s.changes++; opposed < 0 {
		s.remove(other)
		return
	}
	s.wake(other)
	other.literals = slices.DeleteFunc(other.literals, func(l literal) bool { return l == opposed })
	s.enqueue(other)
}
