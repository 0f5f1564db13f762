package sat

// reason says what forced a literal: its kind is in the low three bits, and the rest is a number.
type reason uint32

const (
	noReason   reason = iota // a decision, an assumption or a fact
	byPair                   // the other literal of a clause of two
	byClause                 // the place of a clause in the store
	byCost                   // how many paid literals left no room for the literal's opposite
	byParity                 // the matrix
	byCapacity               // its number
)

func because(kind reason, number int32) reason { return reason(number)<<3 | kind }

func (r reason) kind() reason  { return r & 7 }
func (r reason) number() int32 { return int32(r >> 3) }

// propagate assigns what the formula and the bound force. It reports false, and sets conflict, if they cannot be met.
func (s *solver) propagate() bool {
	for {
		first := s.propagated
		if !s.propagateRules() {
			return false
		}
		if len(s.costly) > 0 {
			for _, l := range s.trail[first:] {
				if s.weights[l] > 0 {
					s.cost, s.paid = s.cost+s.weights[l], append(s.paid, l)
				}
			}
		}
		if s.cost > s.bound {
			s.conflict = s.appendPaid(s.conflict[:0], len(s.paid), 0)
			return false
		}
		for ; s.hardened < len(s.costly) && s.weights[s.costly[s.hardened]] > s.bound-s.cost; s.hardened++ {
			if l := s.costly[s.hardened]; s.values[l] == unassigned {
				s.assign(l^1, because(byCost, int32(len(s.paid))))
			}
			s.work += 3
		}
		if s.propagated == len(s.trail) {
			return true
		}
	}
}

// appendPaid appends the opposites of enough of the first count paid literals to exceed the bound with extra.
func (s *solver) appendPaid(clause []literal, count int, extra int64) []literal {
	excess := s.base + extra - s.bound
	for _, l := range s.paid[:count] {
		excess += s.weights[l]
	}
	for i := count - 1; i >= 0; i-- {
		if l := s.paid[i]; s.weights[l] < excess {
			excess -= s.weights[l]
		} else {
			clause = append(clause, l^1)
		}
	}
	s.work += 3 * count
	return clause
}

// antecedents returns the false literals that forced a true one. They are valid until the next call.
func (s *solver) antecedents(l literal) []literal {
	switch why := s.causes[l>>1].reason; why.kind() {
	case byClause:
		return s.clause(why.number())[1:]
	case byPair:
		s.analysis.antecedents = append(s.analysis.antecedents[:0], literal(why.number()))
	case byParity:
		s.analysis.antecedents = s.appendFailing(s.analysis.antecedents[:0], &s.matrices[why.number()], s.reasonRows[l>>1], int32(l>>1))
	case byCapacity:
		s.analysis.antecedents = s.capacityAntecedents(s.analysis.antecedents[:0], l, why.number())
	default:
		s.analysis.antecedents = s.appendPaid(s.analysis.antecedents[:0], int(why.number()), s.weights[l^1])
	}
	return s.analysis.antecedents
}

// propagateRules is propagate without regard to cost.
func (s *solver) propagateRules() bool {
	if len(s.matrices)+len(s.capacities) == 0 {
		return s.propagateClauses()
	}
	for {
		first := s.propagated
		if !s.propagateClauses() || len(s.matrices) > 0 && !s.propagateParities(s.trail[first:]) {
			return false
		}
		if len(s.capacities) > 0 && !s.propagateCapacities() {
			return false
		}
		if s.propagated == len(s.trail) {
			return true
		}
	}
}

func (s *solver) propagateClauses() bool {
	values := s.values
	for paired := s.propagated; s.propagated < len(s.trail); s.propagated++ {
		// Pairs go first, since they are quick and give the shortest reasons.
		for ; paired < len(s.trail); paired++ {
			cause := s.trail[paired]
			implied := s.implied.At(int32(cause))
			s.work += 16 + 2*len(implied)
			for _, l := range implied {
				if value := values[l]; value == unassigned {
					s.assign(l, because(byPair, int32(cause^1)))
				} else if value == fails {
					s.conflict = append(s.conflict[:0], l, cause^1)
					return false
				}
			}
		}
		if falsified := s.trail[s.propagated] ^ 1; len(s.watches[falsified]) > 0 && !s.visitWatches(falsified) {
			return false
		}
	}
	return true
}

// visitWatches finds another literal to watch in each clause that watched one which now fails.
func (s *solver) visitWatches(falsified literal) bool {
	values, arena, watches := s.values, s.arena, s.watches[falsified]
	kept, work := 0, 4*len(watches)
next:
	for i, w := range watches {
		if values[w.blocker] == holds {
			watches[kept] = w
			kept++
			continue
		}
		clause := arena[w.clause+headerSize : w.clause+headerSize+int32(arena[w.clause])]
		other := clause[0] ^ clause[1] ^ falsified
		w.blocker = other
		work += 16
		if values[other] != holds {
			for k := 2; k < len(clause); k++ {
				if l := clause[k]; values[l] != fails {
					clause[0], clause[1], clause[k] = other, l, falsified
					s.watches[l] = append(s.watches[l], w)
					work += k
					continue next
				}
			}
			work += len(clause)
			if values[other] == fails {
				s.conflict = append(s.conflict[:0], clause...)
				s.watches[falsified] = watches[:kept+copy(watches[kept:], watches[i:])]
				s.work += work
				return false
			}
			clause[0], clause[1] = other, falsified
			s.assign(other, because(byClause, w.clause))
		}
		watches[kept] = w
		kept++
	}
	s.watches[falsified] = s.watches[falsified][:kept]
	s.work += work
	return true
}
