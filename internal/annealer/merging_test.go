package annealer

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func TestMergedStateIsAtLeastAsGoodAsBothParents(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	mirrored := make([]modeltest.Term, 120)
	for k := range mirrored {
		mirrored[k] = modeltest.Term{I: k % 80, J: (k + 1 + k/80*8) % 80, Weight: modeltest.Whole(5)(random).String()}
	}
	for _, m := range []*model.Model{
		modeltest.Build(t, model.Spin, 80, mirrored...),
		torus(t, random, 24), // more than one tile
		modeltest.Quadratic(t, random, model.Spin, 80, 0.04, modeltest.Whole(9)),
		modeltest.Quadratic(t, random, model.Binary, 80, 0.04, modeltest.Whole(9)),
	} {
		p := fastest(m)
		w, gauge := newWorkspace(p.kernel, 1), p.flips().energySums.gauge(p.kernel)
		kept, other := slices.Clone(w.draw(m.Variables())), slices.Clone(w.draw(m.Variables()))
		energies := func(spins []uint64) fields {
			gauge.measure(spins)
			return gauge.totals[0]
		}
		first, second := energies(kept), energies(other)
		require.NoError(t, p.merger().merge(t.Context(), w, kept, other))
		better := 0
		for lane, energy := range energies(kept) {
			require.LessOrEqual(t, energy, min(first[lane], second[lane]))
			if energy < min(first[lane], second[lane]) {
				better++
			}
		}
		require.Greater(t, better, lanes/2)

		spec := fullRange(p, Annealing, 8, false)
		spec.Merges = 2
		require.Equal(t, draw(t, newProblem(m, 0, &portable), spec, 1, 70), draw(t, p, spec, 1, 70))
	}
}

func TestMergingStandsAsideFromOtherTerms(t *testing.T) {
	const n = 60
	for _, kind := range []model.Terms{model.ClauseTerms, model.ProductTerms, model.ParityTerms, model.ConstraintTerms} {
		m := modeltest.Mixed(t, rand.New(rand.NewPCG(1, 1)), model.Spin, n, model.CouplingTerms|kind, modeltest.Whole(9))
		require.NotZero(t, m.Terms()&kind)
		require.Nil(t, newMerger(newLandscape(m)))
	}
	require.NotNil(t, newMerger(newLandscape(modeltest.Ring(t, n))))
}
