package constrained

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/annealer/kernel"
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/annealer/vector"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
	"fairenum/internal/model/structure/structuretest"
)

func guessed(t *testing.T, m *model.Model, wantsHigher bool) sampler.Sampler {
	t.Helper()
	s, err := New(t.Context(), sampler.Request{Model: m, WantsHigher: wantsHigher}, vector.New(m, 0, kernel.Usable()[0]))
	require.NoError(t, err)
	return s
}

func penalisedTour(t *testing.T) *model.Model {
	t.Helper()
	return structuretest.Tour(rand.New(rand.NewPCG(3, 1)), 7, 9, false).Penalised(50).Stated(t)
}

var (
	tuned     = sampler.Spec{Method: sampler.Annealing, Sweeps: 64, Hot: 0.1, Cold: 1}
	givenBeta = sampler.Spec{Method: sampler.Annealing, Sweeps: 64, Hot: 0.1, Cold: 1, Plain: true}
)

func TestFirstSamplerSuitsTheConstraints(t *testing.T) {
	tour := stated(structuretest.Tour(rand.New(rand.NewPCG(3, 2)), 6, 9, false).Stated(t))
	require.Equal(t, Treatment{Moves: Kept}, treatment(tour.First(tuned)))
	require.Empty(t, tour.Rivals(tour.First(tuned), sampler.OtherMoves), "no penalty can matter")

	queens := stated(structuretest.Queens(6).Stated(t))
	require.Nil(t, queens.First(tuned).Settings, "it runs on the vector kernels")
	require.Equal(t, kernel.Lanes, queens.Bundle(queens.First(tuned)))
	require.Equal(t, Kept, treatment(queens.First(givenBeta)).Moves)

	impossible := stated(structuretest.Queens(3).Stated(t))
	require.Contains(t, impossible.Rivals(impossible.First(tuned), sampler.OtherMoves), treated(impossible.First(tuned), Treatment{Moves: Loose, Ungraded: true}))
}

func TestRivalPenaltiesDifferAndAreBounded(t *testing.T) {
	p := stated(structuretest.Queens(6).Stated(t))
	for _, penalty := range []int{-mostPenaltySteps, 0, mostPenaltySteps} {
		best := treated(tuned, Treatment{Moves: Kept, Penalty: penalty})
		distinct, rivals := map[sampler.Spec]bool{best: true}, p.Rivals(best, sampler.OtherMoves)
		for _, rival := range rivals {
			distinct[rival] = true
			require.InDelta(t, 0, treatment(rival).Penalty, mostPenaltySteps)
		}
		require.Len(t, distinct, len(rivals)+1)
		require.Contains(t, rivals, treated(tuned, Treatment{Moves: Loose, Penalty: penalty}))
		require.Contains(t, rivals, treated(tuned, Treatment{Penalty: penalty}))
	}
}

func TestEachSortOfCheckMeetsEveryTreatment(t *testing.T) {
	const sorts = 3
	for treatments, s := range map[int]sampler.Sampler{4: stated(structuretest.Queens(6).Stated(t)), 2: guessed(t, penalisedTour(t), false)} {
		for sort := range sorts {
			met := map[Treatment]bool{}
			for turn := sort; turn < 4*sorts; turn += sorts {
				met[treatment(s.ForCheck(tuned, s.First(tuned), turn))] = true
			}
			require.Len(t, met, treatments)
		}
	}
}

func TestAGuessIsNeverKeptToAndAlwaysHasAFreeRival(t *testing.T) {
	s := guessed(t, penalisedTour(t), false)
	first := s.First(tuned)
	require.Equal(t, Treatment{Moves: Loose}, treatment(first))
	for occasion, count := range map[sampler.Occasion]int{sampler.Windows: 1 + freeWindows, sampler.OtherMoves: 1, sampler.OtherMethod: 0} {
		rivals := s.Rivals(first, occasion)
		require.Len(t, rivals, count)
		for _, rival := range rivals {
			require.Nil(t, rival.Settings)
			require.Equal(t, Loose, treatment(s.Rivals(rival, sampler.OtherMoves)[0]).Moves)
		}
	}
	require.Equal(t, givenBeta, s.First(givenBeta))
	require.Empty(t, s.Rivals(givenBeta, sampler.OtherMoves))

	higher := guessed(t, penalisedTour(t), true)
	free := higher.Rivals(higher.First(givenBeta), sampler.OtherMoves)[0]
	require.Equal(t, []float64{givenBeta.Hot, givenBeta.Cold}, []float64{free.Hot, free.Cold})
}

func TestNothingIsGuessedOfIndependentSetsOrRings(t *testing.T) {
	require.Nil(t, guessed(t, modeltest.Cliques(t, rand.New(rand.NewPCG(3, 3)), 30, 0.2), false))
	require.Nil(t, guessed(t, modeltest.Ring(t, 30), false))
}

func TestWeakPenaltyNamesABrokenGroup(t *testing.T) {
	m := penalisedTour(t)
	s, answer, tour := guessed(t, m, false), model.NewStateSet(m.Variables()), model.NewState(m.Variables())
	for city := range 7 {
		tour.Flip(8 * city)
	}
	answer.Add(tour)
	_, found := WeakPenalty(s, answer)
	require.False(t, found)

	tour.Flip(0)
	answer.Add(tour)
	warning, found := WeakPenalty(s, answer)
	require.True(t, found)
	require.Regexp(t, `exactly 1 of 7 variables \(0, \d+, \d+, …\) be set, but a listed state has 0`, warning)
}
