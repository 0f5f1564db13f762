package annealer

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/annealer/cluster"
	"fairenum/internal/annealer/kernel"
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func torus(tb testing.TB, random *rand.Rand, side int) *model.Model {
	tb.Helper()
	var terms []modeltest.Term
	for v := range side * side {
		for _, neighbour := range []int{v/side*side + (v+1)%side, (v + side) % (side * side)} {
			terms = append(terms, modeltest.Term{I: v, J: neighbour, Weight: []string{"1", "-1"}[random.IntN(2)]})
		}
	}
	return modeltest.Build(tb, model.Spin, side*side, terms...)
}

func lowestOf(reads Reads) model.Int { return slices.MinFunc(reads.Energies, model.Int.Cmp) }

func TestContractedReadsBeatTheirAnneals(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	for name, m := range map[string]*model.Model{
		"torus":       torus(t, random, 16),
		"fields":      modeltest.Quadratic(t, random, model.Spin, 150, 0.025, modeltest.Whole(9)),
		"bits":        modeltest.Quadratic(t, random, model.Binary, 150, 0.04, modeltest.Whole(9)),
		"many digits": modeltest.Quadratic(t, random, model.Spin, 150, 0.025, modeltest.Real),
	} {
		p := fastest(m)
		spec := fullRange(p, Annealing, 3, false)
		anneals := draw(t, p, spec, 1, kernel.Lanes)

		spec.Settings = cluster.Settings{Contracts: 6} // the first read is made of those same anneals
		reads := draw(t, p, spec, 1, 12)
		require.LessOrEqual(t, reads.Energy(0).Cmp(lowestOf(anneals)), 0, name)
		require.Negative(t, lowestOf(reads).Cmp(lowestOf(anneals)), name)
		for i := range reads.Len() {
			require.Equal(t, m.Energy(reads.State(i)), reads.Energy(i), name)
		}
		for _, k := range kernel.Usable() {
			require.Equal(t, reads, draw(t, onKernel(sampler.Request{Model: m}, k), spec, 1, 12), "%s on %s", name, k.Name())
		}
	}
}

func TestContractedReadsAreEvenAndIndependent(t *testing.T) {
	const count = 8000
	m := torus(t, rand.New(rand.NewPCG(4, 8)), 7)
	p := fastest(m)
	spec := Spec{Method: Annealing, Sweeps: 200, Hot: 0.6, Cold: 1.8, Settings: cluster.Settings{Contracts: 3}}
	reads := draw(t, p, spec, 2, count)
	observed, expected, hits := hitsAt(m, reads, lowestOf(reads)), map[string]float64{}, 0.0
	for _, times := range observed {
		hits += times
	}
	for state := range observed {
		expected[state] = hits / float64(len(observed))
	}
	require.Greater(t, len(observed), 20)
	require.Greater(t, hits, 10*float64(len(observed)))
	requireFit(t, observed, expected, "torus")

	repeats := 0.0
	for i := 1; i < count; i++ {
		if slices.Equal(reads.State(i), reads.State(i-1)) {
			repeats++
		}
	}
	require.Less(t, repeats, 10+1.5*count/float64(len(observed)))
}

func TestContractionStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := fastest(torus(t, rand.New(rand.NewPCG(1, 1)), 7))
	_, err := p.Draw(ctx, Spec{Method: Annealing, Sweeps: 16, Hot: 1, Cold: 2, Settings: cluster.Settings{Contracts: 30}}, 1, 1)
	require.ErrorIs(t, err, context.Canceled)
}

// Thirds that are cut off split the ties of a ring, in which any one of the lightest bonds may break.
func TestTiesKeepRoundingFromChoosingAState(t *testing.T) {
	const n, count = 49, 2000
	var terms []modeltest.Term
	for v := range n {
		terms = append(terms, modeltest.Term{I: v, J: (v + 1) % n, Weight: []string{"0.3333333", "0.3333334"}[v%2]})
	}
	m := modeltest.Build(t, model.Spin, n, terms...)
	lowestShare := func(ties float64, contracts int) float64 {
		spec := Spec(sampler.With(sampler.Spec{Method: Annealing, Sweeps: 200, Hot: 2, Cold: 10}, cluster.Settings{Contracts: contracts}))
		reads, hits := draw(t, onKernel(sampler.Request{Model: m, Ties: ties}, kernel.Usable()[0]), spec, 1, count), 0.0
		for _, times := range hitsAt(m, reads, lowestOf(reads)) {
			hits += times
		}
		return hits / count
	}
	require.Greater(t, lowestShare(0, 5), 0.99)
	require.InDelta(t, 25.0/n, lowestShare(n, 5), 0.04)
	require.Less(t, lowestShare(n, 0), 25.0/n+0.04)
}
