package sat

// effort describes some conflicts.
type effort struct{ conflicts, depths, glues int }

func (e *effort) add(depth, glue int) { *e = effort{e.conflicts + 1, e.depths + depth, e.glues + glue} }

// local reports whether the learnt clauses depend on few of the decisions. They are then worth
// more than a good choice of cubes, and splitting would lose them.
func (e effort) local() bool { return 3*e.glues < 2*e.depths }

type verdict int

const (
	satisfied   verdict = iota
	refuted             // the next call must be retract
	unsettled           // the conflicts have run out
	interrupted         // the budget has
)

// firstRestart is the number of conflicts before a restart. Unless learning is local, later ones come
// ever more rarely: nearly all of an enumeration is refutation, which gains little from them.
const firstRestart = 500

// mostUnreportedWork is how much may be done before the meter hears of it, and so of the context.
const mostUnreportedWork = 1 << 20

// solve looks for values of the variables in scope, and writes them into the witness.
// No undecided clause of the formula may link those variables to others.
func (s *solver) solve(scope []int32, witness []literal, mostConflicts int) verdict {
	s.order.reset(scope, s.values)
	s.work += 40 + 12*len(scope)
	s.effort = effort{}
	for restartAt := firstRestart; ; {
		if s.work > mostUnreportedWork && s.exhausted() && s.meter.Cancelled() { // many decisions may come without a conflict
			return s.pause(interrupted)
		}
		if s.viable() {
			if v, found := s.order.next(s.values, &s.work); found {
				s.openDecisionLevel()
				s.assign(s.side(v), noReason)
				continue
			}
			for _, v := range scope {
				s.phases[v] = s.holding(v)
				witness[v] = s.phases[v]
			}
			s.undo(s.assumed)
			return satisfied
		}
		if !s.learn() {
			return refuted
		}
		if s.exhausted() || len(s.arena) > largestArena {
			return s.pause(interrupted)
		}
		if s.effort.conflicts >= mostConflicts {
			return s.pause(unsettled)
		}
		if s.effort.conflicts >= restartAt {
			if restartAt *= 2; s.effort.local() {
				restartAt = s.effort.conflicts + firstRestart
			}
			s.backjump(s.assumed)
		}
		if s.learnt >= s.mostLearnt {
			s.forget()
		}
	}
}

// pause goes back to the assumptions, where the clause that was just learnt may yet refute them.
func (s *solver) pause(why verdict) verdict {
	s.backjump(s.assumed)
	if !s.propagate() {
		return refuted
	}
	return why
}

// side returns the value to try first. One that forces much more than the other, like choosing one
// of several, leads to short clauses. Otherwise it is the value that the variable had last, as it
// always is while learning is local, so that a backjump does not undo what is solved elsewhere.
func (s *solver) side(v int32) literal {
	last := s.phases[v]
	if !s.overall.local() && s.weights[last^1] == 0 && len(s.implied.At(int32(last^1))) > 2*len(s.implied.At(int32(last)))+3 {
		return last ^ 1
	}
	return last
}
