package runner

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

// faintChain has one strong field, and bits whose faint weights a tolerance of 0.005 rounds away. Only all ones is best, at −1.000077.
func faintChain(t *testing.T) *model.Model {
	t.Helper()
	const bits = 40
	terms := []modeltest.Term{{I: bits, J: bits, Weight: "-1"}}
	for v := range bits {
		if terms = append(terms, modeltest.Term{I: v, J: v, Weight: "0.000001"}); v > 0 {
			terms = append(terms, modeltest.Term{I: v - 1, J: v, Weight: "-0.000003"})
		}
	}
	return modeltest.Build(t, model.Binary, bits+1, terms...)
}

func TestToleranceHidesNoOptimumFromAProofOrASpan(t *testing.T) {
	t.Parallel()
	for _, prove := range []engine.Proving{engine.ProveOn, engine.ProveOff} {
		settings := counting(enum.Guarded)
		settings.Prove, settings.Tolerance, settings.Sweeps, settings.BetaHot, settings.BetaCold = prove, decimal(t, "0.005"), 16, 1, 100
		j := newMemoryStore(t, faintChain(t), settings, nil).finish(t, engine.Budget{MaxReads: 3000})
		require.Equal(t, "-1.000077", j.progress.Objective.String(), prove)
		require.Equal(t, fmt.Sprint(1<<40), j.stored.Outcome.Total, prove)
		require.Equal(t, prove == engine.ProveOn, j.stored.Outcome.Verdict == engine.Proved)
	}
}

func TestCountListsASpectrumThatIsTooLongForItsOutcome(t *testing.T) {
	t.Parallel()
	var powers []modeltest.Term
	for v := range 14 {
		powers = append(powers, modeltest.Term{I: v, J: v, Weight: big.NewInt(1 << v).String()})
	}
	settings := counting(enum.Guarded)
	settings.Prove, settings.Tolerance = engine.ProveOn, decimal(t, "20000")
	j := newMemoryStore(t, modeltest.Build(t, model.Binary, 14, powers...), settings, nil).finish(t, engine.Budget{})
	j.requireEnd(t, engine.Proved)
	require.Len(t, j.lastStates(), 1<<14)
}

func TestProofOfAnInfeasibleModelNamesNoOptimum(t *testing.T) {
	t.Parallel()
	var b model.Builder
	modeltest.Choose(t, &b, "one", 1, 0, 1)
	modeltest.Choose(t, &b, "both", 2, 0, 1)
	j := newMemoryStore(t, built(t, &b, 2), proving(enum.Guarded), nil).finish(t, engine.Budget{})
	j.requireEnd(t, engine.Proved)
	require.Contains(t, j.stored.Outcome.Proof.Text, "the count of the closest states is 3")
	require.NotContains(t, j.stored.Outcome.Proof.Text, "optimum")
}

func TestRunThatListsNoCliqueSaysSo(t *testing.T) {
	t.Parallel()
	m, err := model.Graph{Labels: model.IndexLabels(1, 30), Edges: []model.Pair{{I: 0, J: 1}}}.Cliques()
	require.NoError(t, err)
	settings := quick(enum.Paper)
	settings.Sampler, settings.Sweeps, settings.BetaHot, settings.BetaCold = "sa", 1, 0.001, 0.001
	j := newMemoryStore(t, m, settings, nil).finish(t, engine.Budget{MaxReads: 64})
	require.True(t, j.stored.Outcome.Infeasible)
	require.False(t, newMemoryStore(t, m, quick(enum.Paper), nil).finish(t, engine.Budget{}).stored.Outcome.Infeasible)
}

func TestLowestOneJoinsWhatRoundingSplit(t *testing.T) {
	t.Parallel()
	m := modeltest.Build(t, model.Spin, 3, modeltest.Term{I: 0, J: 1, Weight: "0.1"},
		modeltest.Term{I: 1, J: 2, Weight: "0.10000000000000002"}, modeltest.Term{I: 0, J: 2, Weight: "0.10000000000000003"})
	for _, settings := range []engine.Settings{quick(enum.Guarded), proving(enum.Guarded)} {
		settings.Lowest, settings.Rounding = 1, decimal(t, "1e-15")
		spectrum := newMemoryStore(t, m, settings, nil).finish(t, engine.Budget{}).stored.Outcome.Spectrum
		require.Len(t, spectrum, 1)
		require.Equal(t, "6", spectrum[0].Count)
	}
}

func TestProofWithASecondStageSurvivesEveryRestore(t *testing.T) {
	t.Parallel()
	settings := counting(enum.Guarded)
	settings.Prove, settings.Tolerance = engine.ProveOn, decimal(t, "0.005")
	steady := newMemoryStore(t, faintChain(t), settings, nil).finish(t, engine.Budget{})
	restored := (&memoryStore{setup: steady.setup}).finishRestoring(t, engine.Budget{})
	require.Equal(t, steady.stored, restored.stored)
	require.True(t, restored.open(t, engine.Budget{}).Done())
}

func TestRecordedReadsDoNotHinderAProof(t *testing.T) {
	t.Parallel()
	settings, m := counting(enum.Guarded), faintChain(t)
	settings.Prove, settings.Tolerance, settings.Sampler = engine.ProveOn, decimal(t, "0.005"), engine.SamplerRecorded
	best := states(t, strings.Repeat("1", m.Variables()))[0]
	j := newMemoryStore(t, m, settings, &model.Recording{Variables: m.Variables(), States: best, Counts: []int64{3}}).finish(t, engine.Budget{})
	j.requireEnd(t, engine.Proved)
	require.Equal(t, fmt.Sprint(1<<40), j.stored.Outcome.Total)
}
