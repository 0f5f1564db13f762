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
		torus(t, random, 24),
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
		require.NoError(t, p.merger().merge(t.Context(), w, new(clusters), kept, other))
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

// floodedGain returns what one lane gains from the clusters that are cheaper in the other state, finding each along its bonds.
func floodedGain(m *merger, kept, other []uint64, lane int) (gain float64) {
	kept, other = append(slices.Clip(kept), 0), append(slices.Clip(other), 0)
	differs, seen := func(v int32) bool { return (kept[v]^other[v])>>lane&1 == 1 }, map[int32]bool{}
	var flood func(v int32) float64
	flood = func(v int32) (cost float64) {
		if seen[v] || !differs(v) {
			return 0
		}
		seen[v] = true
		for _, bond := range m.bonds[m.sites[v].start:m.sites[v+1].start] {
			if cost += flood(bond.to); !differs(bond.to) {
				cost += bond.weight * (1 - 2*float64((kept[v]^kept[bond.to])>>lane&1))
			}
		}
		return cost
	}
	for v := range int32(len(kept)) {
		gain -= min(flood(v), 0)
	}
	return gain
}

func TestMergeFindsEveryCluster(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, m := range []*model.Model{torus(t, random, 12), modeltest.Quadratic(t, random, model.Spin, 96, 0.04, modeltest.Whole(9))} {
		p := fastest(m)
		w, gauge, merger := newWorkspace(p.kernel, 1), p.flips().energySums.gauge(p.kernel), *p.merger()
		kept, other := slices.Clone(w.draw(m.Variables())), slices.Clone(w.draw(m.Variables()))
		gauge.measure(kept)
		var want [lanes]float64
		for lane := range want {
			want[lane] = gauge.rough(lane) - floodedGain(&merger, kept, other, lane)*newLandscape(m).grain
		}
		merger.mirrored = false
		require.NoError(t, merger.merge(t.Context(), w, new(clusters), kept, other))
		gauge.measure(kept)
		for lane, energy := range want {
			require.InDelta(t, energy, gauge.rough(lane), 0.1)
		}
	}
}

func TestMergedReadsAreEven(t *testing.T) {
	const n, count = 49, 64 * 49 * 2
	m := modeltest.Ring(t, n)
	reads := draw(t, fastest(m), Spec{Method: Annealing, Sweeps: 100, Hot: 1, Cold: 3, MergeSpec: MergeSpec{Merges: 2}}, 1, count)
	requireEven(t, hitsAt(m, reads, lowestOf(reads)), 2*n)
}

// requireEven checks that the hits are spread fairly over that many states.
func requireEven(t *testing.T, observed map[string]float64, states int) {
	t.Helper()
	require.Len(t, observed, states)
	expected, hits := map[string]float64{}, 0.0
	for _, times := range observed {
		hits += times
	}
	for state := range observed {
		expected[state] = hits / float64(states)
	}
	requireFit(t, observed, expected, "ground states")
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
