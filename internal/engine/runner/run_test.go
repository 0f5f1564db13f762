package runner

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

type term = modeltest.Term

// rings returns separate five-rings, which have 10^count ground states.
func rings(t *testing.T, count int) *model.Model {
	t.Helper()
	var terms []term
	for i := range 5 * count {
		terms = append(terms, term{I: i, J: i/5*5 + (i+1)%5, Weight: "1"})
	}
	return modeltest.Build(t, model.Spin, 5*count, terms...)
}

func TestGuardedRunsEqualBruteForce(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	for seed := range uint64(3) {
		for name, m := range modeltest.Assorted(t, rand.New(rand.NewPCG(seed, 1)), 12) {
			lowest, want := modeltest.GroundStates(m)
			for _, sampler := range []string{engine.SamplerAuto, "pt"} {
				settings := quick(enum.Guarded)
				settings.Sampler = sampler
				j := newMemoryStore(t, m, settings, nil).finish(t, engine.Budget{})
				require.Equal(t, want, j.answer(), name)
				require.Equal(t, m.Objective(lowest), *j.progress.Objective, name)
				j.requireEnd(t, engine.Likely)
			}
		}
	}
}

func TestPaperRuleTakesExactlyItsDeadline(t *testing.T) {
	j := newMemoryStore(t, modeltest.Ring(t, 5), quick(enum.Paper), nil).finish(t, engine.Budget{})
	j.requireEnd(t, engine.Likely)
	require.Len(t, j.answer(), 10)
	require.EqualValues(t, 166, j.progress.Samples)
	for _, batch := range j.batches {
		require.NotEqual(t, engine.CrossCheck, batch.Job.Purpose)
		require.Equal(t, batch.Job.Purpose == engine.Sampling, slices.Max(batch.Entries) > 0, "only sampling gives samples")
	}
}

func TestRestoredAfterEveryBatchEqualsUndisturbed(t *testing.T) {
	for _, m := range []*model.Model{rings(t, 4), modeltest.Cliques(t, rand.New(rand.NewPCG(2, 2)), 30, 0.6)} {
		steady := newMemoryStore(t, m, quick(enum.Guarded), nil).finish(t, engine.Budget{})
		restored := &memoryStore{setup: steady.setup}
		for restored.stored.Outcome == nil {
			run := restored.open(t, engine.Budget{})
			restored.step(t, run)
			restored.commit(run.Flush())
			if len(restored.batches)%10 == 0 {
				require.Empty(t, restored.replay(t), "an unfinished run replays too")
			}
		}
		require.Equal(t, steady, restored)
		require.True(t, restored.open(t, engine.Budget{}).Done())
	}
}

func TestLargerBudgetGoesOnAsIfNeverPaused(t *testing.T) {
	steady := newMemoryStore(t, rings(t, 2), quick(enum.Guarded), nil).finish(t, engine.Budget{})
	paused := &memoryStore{setup: steady.setup}
	for reads := steady.stored.States[0].FirstRead; reads < steady.progress.Reads; reads += 1 + reads/9 {
		paused.finish(t, engine.Budget{MaxReads: reads}).requireEnd(t, engine.Truncated, "budget")
		require.Equal(t, reads, paused.progress.Reads)
		require.True(t, paused.stored.Outcome.Resumable)
	}
	paused.finish(t, engine.Budget{})
	require.Equal(t, steady.stored, paused.stored)
}

func TestBudgetInsideThePilotStillShowsTheBestState(t *testing.T) {
	j := newMemoryStore(t, rings(t, 2), quick(enum.Guarded), nil).finish(t, engine.Budget{MaxReads: 5})
	require.Len(t, j.answer(), 100, "closure gives the rest")
	require.Equal(t, engine.ByPilot, j.lastStates()[0].Origin)
	require.Equal(t, (&memoryStore{setup: j.setup}).finish(t, engine.Budget{}).stored, j.finish(t, engine.Budget{}).stored)
}

func TestTimeBudget(t *testing.T) {
	j := newMemoryStore(t, rings(t, 2), quick(enum.Guarded), nil)
	run := j.open(t, engine.Budget{MaxSeconds: 1e-9})
	job, _ := run.Job(0)
	result, err := j.setup.Draw(t.Context(), job)
	require.NoError(t, err)
	require.NoError(t, run.Fold(t.Context(), result))
	run.Spend(result.Elapsed)
	j.commit(run.Flush())
	j.requireEnd(t, engine.Truncated, "budget")
}

func TestGuessedJobsAreMostlyRight(t *testing.T) {
	j := newMemoryStore(t, rings(t, 4), quick(enum.Guarded), nil)
	right := 0
	run := New(j.setup)
	for !run.Done() {
		guess, guessed := run.Job(1)
		j.step(t, run)
		if next, _ := run.Job(0); guessed && guess == next {
			right++
		}
	}
	require.Greater(t, right, len(run.Flush().Batches)*3/4)
}

