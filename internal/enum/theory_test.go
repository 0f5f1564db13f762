package enum

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestBirthChainGivesTheKnownTable(t *testing.T) {
	for _, row := range []struct {
		n       int
		samples int64
		failure float64
	}{{50, 709, 3.01e-5}, {100, 1506, 2.67e-5}, {250, 3188, 7.06e-4}, {500, 6731, 7.02e-4}, {550, 14172, 3.46e-9}, {1000, 14172, 6.95e-4}} {
		require.Equal(t, row.samples, paperConfig().ExpectedSamples(row.n))
		require.InEpsilon(t, row.failure, paperConfig().FailureProbability(row.n, 1), 0.005)
	}
}

func TestExperimentAgreesWithTheBirthChain(t *testing.T) {
	const n, runs = 15, 40_000
	for _, kind := range []Kind{Paper, Sequential} {
		config := Config{Rule: kind, Epsilon: 0.3, Checkpoints: PowersOfTwo(4), Effort: 1}
		experiment := Experiment(config, n, runs, 1)
		want := runs * config.FailureProbability(n, 1)
		require.InDelta(t, want, experiment.Failures, 4*math.Sqrt(want), kind)
		require.Equal(t, config.ExpectedSamples(n), experiment.Samples, kind)
	}
}

// A smaller ε only lengthens deadlines. So where the failure probability at one grid point is
// below the next point down, the bound holds for every ε between the two.
func TestSequentialBoundHoldsForEveryEpsilon(t *testing.T) {
	const step = 1.1
	sizes := []int{48, 100}
	for n := range 24 {
		sizes = append(sizes, n+1)
	}
	for epsilon := MaxEpsilon; epsilon >= minSequentialEpsilon; epsilon /= step {
		config := Config{Rule: Sequential, Epsilon: epsilon, Checkpoints: PowersOfTwo(20)}
		for _, n := range sizes {
			require.LessOrEqual(t, config.FailureProbability(n, 1), epsilon/step, "n = %d", n)
		}
	}
	for _, epsilon := range []float64{MaxEpsilon, 0.01, minSequentialEpsilon} {
		config := Config{Rule: Sequential, Epsilon: epsilon, Checkpoints: PowersOfTwo(20)}
		require.LessOrEqual(t, config.FailureProbability(1000, 1), epsilon/step)
	}
}

func TestTightness(t *testing.T) {
	require.InDelta(t, 1, Tightness(100, 100, 0.01), 1e-9)
	require.InEpsilon(t, 1e-8, Tightness(100, 1, 0.01), 1e-9) // 100 × (1/100)^5
}

func TestBinomialInterval(t *testing.T) {
	low, high := Binomial(0, 100, 0.95)
	require.Zero(t, low)
	require.InDelta(t, 0.0362, high, 1e-4)
	low, high = Binomial(5, 10, 0.95)
	require.InDelta(t, 0.1871, low, 1e-4)
	require.InDelta(t, 0.8129, high, 1e-4)
}

func TestFairBand(t *testing.T) {
	low, high := FairBand(2, 100)
	require.Equal(t, [2]int64{39, 61}, [2]int64{low, high})
}
