package runner

import (
	"cmp"
	"encoding/json"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/annealer"
	"fairenum/internal/engine"
	"fairenum/internal/engine/replay"
	"fairenum/internal/enum"
	"fairenum/internal/exact/method"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
	"fairenum/internal/reduce"
)

// memoryStore drives a run and keeps its Changes in memory, as the store does.
type memoryStore struct {
	setup    *Setup
	external func() model.State

	version, firstVersion int // of the engine; 0 is the present one

	stored   engine.Stored
	batches  []engine.ReadBatch
	progress engine.Progress
	cursor   json.RawMessage
	found    []method.Group
	set      *diagram.Union
}

// quick returns the default settings with a small effort, which is plenty for tiny models.
func quick(rule enum.Kind) engine.Settings {
	settings := engine.DefaultSettings()
	settings.Rule, settings.Effort, settings.Seed = rule, 0.2, 1
	return settings
}

func newMemoryStore(t *testing.T, m *model.Model, settings engine.Settings, recording *model.Recording) *memoryStore {
	t.Helper()
	setup, err := NewSetup(t.Context(), m, settings, recording)
	require.NoError(t, err)
	return &memoryStore{setup: setup}
}

// unreduced makes the run take its model as it was given.
func (j *memoryStore) unreduced(t *testing.T) *memoryStore {
	t.Helper()
	setup, err := newSetup(t.Context(), j.setup.Subject, reduce.None(j.setup.Model, j.setup.Settings.Ask(j.setup.Model)))
	require.NoError(t, err)
	return &memoryStore{setup: setup}
}

func (j *memoryStore) step(t *testing.T, run *Run) {
	t.Helper()
	job, ok := run.Job(0)
	require.True(t, ok)
	result := engine.Result{Job: job}
	if job.External() {
		states := make([]model.State, job.Reads)
		for i := range states {
			states[i] = j.external()
		}
		result.Reads = annealer.Evaluate(j.setup.Model, states)
	} else {
		drawn, err := j.setup.Draw(t.Context(), job)
		require.NoError(t, err)
		result.Reads, result.Report = drawn.Reads, drawn.Report
	}
	require.NoError(t, run.Fold(t.Context(), result))
}

func (j *memoryStore) commit(changes engine.Changes) {
	s := &j.stored
	j.version = 0
	if changes.WithdrawFrom > 0 {
		s.States = slices.Clip(s.States[:changes.WithdrawFrom-1])
	}
	s.Levels, s.States = append(s.Levels, changes.Levels...), append(s.States, changes.States...)
	s.Decisions, j.batches = append(s.Decisions, changes.Decisions...), append(j.batches, changes.Batches...)
	for _, hits := range changes.Hits {
		s.Hits = append(slices.DeleteFunc(s.Hits, func(old engine.Hits) bool { return old.Level == hits.Level }), hits)
	}
	if changes.ClearFound {
		j.found = nil
	}
	j.found, j.set = append(j.found, changes.Found...), cmp.Or(changes.Set, j.set)
	s.Outcome, j.progress, j.cursor = changes.Outcome, changes.Progress, changes.Cursor
}

// open returns the run as it was last committed.
func (j *memoryStore) open(t *testing.T, budget engine.Budget) *Run {
	t.Helper()
	run := New(j.setup)
	if j.cursor != nil {
		saved := engine.Saved{Version: cmp.Or(j.version, engine.Version), Cursor: j.cursor, States: model.NewStateSet(j.setup.Model.Variables()), Tail: j.batches, Found: slices.Clone(j.found)}
		for _, state := range j.lastStates() {
			saved.States.Add(state.Bits)
		}
		if len(j.stored.Hits) > 0 {
			saved.Hits = j.stored.Hits[len(j.stored.Hits)-1]
		}
		var err error
		run, err = Restore(j.setup, saved)
		require.NoError(t, err)
	}
	run.SetBudget(budget)
	return run
}

// finish runs to the end in one go, and checks that the record replays.
func (j *memoryStore) finish(t *testing.T, budget engine.Budget) *memoryStore {
	t.Helper()
	run := j.open(t, budget)
	for !run.Done() {
		j.step(t, run)
	}
	j.commit(run.Flush())
	require.Empty(t, j.replay(t))
	return j
}

func (j *memoryStore) replay(t *testing.T) []string {
	t.Helper()
	stored := j.stored
	stored.Version = cmp.Or(j.firstVersion, engine.Version)
	if j.batches != nil {
		stored.Batches = func(yield func(engine.ReadBatch, error) bool) {
			for _, batch := range j.batches {
				if !yield(batch, nil) {
					return
				}
			}
		}
	}
	faults, err := replay.Check(t.Context(), j.setup.Subject, stored)
	require.NoError(t, err)
	return codes(faults)
}

func (j *memoryStore) lastStates() []engine.State {
	return slices.DeleteFunc(slices.Clone(j.stored.States), func(s engine.State) bool { return s.Level != j.progress.Level })
}

func (j *memoryStore) answer() (states []string) {
	for _, state := range j.lastStates() {
		states = append(states, state.Bits.Bits(j.setup.Model.Variables()))
	}
	slices.Sort(states)
	return states
}

func (j *memoryStore) requireEnd(t *testing.T, verdict engine.Verdict, doubts ...string) {
	t.Helper()
	require.Equal(t, verdict, j.stored.Outcome.Verdict, j.stored.Outcome.Doubts)
	require.Subset(t, codes(j.stored.Outcome.Doubts), doubts)
}

func codes(notes []engine.Note) []string {
	list := []string{}
	for _, n := range notes {
		list = append(list, n.Code)
	}
	return list
}

func decimal(t *testing.T, text string) *model.Decimal {
	t.Helper()
	d, err := model.ParseDecimal([]byte(text))
	require.NoError(t, err)
	return &d
}

func states(t *testing.T, lines ...string) []model.State {
	t.Helper()
	list := make([]model.State, len(lines))
	for i, line := range lines {
		var err error
		list[i], err = model.ParseState(line)
		require.NoError(t, err)
	}
	return list
}
