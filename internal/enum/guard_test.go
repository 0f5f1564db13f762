package enum

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// biased returns a sampler of n states whose first rare ones each get the share rho.
func biased(random *rand.Rand, n, rare int, rho float64) func() int {
	return func() int {
		if random.Float64() < rho*float64(rare)/float64(n) {
			return random.IntN(rare)
		}
		return rare + random.IntN(n-rare)
	}
}

func TestGuardHoldsEpsilonUnderBiasWherePaperFails(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	const runs = 1500
	for _, c := range []struct {
		n, rare int
		rho     float64
	}{{2, 1, 0.1}, {7, 1, 0.1}, {30, 1, 0.1}, {30, 3, 0.1}, {14, 7, 0.1}, {60, 1, 0.1}, {30, 5, 0.3}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			failures := map[Kind]int{}
			for _, kind := range []Kind{Paper, Guarded} {
				config := DefaultConfig()
				config.Rule = kind
				draw := biased(rand.New(rand.NewPCG(3, uint64(c.n))), c.n, c.rare, c.rho)
				for range runs {
					if newDriver(config).finish(draw).Distinct < int64(c.n) {
						failures[kind]++
					}
				}
			}
			t.Logf("failures in %d runs: %v", runs, failures)
			require.LessOrEqual(t, failures[Guarded], runs/100)
			require.Greater(t, failures[Paper], 3*runs/100)
		})
	}
}

func TestGuardNeverStopsBeforeAlgorithmOne(t *testing.T) {
	for seed := range uint64(200) {
		n := 2 + int(seed)%40
		samples := map[Kind]int64{}
		for _, kind := range []Kind{Paper, Guarded} {
			config := Config{Rule: kind, Epsilon: 0.01, Checkpoints: PowersOfTwo(20), Effort: MinEffort}
			samples[kind] = newDriver(config).finish(biased(rand.New(rand.NewPCG(seed, 4)), n, 1, 0.5)).Samples
		}
		require.GreaterOrEqual(t, samples[Guarded], samples[Paper])
	}
}

func reasons(decisions []Decision) (extensions []Reason) {
	for _, decision := range decisions {
		if decision.Action == Extend {
			extensions = append(extensions, decision.Reason)
		}
	}
	return extensions
}

func TestEveryExtensionHasItsReason(t *testing.T) {
	fair := newDriver(DefaultConfig())
	fair.evidence = Evidence{SampleFloor: 1000, ReadFloor: 2000}
	fair.finish(inTurn(3))
	require.Equal(t, []Reason{ReasonEffort, ReasonEffort, ReasonCrossCheck}, reasons(fair.TakeDecisions()))
	require.GreaterOrEqual(t, fair.Samples, int64(2000))

	skewed := newDriver(DefaultConfig()).finish(biased(rand.New(rand.NewPCG(5, 6)), 20, 5, 0.1))
	require.Contains(t, reasons(skewed.TakeDecisions()), ReasonBias)
	require.False(t, Assess(skewed.Hits(), Structure{}, 0.01).Undersampled())
}

func TestStateThatIsNeverSampledLeavesDoubt(t *testing.T) {
	d := newDriver(DefaultConfig())
	d.AddState()
	d.finish(inTurn(3))
	require.Contains(t, reasons(d.TakeDecisions()), ReasonUnseen)
	require.Equal(t, maxStretch*d.floor(4, Evidence{}), d.Samples)
	require.True(t, Assess(d.Hits(), Structure{}, 0.01).Undersampled())
}

func TestAbundantLevelIsGivenUpEarly(t *testing.T) {
	proven := newDriver(DefaultConfig())
	proven.Bound(50)
	require.Equal(t, Truncated, proven.finish(inTurn(1<<30)).Status)
	require.Less(t, proven.Samples, int64(200))

	collisionFree := newDriver(DefaultConfig()).finish(inTurn(1 << 30))
	require.Equal(t, Truncated, collisionFree.Status)
	require.Less(t, collisionFree.Samples, int64(20_000))

	config := DefaultConfig()
	config.Checkpoints = PowersOfTwo(12)
	random := rand.New(rand.NewPCG(7, 8))
	justFits := newDriver(config).finish(func() int { return random.IntN(4095) })
	require.Equal(t, Stopped, justFits.Status)
}
