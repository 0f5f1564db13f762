package runner

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/model"
)

func TestReplayShowsEveryKindOfDamage(t *testing.T) {
	sampling := func(j *memoryStore) *engine.ReadBatch {
		return &j.batches[slices.IndexFunc(j.batches, func(b engine.ReadBatch) bool { return b.Job.Purpose == engine.Sampling })]
	}
	for _, c := range []struct {
		name, want string
		damage     func(j *memoryStore)
	}{
		{"a state's bits", "energy", func(j *memoryStore) { j.stored.States[3].Bits = model.NewState(10) }},
		{"a state's objective", "energy", func(j *memoryStore) { j.stored.States[3].Objective = model.NewDecimal(-7) }},
		{"a level's objective", "energy", func(j *memoryStore) { j.stored.Levels[j.progress.Level-1].Objective = model.NewDecimal(-8) }},
		{"a state twice", "state", func(j *memoryStore) { j.stored.States[3].Bits = j.stored.States[2].Bits }},
		{"a lost state", "state", func(j *memoryStore) { j.stored.States = slices.Delete(j.stored.States, 3, 4) }},
		{"a first sighting", "state", func(j *memoryStore) { j.stored.States[3].FirstRead++ }},
		{"a hit count", "hits", func(j *memoryStore) { j.stored.Hits[len(j.stored.Hits)-1].Counts[0]++ }},
		{"a decision", "decision", func(j *memoryStore) { j.stored.Decisions[2].Action = enum.Stop }},
		{"a lost decision", "decision", func(j *memoryStore) { j.stored.Decisions = j.stored.Decisions[:3] }},
		{"a sample", "reads", func(j *memoryStore) { sampling(j).Entries[1] = 77 }},
		{"a lost batch", "reads", func(j *memoryStore) { j.batches = slices.Delete(j.batches, 1, 2) }},
		{"the verdict", "verdict", func(j *memoryStore) { j.stored.Outcome.Verdict = engine.Suspect }},
		{"a lost state, with the reads deleted", "totals", func(j *memoryStore) { j.batches, j.stored.States = nil, j.stored.States[:99] }},
	} {
		j := newMemoryStore(t, rings(t, 2), quick(enum.Paper), nil).finish(t, engine.Budget{})
		c.damage(j)
		require.Contains(t, j.replay(t), c.want, c.name)
	}
}

func TestRestoreRefusesADamagedRecord(t *testing.T) {
	j := newMemoryStore(t, rings(t, 1), quick(enum.Paper), nil).finish(t, engine.Budget{})
	_, err := Restore(j.setup, engine.Saved{Version: engine.Version, Cursor: j.cursor})
	require.ErrorContains(t, err, "had 10 states, but 0 are stored")
}
