package runner

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
	"fairenum/internal/question"
)

// age makes the stored run an earlier engine's.
func (j *memoryStore) age() { j.version, j.firstVersion = engine.Version-1, engine.Version-1 }

func TestNewerEngineKeepsTheRecordAndMeetsTheDeadlineAlone(t *testing.T) {
	for _, rule := range []enum.Kind{enum.Paper, enum.Sequential, enum.Guarded} {
		steady := newMemoryStore(t, rings(t, 2), quick(rule), nil).finish(t, engine.Budget{})
		for _, reads := range []int64{5, steady.progress.Reads / 4, steady.progress.Reads - 1} {
			j := (&memoryStore{setup: steady.setup}).finish(t, engine.Budget{MaxReads: reads})
			sampled := slices.DeleteFunc(slices.Clone(j.stored.States), func(s engine.State) bool { return s.Origin != engine.BySampling })
			before, samples, batches := j.stored, j.progress.Samples, len(j.batches)
			j.age()
			j.finish(t, engine.Budget{}).requireEnd(t, engine.Likely)
			require.Equal(t, steady.answer(), j.answer())
			require.Contains(t, codes(j.stored.Outcome.Evidence), "engine-changed")
			require.Subset(t, j.stored.States, sampled)
			require.Subset(t, j.stored.Decisions, before.Decisions)
			require.GreaterOrEqual(t, j.progress.Samples-samples, j.setup.Settings.ExpectedSamples(100))
			require.Greater(t, j.batches[batches].Job.Batch, j.batches[batches-1].Job.Batch, "no seed is used twice")
		}
	}
}

func TestRecordedReadsGoOnCountingAcrossEngines(t *testing.T) {
	steady := recorded(t, modeltest.Ring(t, 3), enum.Paper, 20, triangleStates...)
	j := (&memoryStore{setup: steady.setup}).finish(t, engine.Budget{MaxReads: 50})
	j.age()
	j.finish(t, engine.Budget{}).requireEnd(t, engine.Likely)
	require.Equal(t, steady.stored.Decisions, j.stored.Decisions)
	require.Equal(t, steady.stored.Hits, j.stored.Hits)
}

func TestEarlierRecordIsCheckedButNotReplayed(t *testing.T) {
	earlier := func() *memoryStore {
		j := newMemoryStore(t, rings(t, 2), quick(enum.Guarded), nil).finish(t, engine.Budget{})
		j.age()
		return j
	}
	otherFloors, settings := earlier(), quick(enum.Guarded)
	settings.Effort = 3
	otherFloors.setup = newMemoryStore(t, rings(t, 2), settings, nil).setup
	require.Empty(t, otherFloors.replay(t))
	otherFloors.firstVersion = engine.Version
	require.NotEmpty(t, otherFloors.replay(t), "a replay sees that the floors differ")

	for _, c := range []struct {
		want   string
		damage func(s *engine.Stored)
	}{
		{"energy", func(s *engine.Stored) { s.States[3].Bits = model.NewState(10) }},
		{"state", func(s *engine.Stored) { s.States[3].Bits = s.States[2].Bits }},
		{"hits", func(s *engine.Stored) { s.Hits[0].Counts[0]++; s.Hits[0].Counts[1]-- }},
		{"decision", func(s *engine.Stored) { s.Decisions[2].Action = enum.Stop }},
		{"decision", func(s *engine.Stored) { s.Decisions[2].Distinct++ }},
		{"decision", func(s *engine.Stored) { s.Decisions[2].M *= 2 }},
		{"verdict", func(s *engine.Stored) { s.Decisions = slices.Delete(s.Decisions, len(s.Decisions)-1, len(s.Decisions)) }},
	} {
		j := earlier()
		c.damage(&j.stored)
		require.Contains(t, j.replay(t), c.want)
	}
}

func TestStoredKindOutranksTheName(t *testing.T) {
	settings := quick(enum.Paper)
	settings.Sampler, settings.StoredKind = "pt", engine.External
	job, _ := New(newMemoryStore(t, rings(t, 1), settings, nil).setup).Job(0)
	require.True(t, job.External())
}

func TestIdentityIsThatOfTheFirstRelease(t *testing.T) {
	settings := engine.Settings{
		Config: enum.Config{Rule: enum.Guarded, Epsilon: 0.01, Checkpoints: []int64{2, 4}, Effort: 1}, Seed: 7, Sampler: "sa", Sweeps: 10,
		BetaHot: 1, BetaCold: 2, Target: decimal(t, "-3"), Question: question.Question{Tolerance: decimal(t, "0.5"), Rounding: decimal(t, "1e-9")},
	}
	identity, err := settings.Identity()
	require.NoError(t, err)
	//nolint:testifylint // it is hashed, so the order of its keys matters
	require.Equal(t, []byte(`{"rule":"guarded","epsilon":0.01,"checkpoints":[2,4],"effort":1,"seed":7,"sampler":"sa","sweeps":10,`+
		`"beta_hot":1,"beta_cold":2,"target":-3,"tolerance":0.5}`), identity)
}
