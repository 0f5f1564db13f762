package runner

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/exact/method/methodtest"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func proving(rule enum.Kind) engine.Settings {
	settings := quick(rule)
	settings.Prove = engine.ProveOn
	return settings
}

// finishRestoring is finish with a commit and a restore after every job.
func (j *memoryStore) finishRestoring(t *testing.T, budget engine.Budget) *memoryStore {
	t.Helper()
	for run := j.open(t, budget); !run.Done(); run = j.open(t, budget) {
		j.step(t, run)
		j.commit(run.Flush())
	}
	require.Empty(t, j.replay(t))
	return j
}

func (j *memoryStore) lastDecision() enum.Decision {
	return j.stored.Decisions[len(j.stored.Decisions)-1].Decision
}

// byDefinition returns the sorted states that settings ask for.
func byDefinition(m *model.Model, settings engine.Settings) (lines []string) {
	lowest, _ := modeltest.GroundStates(m)
	for index := range 1 << m.Variables() {
		s := modeltest.State(index, m.Variables())
		if energy := m.Energy(s); energy.Sub(lowest).Cmp(m.Units(settings.Width())) <= 0 && energy.Cmp(m.HighestLike(lowest)) <= 0 &&
			(settings.Target == nil || energy.Cmp(m.EnergyReaching(*settings.Target)) <= 0) {
			lines = append(lines, s.Bits(m.Variables()))
		}
	}
	slices.Sort(lines)
	return lines
}

func TestProvedRunsEqualBruteForce(t *testing.T) {
	t.Parallel()
	for seed := range uint64(400) {
		models := methodtest.NewModels(t, seed)
		m, settings := models.Any(int(seed%11)), proving([]enum.Kind{enum.Guarded, enum.Paper, enum.Sequential}[seed%3])
		settings.Effort, settings.Tolerance = enum.MinEffort, new(model.Decimal{Mantissa: models.Tolerance(m), Exponent: m.Exponent})
		if seed%5 == 0 {
			settings.Target = new(m.Objective(m.Energy(modeltest.State(models.IntN(1<<m.Variables()), m.Variables()))))
		}
		j := newMemoryStore(t, m, settings, nil).finish(t, engine.Budget{MaxReads: 3000})
		require.Equal(t, engine.Proved, j.stored.Outcome.Verdict, "seed %d", seed)
		require.Equal(t, byDefinition(m, settings), j.answer(), "seed %d", seed)
		require.Empty(t, j.found, "seed %d", seed)
	}
}

func TestAlgorithmOneStopsBeforeAProofEndsAQuickRun(t *testing.T) {
	j := newMemoryStore(t, rings(t, 2), proving(enum.Guarded), nil).finish(t, engine.Budget{})
	j.requireEnd(t, engine.Proved)
	require.Equal(t, j.setup.Settings.ExpectedSamples(100), j.progress.Samples)
	require.Equal(t, enum.Decision{Level: j.progress.Level, M: 128, Deadline: 1594, Samples: 1594, Distinct: 100, Action: enum.Stop, Reason: enum.ReasonProof},
		j.lastDecision())
	require.Empty(t, j.stored.Outcome.RuleVerdict, "the guard was cut short")
}

func TestProofAddsWhatSamplingLacks(t *testing.T) {
	j := newMemoryStore(t, rings(t, 5), proving(enum.Guarded), nil).finish(t, engine.Budget{})
	j.requireEnd(t, engine.Proved)
	require.Len(t, j.answer(), 100_000)
	require.Positive(t, j.progress.Samples)
	require.Equal(t, engine.ByProof, j.lastStates()[99_999].Origin)
	require.Contains(t, codes(j.stored.Outcome.Evidence), "proof-added")
}

func TestProvedTotalBeyondTheLastCheckpointIsTruncated(t *testing.T) {
	j := newMemoryStore(t, rings(t, 25), proving(enum.Guarded), nil).finish(t, engine.Budget{})
	j.requireEnd(t, engine.Truncated, "too-many")
	require.Equal(t, "10000000000000000000000000", j.stored.Outcome.Total)
	require.True(t, j.stored.Outcome.TotalExact)
	require.Equal(t, j.stored.Outcome.Total, j.set.Total().String())
}

