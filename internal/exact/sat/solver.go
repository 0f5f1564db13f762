package sat

import "fairenum/internal/exact/method"

// The values of a literal.
const (
	unassigned int8 = 0
	holds      int8 = 1
	fails      int8 = -1
)

// solver finds a state of a formula that agrees with a stack of assumptions and costs at most a
// bound. All that it learns holds for every such state under no assumptions, so the bound may fall
// but never rise.
//
// It never goes back behind an assumption. What was assigned when an assumption was made is thus
// exactly what is assigned when it is retracted, and components rely on that.
type solver struct {
	*formula
	clauseStore
	parityStore
	capacityStore
	*budget

	values         []int8 // by literal
	causes         []cause
	trail          []literal
	propagated     int             // of the trail
	decisionLevels []decisionLevel // where each decision or assumption begins
	assumed        int             // of the decision levels
	facts          []literal
	conflict       []literal // all false

	bound    int64
	cost     int64     // of the trail, with the base
	paid     []literal // the costly literals on the trail
	hardened int       // so many of the heaviest costly literals are known to be assigned

	order    order
	phases   []literal // by variable: the value that it had last
	analysis analysis
	cores    cores
	effort   effort // of the latest solve
	overall  effort
}

// cause says when and why a variable was assigned.
type cause struct {
	decisionLevel int32
	reason        reason
}

type decisionLevel struct{ trail, hardened int32 }

// budget is the work that a call may do. Work is counted here, and passed on to the meter in bulk.
type budget struct {
	meter *method.Meter
	until int64
	work  int
}

func (b *budget) spent() int64 { return b.meter.Spent() + int64(b.work) }

func (b *budget) exhausted() bool {
	b.meter.Spend(b.work)
	b.work = 0
	return b.meter.Spent() >= b.until || b.meter.Cancelled()
}

// newSolver returns a solver for the states that have the given literals, or nil if there plainly are none.
func newSolver(f *formula, bound int64, given []literal, known lemmas, b *budget, limits limits) *solver {
	s := &solver{
		formula: f, clauseStore: newClauseStore(f, limits.learnt), parityStore: newParityStore(f, limits.matrixWords),
		capacityStore: newCapacityStore(f), budget: b, bound: bound, cost: f.base,
		values: make([]int8, 2*f.variables), causes: make([]cause, f.variables), trail: make([]literal, 0, f.variables),
		order: newOrder(f), phases: make([]literal, f.variables), analysis: analysis{marks: make([]uint8, f.variables)},
		cores: cores{roundStart: b.spent()},
	}
	b.work += f.setUpWork()
	for v := range s.phases {
		if s.phases[v] = literal(2 * v); f.weights[2*v] > 0 {
			s.phases[v]++
		}
	}
	s.adopt(known)
	if !s.assignAll(f.units) || !s.assignAll(s.facts) || !s.assignAll(given) || !s.propagate() {
		return nil
	}
	return s
}

func (s *solver) assign(l literal, why reason) {
	s.values[l], s.values[l^1] = holds, fails
	s.causes[l>>1] = cause{int32(len(s.decisionLevels)), why}
	s.trail = append(s.trail, l)
}

// assignAll reports false if one of the literals fails already.
func (s *solver) assignAll(literals []literal) bool {
	for _, l := range literals {
		switch s.values[l] {
		case fails:
			return false
		case unassigned:
			s.assign(l, noReason)
		}
	}
	return true
}

// assignFact assigns a literal that holds in every wanted state. At decision level 0, it enters no learnt clause.
func (s *solver) assignFact(l literal) {
	s.assign(l, noReason)
	s.causes[l>>1].decisionLevel = 0
}

func (s *solver) openDecisionLevel() {
	s.decisionLevels = append(s.decisionLevels, decisionLevel{int32(len(s.trail)), int32(s.hardened)})
}

// assume adds one decision level of assumptions. If it reports a conflict, the next call must be retract.
func (s *solver) assume(literals ...literal) bool {
	s.openDecisionLevel()
	s.assumed++
	s.work += 20 + len(s.facts) + 2*len(literals)
	for _, l := range s.facts {
		switch s.values[l] {
		case fails:
			return false
		case unassigned:
			s.assignFact(l)
		}
	}
	return s.assignAll(literals) && s.propagate()
}

// retract undoes the latest assume.
func (s *solver) retract() {
	s.assumed--
	s.undo(s.assumed)
}

// undo keeps so many decision levels.
func (s *solver) undo(decisionLevels int) {
	if decisionLevels >= len(s.decisionLevels) {
		return
	}
	first := s.decisionLevels[decisionLevels]
	s.unload(int(first.trail))
	for _, l := range s.trail[first.trail:] {
		s.values[l], s.values[l^1] = unassigned, unassigned
	}
	for len(s.paid) > 0 && s.values[s.paid[len(s.paid)-1]] == unassigned {
		s.cost -= s.weights[s.paid[len(s.paid)-1]]
		s.paid = s.paid[:len(s.paid)-1]
	}
	s.trail, s.decisionLevels = s.trail[:first.trail], s.decisionLevels[:decisionLevels]
	s.propagated, s.hardened = len(s.trail), int(first.hardened)
}

// backjump is undo for decisions: their variables keep their phases and can be chosen again.
func (s *solver) backjump(decisionLevels int) {
	if decisionLevels >= len(s.decisionLevels) {
		return
	}
	undone := s.trail[s.decisionLevels[decisionLevels].trail:]
	for _, l := range undone {
		s.phases[l>>1] = l
		s.order.restore(int32(l >> 1))
	}
	s.work += 10 * len(undone)
	s.undo(decisionLevels)
}

// holding returns the true literal of an assigned variable.
func (s *solver) holding(v int32) literal {
	if s.values[positive(v)] == holds {
		return positive(v)
	}
	return positive(v) ^ 1
}
