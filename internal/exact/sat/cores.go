package sat

// The lower bound is dear. If it finds too few of the dead ends in a round, the clauses prune well
// enough by themselves, and it rests for some times the work of that round.
const (
	roundDeadEnds = 200
	fewestFound   = 150
	restFactor    = 8

	// It also rests after so much work without a find, as in a long descent through a large formula.
	mostFruitlessWork = 20e6
)

// cores is scratch space for the lower bound. A core is a set of unassigned costly literals of which
// one must hold. It adds its lightest weight to the bound, and takes that from each of its literals.
type cores struct {
	used       []int64 // by literal: the weight that cores have taken
	members    []literal
	candidates []literal
	tried      []int     // for each decision level of a trial: the place of its literal among the candidates
	support    []literal // the false literals that the cores rest on
	supporting []bool    // by variable
	pending    []literal

	deadEnds, found int   // in this round
	roundStart      int64 // the work at which it began, or will
	fruitless       int64 // the lower bound's work since its last find
}

// viable propagates, and reports false, with conflict set, if no state within the bound agrees with the trail.
func (s *solver) viable() bool {
	c, consistent := &s.cores, s.propagate()
	if s.hardened == len(s.costly) || s.spent() < c.roundStart {
		return consistent
	}
	if consistent {
		if s.exhausted() { // solve only stops at a conflict, and must get there quickly
			return true
		}
		if began := s.spent(); s.withinLowerBound() {
			if c.fruitless += s.spent() - began; c.fruitless > mostFruitlessWork {
				c.rest(s.spent() + restFactor*c.fruitless)
			}
			return true
		}
		c.found, c.fruitless = c.found+1, 0
	}
	if c.deadEnds++; c.deadEnds == roundDeadEnds {
		now := s.spent()
		if c.found < fewestFound {
			now += restFactor * (now - c.roundStart)
		}
		c.rest(now)
	}
	return false
}

// rest ends the round, and begins the next at the given work.
func (c *cores) rest(until int64) { c.deadEnds, c.found, c.fruitless, c.roundStart = 0, 0, 0, until }

// withinLowerBound reports false, and sets conflict, if cores show that the bound cannot be met.
func (s *solver) withinLowerBound() bool {
	c := &s.cores
	if c.used == nil {
		c.used, c.supporting = make([]int64, len(s.values)), make([]bool, s.variables)
	}
	extra := s.sumCores()
	for _, l := range c.members {
		c.used[l] = 0
	}
	for _, l := range c.support {
		c.supporting[l>>1] = false
	}
	if s.cost+extra <= s.bound {
		return true
	}
	s.conflict = s.appendPaid(append(s.conflict[:0], c.support...), len(s.paid), extra)
	return false
}

// sumCores denies one costly literal after another until propagation fails, which gives a core, and goes on.
// It returns what the unassigned literals cost at least.
func (s *solver) sumCores() (extra int64) {
	c, floor := &s.cores, len(s.decisionLevels)
	c.members, c.support, c.tried, c.candidates = c.members[:0], c.support[:0], c.tried[:0], c.candidates[:0]
	var available int64
	for _, l := range s.costly[s.hardened:] {
		if s.values[l] == unassigned && s.order.places[l>>1] != outOfScope {
			available, c.candidates = available+s.weights[l], append(c.candidates, l)
		}
	}
	s.work += 3 * (len(s.costly) - s.hardened)
	if s.cost+available <= s.bound {
		return 0
	}
	for next := 0; next < len(c.candidates) && s.cost+extra <= s.bound; next++ {
		l := c.candidates[next]
		if s.work += 3; s.values[l] != unassigned || c.used[l] == s.weights[l] {
			continue
		}
		c.tried = append(c.tried, next)
		start := len(c.members)
		if s.deny(l) {
			continue
		}
		earliest := s.traceCore(floor)
		lightest := s.bound - s.cost + 1
		for _, member := range c.members[start:] {
			lightest = min(lightest, s.weights[member]-c.used[member])
		}
		for _, member := range c.members[start:] {
			c.used[member] += lightest
		}
		extra += lightest
		s.undo(earliest - 1)
		next, c.tried = c.tried[earliest-1-floor]-1, c.tried[:earliest-1-floor]
		if s.exhausted() {
			break
		}
	}
	s.undo(floor)
	return extra
}

// deny makes a costly literal false on a new decision level. It reports false, and sets conflict, if a clause
// then fails or another literal with weight left holds, which it makes a member of the next core.
func (s *solver) deny(costly literal) bool {
	c, first := &s.cores, len(s.trail)
	s.openDecisionLevel()
	s.assign(costly^1, noReason)
	consistent := s.propagateRules()
	for _, l := range s.trail[first:] {
		if consistent && s.weights[l] > c.used[l] {
			c.members, s.conflict = append(c.members, l), append(s.conflict[:0], l^1)
			return false
		}
	}
	return consistent
}

// traceCore adds the denied literals behind the conflict to the members, and returns the earliest of their decision levels.
func (s *solver) traceCore(floor int) (earliest int) {
	c, a := &s.cores, &s.analysis
	earliest, c.pending = len(s.decisionLevels), append(c.pending[:0], s.conflict...)
	for i := 0; i < len(c.pending); i++ {
		l := c.pending[i]
		switch from := s.causes[l>>1]; {
		case from.decisionLevel == 0 || a.marks[l>>1] != unmarked || c.supporting[l>>1]:
		case int(from.decisionLevel) <= floor:
			c.supporting[l>>1], c.support = true, append(c.support, l)
		case from.reason == noReason:
			a.mark(l, covered)
			earliest, c.members = min(earliest, int(from.decisionLevel)), append(c.members, l)
		default:
			a.mark(l, covered)
			c.pending = append(c.pending, s.antecedents(l^1)...)
		}
	}
	s.work += 50 + 15*len(c.pending)
	a.clearMarks()
	return earliest
}
