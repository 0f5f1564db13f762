package constrained

import "math"

// A hard rule that is broken by one mean weight costs 1 + stepShare times its worth.
const stepShare = 0.5

// weighing says what broken rules and groups cost. Its zero value gives hard ones no cost at all.
type weighing struct {
	loose    bool    // hard groups may be broken
	firmness float64 // multiplies the worth of hard rules and groups
	uniform  float64 // if above 0, what each of them costs instead, however far off the state is
	softPull float64 // what a soft constraint costs extra for each mean weight of distance, as a share of its cost
}

func (w *walker) weigh(how weighing) {
	w.weighing, w.ruleCosts = how, 0
	for i := range w.rules {
		r, state := &w.rules[i], &w.sums[i]
		if r.hard {
			state.step, state.slope = w.hardCosts(r.worth, r.perUnit)
		} else {
			state.step, state.slope = r.cost, r.cost*r.perUnit*how.softPull
		}
		state.cost = state.costAt(state.sum)
		w.ruleCosts += state.cost - min(state.step, 0)
	}
	for place := range int32(len(w.rounded)) {
		w.ruleCosts += w.recheck(place)
	}
	for g := 1; g < len(w.groups); g++ {
		w.priceGroup(int32(g))
	}
	w.effort.ruleTerms += 2 * (len(w.rules) + len(w.groups))
}

func (w *walker) hardCosts(worth, perUnit float64) (step, slope float64) {
	worth *= w.firmness
	switch {
	case w.uniform > 0:
		return w.uniform, 0
	case perUnit == 0:
		return (1 + stepShare) * worth, 0
	}
	return stepShare * worth, perUnit * worth
}

func (w *walker) groupCost(g *group, count int32) float64 {
	if !g.hard {
		off := float64(count) - g.centre()
		return float64(g.penalty * off * off / 2)
	}
	distance := max(g.low-count, count-g.high)
	switch {
	case distance <= 0:
		return 0
	case !w.loose:
		return math.Inf(1)
	}
	step, slope := w.hardCosts(g.worth, 1)
	return float64(step) + float64(slope*float64(distance))
}

// priceGroup notes what the next flip in a group costs.
func (w *walker) priceGroup(place int32) {
	g, state := &w.groups[place], &w.counts[place]
	if !g.hard {
		off := float64(state.count) - g.centre()
		state.rise = [2]float64{g.penalty * (0.5 + off), g.penalty * (0.5 - off)}
		return
	}
	if !w.loose {
		state.rise = [2]float64{barrier(state.count >= g.high), barrier(state.count <= g.low)}
		return
	}
	now := w.groupCost(g, state.count)
	state.rise = [2]float64{w.groupCost(g, state.count+1) - now, w.groupCost(g, state.count-1) - now}
}

func barrier(closed bool) float64 {
	if closed {
		return math.Inf(1)
	}
	return 0
}
