package enum

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// countTrial runs a counting rule on states that fall into parts. A sample reveals its whole part,
// from the next review on. The parts have the given shares of the states, and are sampled with rho
// times those; all other states are known from the start. It returns the share that is never found.
func countTrial(config Config, random *rand.Rand, shares []float64, rho float64) (missing float64, samples int64) {
	r := New(config)
	r.OpenLevel()
	r.AddState()
	seen, spanned := make([]bool, len(shares)), make([]bool, len(shares))
	for !r.Ended() {
		point := random.Float64()
		for part := 0; point < 0.1 && part < len(shares); part++ { // the shares add up to less
			if point -= rho * shares[part]; point < 0 {
				if seen[part] = true; !spanned[part] {
					r.Miss()
				}
				break
			}
		}
		for r.Sample(0); r.Status == Reviewing || r.Status == Checking; {
			if r.Status == Checking {
				r.Checked()
			}
			copy(spanned, seen)
			r.ReviewCount(CountEvidence{Rho: 1, Stretch: 1 / AssumedRho})
		}
	}
	for part, share := range shares {
		if !seen[part] {
			missing += share
		}
	}
	return missing, r.Samples
}

func evenShares(parts int, total float64) []float64 {
	shares := make([]float64, parts)
	for i := range shares {
		shares[i] = total / float64(parts)
	}
	return shares
}

func TestCountHoldsEpsilonOnFairAndBiasedSamplers(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	t.Parallel()
	const runs = 1000
	for _, c := range []struct {
		parts      int
		total, rho float64
	}{{1, 0.051, 1}, {3, 0.09, 1}, {100, 0.09, 1}, {1, 0.051, 0.1}, {3, 0.09, 0.1}, {100, 0.09, 0.1}} {
		failures := map[Kind]int{}
		for _, kind := range []Kind{Paper, Guarded} {
			config := Config{Rule: kind, Epsilon: 0.05, Checkpoints: PowersOfTwo(20), Effort: 1, Within: 0.05}
			random := rand.New(rand.NewPCG(5, uint64(c.parts)))
			for range runs {
				if missing, _ := countTrial(config, random, evenShares(c.parts, c.total), c.rho); missing > config.Within {
					failures[kind]++
				}
			}
		}
		t.Logf("%+v: failures in %d runs: %v", c, runs, failures)
		require.LessOrEqual(t, failures[Guarded], runs/20, "%+v", c)
		require.Equal(t, c.rho == 1, failures[Paper] <= runs/20, "only the guard allows for bias: %+v", c)
	}
}

// With a set that never grows and lacks just the share allowed, each of the M blocks may pass with ε/M.
func TestCountSeldomStopsOnASetThatStaysShort(t *testing.T) {
	t.Parallel()
	const runs = 4000
	config := Config{Rule: Paper, Epsilon: 0.3, Checkpoints: PowersOfTwo(10), Effort: 1, Within: 0.1}
	random, stops := rand.New(rand.NewPCG(6, 6)), 0
	for range runs {
		r := New(config)
		r.OpenLevel()
		for r.AddState(); !r.Ended(); {
			if random.Float64() < config.Within {
				r.Miss()
			}
			if r.Sample(0); r.Status == Reviewing {
				r.ReviewCount(CountEvidence{Rho: 1})
			}
		}
		for _, d := range r.TakeDecisions() {
			require.NoError(t, config.Check(d))
		}
		if r.Status == Stopped {
			stops++
		}
	}
	t.Logf("%d of %d runs stop", stops, runs)
	require.Less(t, float64(stops), config.Epsilon*runs)
	require.Greater(t, float64(stops), config.Epsilon*runs/10, "the bound is not vacuous")
}

func TestBlockLengthOfTheDefaults(t *testing.T) {
	config := DefaultConfig()
	config.Within = 0.01
	require.EqualValues(t, 845, config.BlockLength(0))
	require.EqualValues(t, 1101, config.BlockLength(1))
}

func TestLowestShareHeedsOnlyClearAndLargeChoices(t *testing.T) {
	drawn := []int64{5000, 1000, 50}
	require.Equal(t, 1.0, LowestShare([]int64{480, 85, 0}, 1000, drawn, 10_000, 0.01))
	require.InDelta(t, 0.2, LowestShare([]int64{480, 19, 0}, 1000, drawn, 10_000, 0.01), 1e-9)
	require.InDelta(t, 0.1, LowestShare([]int64{951, 85, 0}, 1000, drawn, 10_000, 0.01), 1e-9, "the opposite of a choice counts too")
}