func TestProofShowsThatATargetIsOutOfReach(t *testing.T) {
	settings := proving(enum.Guarded)
	settings.Target = decimal(t, "-7")
	j := newMemoryStore(t, rings(t, 2), settings, nil).finish(t, engine.Budget{})
	j.requireEnd(t, engine.Truncated, "target")
	require.Less(t, j.progress.Reads, int64(1000))
}

func TestProofRefutesAFormula(t *testing.T) {
	var b model.Builder
	const holes = 5
	for pigeon := range holes + 1 {
		var somewhere []model.Literal
		for hole := range holes {
			somewhere = append(somewhere, model.NewLiteral(pigeon*holes+hole, true))
			for other := range pigeon {
				require.NoError(t, b.AddClause([]model.Literal{model.NewLiteral(pigeon*holes+hole, false), model.NewLiteral(other*holes+hole, false)}, model.NewDecimal(1)))
			}
		}
		require.NoError(t, b.AddClause(somewhere, model.NewDecimal(1)))
	}
	m, err := b.Build(model.Shape{Kind: model.CNF, Vartype: model.Binary, Labels: model.IndexLabels(1, holes*(holes+1))})
	require.NoError(t, err)
	j := newMemoryStore(t, m, proving(enum.Guarded), nil).finish(t, engine.Budget{})
	j.requireEnd(t, engine.Proved)
	require.True(t, j.stored.Outcome.Unsatisfiable)
	require.Len(t, j.answer(), 720+1800, "one pigeon is left out, or two share a hole")
}

func TestRestoredProofEqualsUndisturbed(t *testing.T) {
	t.Parallel()
	steady := newMemoryStore(t, modeltest.Cliques(t, rand.New(rand.NewPCG(3, 3)), 150, 0.75), proving(enum.Guarded), nil).finish(t, engine.Budget{})
	steady.requireEnd(t, engine.Proved)
	require.Equal(t, steady, (&memoryStore{setup: steady.setup}).finishRestoring(t, engine.Budget{}))
}

func TestLikelyRunGoesOnToAProof(t *testing.T) {
	for _, earlierEngine := range []bool{false, true} {
		for tilt, want := range map[string][]string{"0": {"000000", "111111"}, "-1": {"111111"}, "1": {"000000"}} {
			j := outside(t, valleys(t, tilt), enum.Paper, "000000")
			j.requireEnd(t, engine.Likely)
			if earlierEngine {
				j.age()
			}
			j.finishRestoring(t, engine.Budget{UntilProved: true, MaxReads: 500}).requireEnd(t, engine.Proved)
			require.Equal(t, want, j.answer())
			require.Equal(t, engine.Likely, j.stored.Outcome.RuleVerdict)
			require.Equal(t, tilt != "1", j.stored.Outcome.Refuted)
		}
	}
}

func TestDistantProofIsLeftOffAndCanGoOn(t *testing.T) {
	t.Parallel()
	settings := proving(enum.Paper)
	settings.Effort = enum.MinEffort
	j := newMemoryStore(t, modeltest.Quadratic(t, rand.New(rand.NewPCG(4, 4)), model.Spin, 32, 1, modeltest.Whole(9)), settings, nil)
	j.finish(t, engine.Budget{}).requireEnd(t, engine.Likely)
	require.Contains(t, codes(j.stored.Outcome.Evidence), "proof-unfinished")
	answer, reads := j.answer(), j.progress.Reads

	run := j.open(t, engine.Budget{UntilProved: true, MaxSeconds: 1})
	j.step(t, run)
	run.Spend(time.Second)
	j.commit(run.Flush())
	j.requireEnd(t, engine.Likely)

	j.finish(t, engine.Budget{UntilProved: true}).requireEnd(t, engine.Proved)
	require.Equal(t, answer, j.answer())
	require.Equal(t, reads, j.progress.Reads)
}
