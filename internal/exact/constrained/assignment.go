package constrained

import (
	"slices"

	"fairenum/internal/model"
)

// free is the value of a variable that is neither 0 nor 1 yet.
const free = -1

// assignment gives values to some variables, and to those that the rules then force.
type assignment struct {
	*system
	values []int8
	trail  []literal
	sums   []sumRange // by rule
	fields []int64    // by variable: what setting it adds to the energy
	energy int64      // with every free variable clear

	conflicts []int32 // by rule: how often it has failed
	work      int
}

// sumRange is what the sum of a rule can still be.
type sumRange struct{ least, most int64 }

func newAssignment(s *system) assignment {
	a := assignment{
		system: s, values: slices.Repeat([]int8{free}, s.variables), sums: make([]sumRange, len(s.rules)),
		fields: slices.Clone(s.costs), energy: s.constant, conflicts: make([]int32, len(s.rules)),
	}
	for r := range s.rules {
		for _, e := range s.rules[r].entries {
			a.sums[r].least += min(e.weight, 0)
			a.sums[r].most += max(e.weight, 0)
		}
		a.work += 10 + len(s.rules[r].entries)
	}
	return a
}

func (a *assignment) assign(l literal) {
	a.values[l.Variable()], a.trail = int8(l&1), append(a.trail, l)
	a.account(l, 1)
}

// account adds what a literal does to the sums and the energy, or with the sign −1 takes it back.
func (a *assignment) account(l literal, sign int64) {
	v := l.Variable()
	for _, u := range a.uses[v] {
		if u.weight > 0 == l.Value() {
			a.sums[u.rule].least += sign * abs(u.weight)
		} else {
			a.sums[u.rule].most -= sign * abs(u.weight)
		}
	}
	if a.work += 6 + 3*len(a.uses[v]); l.Value() {
		a.energy += sign * a.fields[v]
		for _, n := range a.neighbours[v] {
			a.fields[n.variable] += sign * n.weight
		}
		a.work += len(a.neighbours[v])
	}
}

// undo keeps so many literals of the trail.
func (a *assignment) undo(kept int) {
	for _, l := range slices.Backward(a.trail[kept:]) {
		a.values[l.Variable()] = free
		a.account(l, -1)
	}
	a.trail = a.trail[:kept]
}

// assume assigns the literals and what they force. It reports false if a rule cannot be met.
func (a *assignment) assume(literals ...literal) bool {
	first := len(a.trail)
	for _, l := range literals {
		if value := a.values[l.Variable()]; value == free {
			a.assign(l)
		} else if value != int8(l&1) {
			return false
		}
	}
	return a.propagate(first)
}

// propagate checks the rules of the trail's literals, from the given one on.
func (a *assignment) propagate(first int) bool {
	for at := first; at < len(a.trail); at++ {
		for _, u := range a.uses[a.trail[at].Variable()] {
			if !a.check(u.rule) {
				a.conflicts[u.rule]++
				return false
			}
		}
	}
	return true
}

// outcome reports whether a rule is kept, or broken, whatever the free variables are.
func (a *assignment) outcome(r int32) (kept, broken bool) {
	rule, sum := &a.rules[r], a.sums[r]
	if rule.parity {
		return sum.least == sum.most && sum.least&1 == rule.low, sum.least == sum.most && sum.least&1 != rule.low
	}
	return sum.least >= rule.low && sum.most <= rule.high, sum.most < rule.low || sum.least > rule.high
}

// indication returns the value of a rule's indicator.
func (a *assignment) indication(r int32) int8 {
	if indicator := a.rules[r].indicator; indicator != none {
		return a.values[indicator]
	}
	return 0
}

// check assigns what one rule forces, and reports false if its indicator can no longer be right.
func (a *assignment) check(r int32) bool {
	a.work += 6
	kept, broken := a.outcome(r)
	switch indication := a.indication(r); {
	case !kept && !broken:
		if indication != free {
			a.enforce(r, indication)
		}
	case indication == free:
		a.assign(model.NewLiteral(int(a.rules[r].indicator), broken))
	default:
		return broken == (indication == 1)
	}
	return true
}

// enforce assigns the variables of an undecided rule of which one value would contradict its indicator.
func (a *assignment) enforce(r int32, indication int8) {
	rule, sum := &a.rules[r], &a.sums[r]
	low, high := rule.low, rule.high
	switch {
	case rule.parity:
		low ^= int64(indication)
	case indication == 0:
	case sum.least >= low:
		low, high = high+1, sum.most
	case sum.most <= high:
		low, high = sum.least, low-1
	default: // it can still be broken on either side
		return
	}
	for _, e := range rule.entries {
		cannotRise, cannotFall := abs(e.weight) > high-sum.least, abs(e.weight) > sum.most-low
		if rule.parity {
			last := sum.most-sum.least == 1
			cannotRise, cannotFall = last && sum.least&1 == low, last
		}
		if !cannotRise && !cannotFall {
			return
		}
		if a.work += 2; a.values[e.variable] == free {
			a.assign(model.NewLiteral(int(e.variable), cannotRise != (e.weight > 0)))
		}
	}
}
