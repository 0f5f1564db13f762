package dense

import (
	"math"
	"slices"
)

const (
	mostNewtonSteps = 150
	centred         = 0.5  // the Newton decrement below which the barrier is lowered
	barrierStep     = 4    // by which it is lowered
	lastBarrier     = 1e-9 // as a share of the first
)

// leastDiagonal returns a diagonal of nearly the least sum that makes the couplings positive definite.
// It minimises that sum less barrier × log det by damped Newton steps, for ever lower barriers.
// A poor result makes the search slow, but not wrong.
func leastDiagonal(couplings matrix) (best []float64, steps int) {
	diagonal := make([]float64, len(couplings))
	for i, row := range couplings {
		diagonal[i] = float64(2*sumOfMagnitudes(row)) + 1
	}
	barrier := slices.Max(diagonal)
	best = slices.Clone(diagonal)
	for last := barrier * lastBarrier; steps < mostNewtonSteps && barrier > last; steps++ {
		shifted := couplings.withDiagonal(diagonal)
		if !shifted.factorize() {
			break
		}
		copy(best, diagonal)
		direction, decrement, ok := newtonStep(shifted.inverse(), barrier)
		if !ok {
			break
		}
		for i := range diagonal {
			diagonal[i] += direction[i] / (1 + decrement)
		}
		if decrement < centred {
			barrier /= barrierStep
		}
	}
	return best, steps
}

// newtonStep overwrites the inverse. It fails where rounding has spoiled the second derivatives.
func newtonStep(inverse matrix, barrier float64) (direction []float64, decrement float64, ok bool) {
	descent := make([]float64, len(inverse))
	for i, row := range inverse {
		descent[i] = row[i] - 1/barrier
		for j, entry := range row {
			row[j] = entry * entry
		}
	}
	if !inverse.factorize() {
		return nil, 0, false
	}
	direction = slices.Clone(descent)
	inverse.solve(direction)
	return direction, math.Sqrt(max(0, dot(descent, direction))), true
}
