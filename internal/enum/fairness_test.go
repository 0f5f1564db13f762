package enum

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestUniformityTestIsValidAtAnyCount(t *testing.T) {
	const runs = 4000
	random := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct{ states, samples int }{{2, 5}, {2, 20}, {50, 10}, {50, 100}, {20, 200}, {100, 1500}} {
		alarms := 0
		for range runs {
			hits := make([]int64, c.states)
			for range c.samples {
				hits[random.IntN(c.states)]++
			}
			if Assess(hits, Structure{}, 0.01).PValue < 0.02 {
				alarms++
			}
		}
		require.LessOrEqual(t, alarms, runs/50, c)
	}
}

func TestUniformityTestSeesBias(t *testing.T) {
	require.True(t, Assess([]int64{594, 0}, Structure{}, 0.01).Biased())
	require.True(t, Assess([]int64{50, 55, 48, 4}, Structure{}, 0.01).Biased())
	require.True(t, Assess([]int64{1, 2, 1, 1, 19, 2}, Structure{}, 0.01).Biased())
	require.False(t, Assess([]int64{50, 55, 48, 41}, Structure{}, 0.01).Biased())
}

func TestEstimatesOfTheUnseen(t *testing.T) {
	f := Assess([]int64{1, 1, 1, 1, 2, 2, 12, 0}, Structure{}, 0.01)
	require.InDelta(t, 0.2, f.UnseenMass, 1e-12)
	require.InDelta(t, 2, f.Unseen, 1e-12)
	require.EqualValues(t, 1, f.Unsampled)
	require.Zero(t, f.Rho)
}

func TestLowestShareIsCautiousAndPoolsAClustersHits(t *testing.T) {
	hits := []int64{10, 190, 100, 100}
	alone := Assess(hits, Structure{}, 0.01)
	require.InDelta(t, 0.054, alone.Rho, 0.002) // the exact 95% bound on a count of 10 is 5.43
	pooled := Assess(hits, Structure{Clusters: []int32{0, 0, 1, 1}, Symmetry: 2}, 0.01)
	require.InDelta(t, 0.887, pooled.Rho, 0.002)
	require.True(t, alone.Undersampled())
	require.False(t, pooled.Undersampled())
}
