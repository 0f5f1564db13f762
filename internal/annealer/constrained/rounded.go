package constrained

import "fairenum/internal/model"

// roundedRule is a rule whose weights were too wide for its sum. Within its widened bounds, the exact sum decides.
type roundedRule struct {
	rule       int32
	start      model.Int // the exact sum when all bits are clear
	constraint *model.Constraint
}

// exactAddend is a bit's part in a monomial of a rounded rule.
type exactAddend struct {
	factor  // its conjunction is noConjunction if the monomial is this bit alone
	rounded int32
	weight  *model.Int
}

const noConjunction = -1

// addExactly brings an exact sum up to date with a bit that has just been toggled, and returns the rise in the rule's cost.
func (w *walker) addExactly(a *exactAddend, bit uint8) (rise float64) {
	weight, ownUnmet := *a.weight, int32(a.wanted^bit)
	if a.conjunction != noConjunction && w.unmet[a.conjunction] != ownUnmet {
		return 0
	} else if ownUnmet == 1 {
		weight = weight.Neg()
	}
	w.exactSums[a.rounded] = w.exactSums[a.rounded].Add(weight)
	return w.recheck(a.rounded)
}

// recheck corrects the cost of a rounded rule whose sums are up to date, and returns the rise.
func (w *walker) recheck(place int32) (rise float64) {
	r, exact := &w.rounded[place], w.exactSums[place]
	state := &w.sums[r.rule]
	w.effort.ruleTerms += 4
	if state.sum < state.low || state.sum > state.high {
		return 0
	}
	before := state.cost
	state.cost = 0
	if exact.Cmp(r.constraint.Low) < 0 || exact.Cmp(r.constraint.High) > 0 {
		state.cost = state.step
	}
	return state.cost - before
}
