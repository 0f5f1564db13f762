package coarsening

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func laneState(words []uint64, lane int) model.State {
	state := model.NewState(len(words))
	for v, word := range words {
		if word>>lane&1 == 1 {
			state.Flip(v)
		}
	}
	return state
}

func TestWinnerIsAsGoodAsItsGroupAndOftenOptimal(t *testing.T) {
	const n, models, first, lane = 12, 60, groupSize, 5
	random, optimal := rand.New(rand.NewPCG(1, 1)), 0
	for i := range models {
		m := modeltest.Quadratic(t, random, []model.Vartype{model.Spin, model.Binary}[i%2], n, random.Float64(), modeltest.Whole(50))
		words, winners, energies := make([]uint64, n), make([]uint64, n), make([]float64, groupSize)
		for v := range words {
			words[v], winners[v] = random.Uint64(), random.Uint64()
		}
		for member := range energies {
			energies[member] = m.Energy(laneState(words, first+member)).Float()
		}
		neighbour := laneState(winners, lane+1)
		newSolver(newBondGraph(m, m.Incidence()), 0, rand.NewPCG(uint64(i), 0)).solve(words, first, energies, winners, lane)
		require.Equal(t, neighbour, laneState(winners, lane+1))
		energy := m.Energy(laneState(winners, lane))
		require.LessOrEqual(t, energy.Float(), slices.Min(energies))
		if lowest, _ := modeltest.GroundStates(m); energy == lowest {
			optimal++
		}
	}
	require.Greater(t, optimal, models*9/10)
}

func TestStrongBonds(t *testing.T) {
	strongBonds := func(m *model.Model) float64 { return newBondGraph(m, m.Incidence()).strongBonds() }
	require.InDelta(t, 2, strongBonds(modeltest.Ring(t, 9)), 1e-9)
	uneven := modeltest.Build(t, model.Spin, 4, modeltest.Term{I: 0, J: 1, Weight: "1000"}, modeltest.Term{I: 1, J: 2, Weight: "1"}, modeltest.Term{I: 2, J: 3, Weight: "-1000"})
	require.InDelta(t, 1, strongBonds(uneven), 1e-3)
}
