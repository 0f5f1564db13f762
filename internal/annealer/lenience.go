package annealer

import (
	"math"
	"slices"
	"sync"

	"fairenum/internal/model"
)

// mostLenience is the highest lenience. At 1, a hard parity costs the moves just more than any one flip
// can gain from the other terms, and each further step halves that.
const mostLenience = 3

// lenientMoves anneals as if hard parities were cheaper than they are; the energies of its reads are still the model's.
//
// At their true cost, parities freeze into an arbitrary solution long before the other terms are felt. At a lower one,
// both freeze together, but the cheapest state may then break a parity. So trials must decide how lenient to be.
type lenientMoves [mostLenience]struct{ flips, swaps func() *metropolis }

// newLenientMoves returns nil for a model that has no hard parity, or nothing else.
func newLenientMoves(l *landscape, exact func() *metropolis) *lenientMoves {
	if !slices.ContainsFunc(l.Constraints, isHard) {
		return nil
	}
	others := *l.Model
	others.Constraints = slices.DeleteFunc(slices.Clone(l.Constraints), isHard)
	rest := newLandscape(&others)
	reach := rest.census(rest.singleFlips(), rest.grain).reach * rest.factor
	if reach == 0 || reach*rest.grain >= l.HardWeight.Float() {
		return nil
	}
	var all lenientMoves
	for step := range all {
		cheaper := sync.OnceValue(func() *landscape { return l.withHardCost((math.Floor(math.Ldexp(reach, -step)) + 1) * rest.grain) })
		all[step].flips = sync.OnceValue(func() *metropolis {
			return &metropolis{cheaper().programs(l.singleFlips()), exact().energySums}
		})
		all[step].swaps = sync.OnceValue(func() *metropolis {
			return &metropolis{cheaper().programs(append(l.singleFlips(), cheaper().swaps()...)), exact().energySums}
		})
	}
	return &all
}

func isHard(c model.Constraint) bool { return c.Hard }

// at returns the moves of a lenience from 1 on.
func (m *lenientMoves) at(lenience int, swaps bool) *metropolis {
	step := &m[min(lenience, mostLenience)-1]
	if swaps {
		return step.swaps()
	}
	return step.flips()
}

// withHardCost returns the landscape in which each hard parity has this cost, which is a whole number.
func (l *landscape) withHardCost(cost float64) *landscape {
	_, exponent := math.Frexp(cost)
	shift := max(exponent-53, 0)
	cheaper := *l.Model
	cheaper.Constraints = slices.Clone(l.Constraints)
	for c := range cheaper.Constraints {
		if cheaper.Constraints[c].Hard {
			cheaper.Constraints[c].Cost = model.NewInt(int64(math.Ldexp(cost, -shift))).Lsh(uint(shift))
		}
	}
	return newLandscape(&cheaper)
}
