package enum

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func orderedConfig(epsilon float64) Config {
	return Config{Rule: Ordered, Epsilon: epsilon, Checkpoints: PowersOfTwo(20), Effort: 1}
}

// levelChain is the exact birth chain of one level under stepwise deadlines.
type levelChain struct {
	deadlines []int64   // by which s + 1 states must be in hand
	stops     []float64 // the chance of a stop with s states, if no cheaper state is drawn
}

func newLevelChain(n int, deadline func(m int64) int64) levelChain {
	c := levelChain{make([]int64, n+1), make([]float64, n+1)}
	inHand, t := make([]float64, n+1), int64(1)
	inHand[1] = 1 // the sample that opened the level
	for lowest := 1; lowest <= n; lowest++ {
		for c.deadlines[lowest] = deadline(int64(lowest + 1)); t < c.deadlines[lowest]; t++ {
			for s := n - 1; s >= lowest; s-- {
				born := inHand[s] * float64(n-s) / float64(n)
				inHand[s] -= born
				inHand[s+1] += born
			}
		}
		c.stops[lowest] = inHand[lowest]
	}
	return c
}

// incomplete is the chance of a stop without all the level's states.
func (c levelChain) incomplete() (chance float64) {
	for _, stop := range c.stops[:len(c.stops)-1] {
		chance += stop
	}
	return chance
}

// above returns the failure probability once this level is put above cheaper ones, given theirs and this
// level's share of the probability of them all. The level is reached with that chance, and each further sample is its own with it.
func (c levelChain) above(failure, share float64) float64 {
	var stop float64
	for s, chance := range c.stops {
		if chance > 0 {
			stop += chance * math.Exp(float64(c.deadlines[s])*math.Log(share))
		}
	}
	return failure + stop*(1-failure)
}

// worstFailure returns the highest failure probability of any model of up to the given number of states, however
// they fall into levels, under any sampler that keeps the order. The result of above grows with both its arguments,
// and a level of n among N states has at most the share n/N, so the worst case can be built level by level.
func worstFailure(states int, deadline func(m int64) int64) float64 {
	chains, worst := make([]levelChain, states+1), make([]float64, states+1)
	for total := 1; total <= states; total++ {
		chains[total] = newLevelChain(total, deadline)
		worst[total] = chains[total].incomplete()
		for n := 1; n < total; n++ {
			worst[total] = max(worst[total], chains[n].above(worst[total-n], float64(n)/float64(total)))
		}
	}
	return slices.Max(worst)
}

func TestOrderedConstants(t *testing.T) {
	t.Parallel()
	assert.InDelta(t, 2.4426, orderedKappa(0.01), 1e-4)
	assert.Equal(t, []int64{13, 70}, []int64{orderedConfig(0.01).Deadline(2), orderedConfig(0.01).ExpectedSamples(8)})
	require.NoError(t, orderedConfig(0.2231).Validate())
	require.ErrorContains(t, orderedConfig(math.Exp(-1.5)).Validate(), "below e^-1.5")
	require.ErrorContains(t, orderedConfig(1e-13).Validate(), "checked only down to")
	counting := orderedConfig(0.01)
	counting.Within = 0.01
	require.ErrorContains(t, counting.Validate(), "not of a count")
}

// Longer deadlines never fail more often, and κ₂ falls with ε. So between two grid points the deadlines
// are at least those with the lower point's κ₂ and the upper point's ε.
func TestOrderedBoundHoldsForEveryEpsilon(t *testing.T) {
	t.Parallel()
	const step, states = 1.2, 40
	for upper := math.Exp(-1.5); upper >= minSequentialEpsilon; upper /= step {
		lower := upper / step
		least := orderedKappa(lower)
		require.LessOrEqual(t, orderedKappa(lower/step), least)
		require.LessOrEqual(t, worstFailure(states, func(m int64) int64 {
			return int64(math.Ceil(float64(m) * math.Log(float64(m)*least/upper)))
		}), lower, "ε = %g", upper)
	}
}

func TestOrderedBoundHoldsForLargerModels(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	t.Parallel()
	for _, epsilon := range []float64{0.2, 0.05, 0.01, 1e-4, minSequentialEpsilon} {
		deadline := orderedConfig(epsilon).Deadline
		worst := worstFailure(200, deadline)
		large := newLevelChain(1000, deadline)
		for _, cheaper := range []int{1, 2, 10} {
			worst = max(worst, large.incomplete(), large.above(worstFailure(cheaper, deadline), 1000/float64(1000+cheaper)))
		}
		t.Logf("ε = %g: the worst failure probability is %.3g ε", epsilon, worst/epsilon)
		assert.LessOrEqual(t, worst, epsilon)
	}
}

// The sequential rule fails often enough at a large ε to compare the chain with the real rule.
func TestTheChainOfLevelsAgreesWithTheRule(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	t.Parallel()
	const runs = 20_000
	sizes, random := []int{2, 9, 30}, rand.New(rand.NewPCG(1, 2))
	for _, config := range []Config{orderedConfig(0.1), {Rule: Sequential, Epsilon: MaxEpsilon, Checkpoints: PowersOfTwo(20)}} {
		var levels, places []int // of each state
		var want float64
		for level, n := range sizes {
			for place := range n {
				levels, places = append(levels, level), append(places, place)
			}
			if chain := newLevelChain(n, config.Deadline); level == 0 {
				want = chain.incomplete()
			} else {
				want = chain.above(want, float64(n)/float64(len(levels)))
			}
		}
		failures := 0
		for range runs {
			rule, best := New(config), len(sizes)
			for !rule.Ended() {
				state := random.IntN(len(levels))
				if levels[state] < best {
					best = levels[state]
					rule.OpenLevel()
					for range sizes[best] {
						rule.AddState()
					}
				}
				if levels[state] == best {
					rule.Sample(places[state])
				}
			}
			for _, decision := range rule.TakeDecisions() {
				require.NoError(t, config.Check(decision))
			}
			if best > 0 || rule.Distinct < int64(sizes[0]) {
				failures++
			}
		}
		low, high := Binomial(failures, runs, 0.999)
		assert.True(t, failures > 0 && low <= want && want <= high, "%s: %d failures, and %g by the chain", config.Rule, failures, want*runs)
	}
}
