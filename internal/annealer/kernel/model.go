package kernel

import (
	"sync"

	"fairenum/internal/model"
	"fairenum/internal/tunable"
)

// Terms are those that the kernels understand.
const Terms = QuadraticTerms | model.ClauseTerms | model.ProductTerms | model.ParityTerms

var (
	swapping = tunable.Technique("swaps")
	setMoves = tunable.Technique("independent-set-moves")
	slicing  = tunable.Technique("slicing")
)

// Moves are the ways to sweep one model. Each is compiled when it is first asked for, and is safe for concurrent use.
type Moves struct {
	*landscape

	Flips  func() Dynamics
	Swaps  func() Dynamics // with the flips; nil if the model has no use for swaps
	Sliced func() Dynamics // the flips, 512 at a time; nil unless the couplings have one size, and are many

	// Reward is what each variable gains in a model of independent sets, whose Swaps keep to those. Otherwise it is 0.
	Reward float64
}

// NewMoves takes a model that has only Terms.
func NewMoves(m *model.Model) *Moves {
	l := newLandscape(m)
	single, sums := sync.OnceValue(l.singleFlips), sync.OnceValue(func() *EnergySums { return newEnergySums(m, 1) })
	programs := sync.OnceValue(func() []*program { return l.programs(single()) })
	moves := &Moves{landscape: l, Flips: sync.OnceValue(func() Dynamics { return &metropolis{programs(), sums()} })}
	moves.Sliced = sync.OnceValue(func() Dynamics {
		if d := newSlicedFlips(l, single(), programs()); d != nil {
			return d
		}
		return nil
	})
	moves.Swaps = sync.OnceValue(func() Dynamics {
		if swaps := l.swaps(); len(swaps) > 0 && swapping.On() {
			return &metropolis{l.programs(append(single(), swaps...)), sums()}
		}
		return nil
	})
	if sets := newPacking(l); sets != nil {
		moves.Reward, moves.Swaps = sets.reward, func() Dynamics { return sets }
	}
	return moves
}

// Narrow returns the flips and, if wanted, the swaps. Except for independent sets, a variable then takes one word.
func (m *Moves) Narrow(swaps bool) Dynamics {
	if swaps && m.Swaps() != nil {
		return m.Swaps()
	}
	return m.Flips()
}

// Scales returns the smallest energy by which one term can change, and the most that a flip tends to cost.
func (l *landscape) Scales() (smallest, widest float64) {
	var field polynomial
	for v := range l.Variables() {
		l.flipField(&field, v, l.Grain)
		widest = max(widest, field.spread()*l.Grain*l.Factor)
	}
	return l.smallestCoefficient() * l.Factor, widest
}

// Reach returns the most that one flip can change the energy, in grains.
func (l *landscape) Reach() float64 { return l.census(l.singleFlips(), l.Grain).reach * l.Factor }

// Bonds returns a function that visits the bonds of a variable of a quadratic model. A bond costs its weight where its ends
// differ, in units of unit × Factor / 2. A field comes last, as a bond to one more variable that is always clear.
func (l *landscape) Bonds(unit float64) func(v int32, visit func(other int32, weight float64)) {
	var field polynomial
	return func(v int32, visit func(int32, float64)) {
		l.flipField(&field, int(v), unit)
		own := 2 * field.base // for bits, 2xy = x + y − [x ≠ y]
		for _, e := range field.edges {
			own += e.weight
			visit(e.variable, -e.weight)
		}
		if own != 0 {
			visit(int32(l.Variables()), own)
		}
	}
}
