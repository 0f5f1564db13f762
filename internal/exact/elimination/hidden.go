package elimination

import (
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
)

// forbidden is a change that no slack allows.
const forbidden = method.NoThreshold / 2

// markHidden finds the buckets that have no shown variable in or below them. One best setting of those is enough.
func (s *schedule) markHidden(shown model.Projection) {
	for at := range s.root() {
		b := &s.buckets[at]
		b.hidden = !shown.Shows(int(b.variable))
		for child := b.firstChild; child != none; child = s.buckets[child].nextSibling {
			b.hidden = b.hidden && s.buckets[child].hidden
		}
	}
}

// onlyBetter returns the change that leaves a variable one of its best values.
func onlyBetter(change int64) int64 {
	if change < 0 {
		return -forbidden
	}
	return forbidden
}

// hideFirst moves the hidden variables to the front of the best order, unless that is much dearer. The
// diagram then has one state for each projection from the start.
func (pl *planner) hideFirst(shown model.Projection) {
	const rise, cheapCost = 4, 100e6
	plain := pl.best
	isShown := func(v int32) bool { return shown.Shows(int(v)) }
	isHidden := func(v int32) bool { return !isShown(v) }
	order := slices.Concat(plain.order, plain.fixed)
	order = slices.Concat(slices.DeleteFunc(slices.Clone(order), isShown), slices.DeleteFunc(order, isHidden))
	pl.best = nil
	pl.consider(order, nil)
	if l := pl.best; l == nil || l.cost > min(max(rise*plain.cost, cheapCost), pl.mostCost) || l.step() > pl.longestStep || slices.ContainsFunc(l.fixed, isHidden) {
		pl.best = plain
	}
}
