package dense

import "math/rand/v2"

const (
	probeShare     = 32 // the part of a call's work that goes into estimating what is left
	leastProbeWork = 50_000
)

// chooseTree takes up the tree if probes find it quicker at the present threshold.
func (v *visit) chooseTree() {
	s := v.search
	if s.eagerTree {
		v.lookup = &lookup{tree: s.tree()}
		return
	}
	first, end := s.treeDepths()
	if end-first < fewestTreeSpins {
		return
	}
	if without := v.estimate(0); without > treeWork(end-first) {
		if v.lookup = (&lookup{tree: s.tree()}); v.estimate(0) > without {
			v.lookup = nil
		}
	}
}

// estimate returns the work of searching the settings between the ends, as the mean of as many probes as the budget allows.
func (v *visit) estimate(budget int64) float64 {
	all := v.ends[v.search.spins()]
	random := rand.New(rand.NewPCG(all.lowest.high^all.lowest.low, all.highest.high^all.highest.low))
	var sum, probes float64
	for end := v.meter.Spent() + max(budget, leastProbeWork); v.meter.Spent() < end; probes++ {
		sum += v.probe(random)
	}
	return sum / probes
}

// probe follows one random path down the search. The work at each step, divided by the chance of
// reaching it, adds up to an unbiased estimate of the whole (Knuth, 1975).
func (v *visit) probe(random *rand.Rand) (total float64) {
	var at branch
	var pair [2]branch
	stands := 1.0 // for how many settings the present one stands
	for depth := 0; depth < v.search.spins(); {
		branches, work := pair[:], rowWork
		if v.lookup != nil && depth == v.lookup.first {
			branches, work = v.lookup.find(at.setting, at.sum, v.limit)
			depth = v.lookup.end
		} else {
			whenClear, whenSet := v.squares.next(depth, at.setting, at.sum)
			pair = [2]branch{{at.then(1, 0), whenClear}, {at.then(1, 1), whenSet}}
			depth++
		}
		v.meter.Spend(work)
		total += float64(stands * float64(work))
		open := branches[:0]
		for _, b := range branches {
			if b.sum <= v.limit && v.ends.hold(depth, b.setting) {
				open = append(open, b)
			}
		}
		if len(open) == 0 {
			return total
		}
		at, stands = open[random.IntN(len(open))], stands*float64(len(open))
	}
	return total + float64(stands*float64(v.offerWork()))
}
