package sampler

import (
	"cmp"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/model/modeltest"
)

func cooling(t *testing.T) *Cooling {
	t.Helper()
	return &Cooling{Pace{MostStages: 50, MostRungs: 6, RungSpacing: 2, SweepsPerRound: 4, Round: func(x float64) float64 { return x }}, modeltest.Ring(t, 100), 0.1, 20}
}

func TestAnAnnealHasItsSweepsAndOnlyCools(t *testing.T) {
	for _, sweeps := range []int{2, 16, 1000} {
		for plain, lastBeta := range map[bool]float64{true: 3, false: 20} {
			stages, total := cooling(t).Anneal(Spec{Sweeps: sweeps, Hot: 1, Cold: 3, Plain: plain}), 0
			for _, s := range stages {
				total += s.Sweeps
				require.Equal(t, s.Beta > 3, s.Late)
			}
			require.Equal(t, sweeps, total)
			require.Equal(t, lastBeta, stages[len(stages)-1].Beta)
			require.True(t, slices.IsSortedFunc(stages, func(a, b Stage) int { return cmp.Compare(a.Beta, b.Beta) }))
		}
	}
}

func TestALadderSpansTheRangeAndSharesItsSweepsAmongItsReads(t *testing.T) {
	for cold, rungs := range map[float64]int{1: fewestRungs, 2: 4, 10: 6} {
		l := cooling(t).Ladder(Spec{Sweeps: 80, Hot: 1, Cold: cold, Yield: 2})
		require.Len(t, l.Rungs, rungs)
		require.Equal(t, []Stage{{1, 4, false}, {cold, 4, false}}, []Stage{l.Rungs[0], l.Rungs[rungs-1]})
		require.Equal(t, 10, l.Rounds)
		require.NotEmpty(t, l.Quench)
	}
}
