package engine

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/annealer"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

// tunedSampler returns the sampler that the pilot first settles on, for a torus with bonds from −most to most.
func tunedSampler(t *testing.T, side, most int, settings Settings) annealer.Spec {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 1))
	var terms []term
	for v := range side * side {
		for _, neighbour := range []int{v/side*side + (v+1)%side, (v + side) % (side * side)} {
			terms = append(terms, weighted(v, neighbour, random.IntN(2*most+1)-most))
		}
	}
	setup, err := NewSetup(modeltest.Build(t, model.Spin, side*side, terms...), settings, nil)
	require.NoError(t, err)
	for run := New(setup); ; {
		job, ok := run.Job(0)
		require.True(t, ok)
		if job.Purpose == Sampling {
			return job.Sampler
		}
		result, err := setup.Draw(t.Context(), job)
		require.NoError(t, err)
		require.NoError(t, run.Fold(t.Context(), result))
	}
}

func TestPilotSurveysOnlyWhereItPays(t *testing.T) {
	settings := DefaultSettings()
	settings.Prove = ProveOff
	require.Zero(t, tunedSampler(t, 7, 1, settings).MergeSpec)
	require.True(t, tunedSampler(t, 16, 1000, settings).RedrawsSubgraphs())

	settings.Tolerance = decimal(t, "2000")
	tolerant := tunedSampler(t, 12, 1000, settings)
	require.Zero(t, tolerant.Contracts)
	require.Zero(t, tolerant.Survey)
}