func TestFoldRefusesWhatItDidNotAskFor(t *testing.T) {
	setup := newMemoryStore(t, rings(t, 1), quick(enum.Guarded), nil).setup
	draw := func(ahead int64) engine.Result {
		job, _ := New(setup).Job(0)
		job.Batch += ahead
		result, err := setup.Draw(t.Context(), job)
		require.NoError(t, err)
		return result
	}
	require.ErrorContains(t, New(setup).Fold(t.Context(), draw(1)), "not the run's next job")
	short, lying := draw(0), draw(0)
	short.Reads.EnergyPlaces = short.Reads.EnergyPlaces[1:]
	require.ErrorContains(t, New(setup).Fold(t.Context(), short), "should hold")
	lying.Reads.Energies[0] = model.NewInt(-99)
	require.ErrorContains(t, New(setup).Fold(t.Context(), lying), "not -99")
}

func TestTarget(t *testing.T) {
	settings := quick(enum.Paper)
	settings.Target = decimal(t, "-5.5")
	reached := newMemoryStore(t, rings(t, 2), settings, nil).finish(t, engine.Budget{})
	require.Len(t, reached.stored.Levels, 1)
	require.Len(t, reached.answer(), 100)

	settings.Target, settings.Effort = decimal(t, "-6.5"), enum.MinEffort
	missed := newMemoryStore(t, rings(t, 2), settings, nil).finish(t, engine.Budget{})
	missed.requireEnd(t, engine.Truncated, "unreached", "target")
	require.Nil(t, missed.progress.Objective)
}

func TestSplitTieIsWarnedOfAndToleranceJoinsIt(t *testing.T) {
	m := modeltest.Build(t, model.Binary, 3, term{Weight: "-0.333333"}, term{I: 1, J: 1, Weight: "-0.333333"},
		term{I: 2, J: 2, Weight: "-0.666667"}, term{J: 2, Weight: "1"}, term{I: 1, J: 2, Weight: "1"})
	settings := quick(enum.Guarded)
	strict := newMemoryStore(t, m, settings, nil).finish(t, engine.Budget{})
	require.Equal(t, []string{"001"}, strict.answer())
	require.Equal(t, []string{"near-tie"}, codes(strict.stored.Outcome.Warnings))

	settings.Tolerance = decimal(t, "1e-6")
	lenient := newMemoryStore(t, m, settings, nil).finish(t, engine.Budget{})
	require.Equal(t, []string{"001", "110"}, lenient.answer())
	require.Empty(t, lenient.stored.Outcome.Warnings)
	lenient.requireEnd(t, engine.Likely)
}

func TestTooManyStatesEndEarlyWithABound(t *testing.T) {
	j := newMemoryStore(t, rings(t, 15), quick(enum.Guarded), nil).finish(t, engine.Budget{})
	j.requireEnd(t, engine.Truncated, "too-many")
	require.Less(t, j.progress.Samples, int64(10_000))
	require.InDelta(t, 35, j.stored.Outcome.Log2CountAtLeast, 14.9, "between 2^20 and the true 10^15")
	require.False(t, j.stored.Outcome.Resumable)
}

func TestLastCheckpointTruncates(t *testing.T) {
	for _, rule := range []enum.Kind{enum.Paper, enum.Sequential, enum.Guarded} {
		settings := quick(rule)
		settings.Checkpoints = []int64{2, 4}
		j := newMemoryStore(t, rings(t, 1), settings, nil).finish(t, engine.Budget{})
		j.requireEnd(t, engine.Truncated, "too-many")
		require.Len(t, j.answer(), 4)
	}
}

func TestRoundingStandsInForATolerance(t *testing.T) {
	m := modeltest.Build(t, model.Binary, 3, term{Weight: "-0.1"}, term{I: 1, J: 1, Weight: "-0.2"},
		term{I: 2, J: 2, Weight: "-0.30000000000000004"}, term{J: 2, Weight: "1"}, term{I: 1, J: 2, Weight: "1"})
	settings := quick(enum.Guarded)
	settings.Rounding = decimal(t, "1e-15")
	require.Equal(t, []string{"001", "110"}, newMemoryStore(t, m, settings, nil).finish(t, engine.Budget{}).answer())
	settings.Tolerance = decimal(t, "0")
	require.Equal(t, []string{"001"}, newMemoryStore(t, m, settings, nil).finish(t, engine.Budget{}).answer())
}

func TestWholeNumbersAreNoNearTie(t *testing.T) {
	for _, weights := range [][2]string{{"-10000000", "-10000001"}, {"-10000000.25", "-10000000.5"}} {
		m := modeltest.Build(t, model.Binary, 2, term{Weight: weights[0]}, term{I: 1, J: 1, Weight: weights[1]}, term{J: 1, Weight: "3e7"})
		j := newMemoryStore(t, m, quick(enum.Guarded), nil).finish(t, engine.Budget{})
		require.Equal(t, []string{"01"}, j.answer())
		require.Empty(t, j.stored.Outcome.Warnings)
	}
}
