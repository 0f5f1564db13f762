package runner

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/annealer"
	"fairenum/internal/annealer/cluster"
	"fairenum/internal/annealer/coarsening"
	"fairenum/internal/engine"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

// tunedSampler returns the sampler that the pilot first settles on, for a torus with bonds from −most to most.
func tunedSampler(t *testing.T, side, most int, settings engine.Settings) annealer.Spec {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 1))
	var terms []term
	for v := range side * side {
		for _, neighbour := range []int{v/side*side + (v+1)%side, (v + side) % (side * side)} {
			terms = append(terms, weighted(v, neighbour, random.IntN(2*most+1)-most))
		}
	}
	return settledSampler(t, modeltest.Build(t, model.Spin, side*side, terms...), settings)
}

func settledSampler(t *testing.T, m *model.Model, settings engine.Settings) annealer.Spec {
	t.Helper()
	setup := newMemoryStore(t, m, settings, nil).unreduced(t).setup
	for run := New(setup); ; {
		job, ok := run.Job(0)
		require.True(t, ok)
		if job.Purpose == engine.Sampling && !run.planner.Pilot.Running() {
			return job.Sampler
		}
		result, err := setup.Draw(t.Context(), job)
		require.NoError(t, err)
		require.NoError(t, run.Fold(t.Context(), result))
	}
}

func TestPilotSurveysOnlyWhereItPays(t *testing.T) {
	settings := engine.DefaultSettings()
	settings.Prove = engine.ProveOff
	require.Zero(t, tunedSampler(t, 7, 1, settings).Settings)
	require.NotZero(t, tunedSampler(t, 16, 1000, settings).Settings.(cluster.Settings).Survey)

	settings.Tolerance = decimal(t, "2000")
	require.IsNotType(t, cluster.Settings{}, tunedSampler(t, 12, 1000, settings).Settings)
}

func TestPilotCoarsensOnlyWhereItPays(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	chain := func(spins int, decay float64) *model.Model {
		var terms []term
		for i := range spins {
			for j := range i {
				terms = append(terms, weighted(i, j, int(1e5*random.NormFloat64()/math.Pow(float64(i-j), decay))))
			}
		}
		return modeltest.Build(t, model.Spin, spins, terms...)
	}
	require.Equal(t, coarsening.Settings{Coarsens: 1}, settledSampler(t, chain(250, 2.5), engine.DefaultSettings()).Settings)
	require.Zero(t, settledSampler(t, chain(50, 0), engine.DefaultSettings()).Settings)
}
