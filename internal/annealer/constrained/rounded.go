package constrained

import "fairenum/internal/model"

// roundedRule is a rule whose weights were too wide for its sum. Close to a bound, the constraint itself decides.
type roundedRule struct {
	rule       int32
	doubt      int64 // how far inside its bounds a sum can lie and still break the constraint
	constraint *model.Constraint
}

// recheck corrects the cost of a rounded rule whose sum is up to date, and returns the rise.
func (w *walker) recheck(r *roundedRule) (rise float64) {
	state := &w.sums[r.rule]
	before, inside := state.cost, min(state.sum-state.low, state.high-state.sum)
	if inside < 0 || inside > r.doubt {
		return 0
	}
	if state.cost = 0; !r.constraint.Holds(w.state()) {
		state.cost = state.step
	}
	w.effort.ruleTerms += w.variables + 4*len(r.constraint.Monomials)
	return state.cost - before
}
