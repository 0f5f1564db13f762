package merging

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/annealer/kernel"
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
		moves, k := kernel.NewMoves(m), kernel.Usable()[0]
		w, gauge := kernel.NewWorkspace(k, 1), moves.Flips().Energies().Gauge(k)
		kept, other := slices.Clone(w.Random(m.Variables())), slices.Clone(w.Random(m.Variables()))
		first, second := gauge.Rough(kept), gauge.Rough(other)
		require.NoError(t, newMerger(moves).merge(t.Context(), w, new(differences), kept, other))
		better := 0
		for lane, energy := range gauge.Rough(kept) {
			require.LessOrEqual(t, energy, min(first[lane], second[lane]))
			if energy < min(first[lane], second[lane]) {
				better++
			}
		}
		require.Greater(t, better, kernel.Lanes/2)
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
		moves, k := kernel.NewMoves(m), kernel.Usable()[0]
		w, gauge, merger := kernel.NewWorkspace(k, 1), moves.Flips().Energies().Gauge(k), *newMerger(moves)
		kept, other := slices.Clone(w.Random(m.Variables())), slices.Clone(w.Random(m.Variables()))
		want := gauge.Rough(kept)
		for lane := range want {
			want[lane] -= floodedGain(&merger, kept, other, lane) * moves.Grain
		}
		merger.mirrored = false
		require.NoError(t, merger.merge(t.Context(), w, new(differences), kept, other))
		merged := gauge.Rough(kept)
		for lane, energy := range want {
			require.InDelta(t, energy, merged[lane], 0.1)
		}
	}
}
