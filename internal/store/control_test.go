package store

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"fairenum/internal/engine"
)

// changed unwraps what a control returns.
func (f *fixture) changed(ids []int64, err error) []int64 {
	f.t.Helper()
	require.NoError(f.t, err)
	return ids
}

func TestCancelAndResumeABatch(t *testing.T) {
	f := newFixture(t)
	ctx, night := t.Context(), Selection{Batch: "night"}
	f.submit("night", chainRun(t, 3), chainRun(t, 4))
	f.submit("", chainRun(t, 3))
	session := f.join(WorkerInfo{})
	lease := f.claim(session)
	require.NoError(t, f.apply(lease, firstChanges()))

	require.Equal(t, []int64{1, 2}, f.changed(f.Cancel(ctx, night)))
	require.ErrorIs(t, f.apply(lease, nextChanges()), ErrLeaseLost)
	require.Empty(t, f.changed(f.Cancel(ctx, night)))
	require.Equal(t, []int64{1, 2}, f.changed(f.Resume(ctx, Selection{}, BudgetChange{})))
	require.NoError(t, f.apply(f.claim(session), nextChanges()), "it goes on from its last commit")

	_, err := f.Cancel(ctx, Selection{RunIDs: []int64{1, 9}})
	require.EqualError(t, err, "run 9 does not exist")
	_, err = f.Cancel(ctx, Selection{Batch: "day"})
	require.ErrorIs(t, err, ErrNotFound)
	require.Equal(t, "running", f.status(1))
}

func TestResumeNeedsRoomInTheBudget(t *testing.T) {
	f := newFixture(t)
	run := chainRun(t, 3)
	run.Budget = engine.Budget{MaxReads: 4, MaxSeconds: 60}
	f.submit("", run, run)
	session := f.join(WorkerInfo{})
	for _, resumable := range []bool{true, false} {
		require.NoError(t, f.apply(f.claim(session), ending(firstChanges(), engine.Outcome{Verdict: engine.Truncated, Resumable: resumable})))
	}
	for _, budget := range []BudgetChange{{}, {MaxReads: new(int64(3))}, {MaxSeconds: new(600.0)}} {
		require.Empty(t, f.changed(f.Resume(t.Context(), Selection{}, budget)))
	}
	require.Equal(t, []int64{1}, f.changed(f.Resume(t.Context(), Selection{}, BudgetChange{MaxReads: new(int64(0))})))
	require.Equal(t, engine.Budget{MaxSeconds: 60}, f.claim(session).Budget)
}

func TestPruneAndDelete(t *testing.T) {
	f := newFixture(t)
	ctx, lease := t.Context(), f.held()
	require.NoError(t, f.apply(lease, ending(firstChanges(), engine.Outcome{Verdict: engine.Likely})))
	f.submit("night", chainRun(t, 3), chainRun(t, 4))
	counts := func() string {
		return f.text(`SELECT ARRAY[(SELECT count(*) FROM store.models), (SELECT count(*) FROM store.batches),
			(SELECT count(*) FROM store.states), (SELECT count(*) FROM store.hits), (SELECT count(*) FROM store.read_batches)]`)
	}

	require.Empty(t, f.changed(f.Prune(ctx, Selection{OlderThan: time.Hour})))
	require.Equal(t, []int64{1}, f.changed(f.Prune(ctx, Selection{})))
	require.Equal(t, "{2,1,2,2,0}", counts())
	require.NoError(t, f.ReadRecord(ctx, 1, func(record engine.Stored) error {
		require.Nil(t, record.Batches)
		return nil
	}))

	require.Equal(t, []int64{1}, f.changed(f.Delete(ctx, Selection{})), "unfinished runs stay")
	require.Equal(t, "{2,1,0,0,0}", counts())
	f.changed(f.Cancel(ctx, Selection{}))
	require.Equal(t, []int64{2, 3}, f.changed(f.Delete(ctx, Selection{Batch: "night"})))
	require.Equal(t, "{0,0,0,0,0}", counts())
}

func TestProofChangesTheVerdictButNotTheOutcome(t *testing.T) {
	f := newFixture(t)
	ctx, lease := t.Context(), f.held()
	require.Error(t, f.RecordProof(ctx, 1, 0, Proof{Confirmed: true}), "it has not finished")
	require.NoError(t, f.apply(lease, ending(firstChanges(), engine.Outcome{Verdict: engine.Likely})))
	require.Error(t, f.RecordProof(ctx, 1, 3, Proof{Confirmed: true}), "it has changed since")
	for confirmed, want := range map[bool]string{true: "proved likely", false: "suspect likely"} {
		require.NoError(t, f.RecordProof(ctx, 1, 4, Proof{Confirmed: confirmed}))
		require.Equal(t, want, f.text(`SELECT verdict || ' ' || (outcome ->> 'verdict') FROM store.runs`))
	}
}

func TestWatchEndsHearsOfACancelledRun(t *testing.T) {
	f := newFixture(t)
	f.submit("", chainRun(t, 3))
	calls := make(chan struct{}, 8)
	go f.WatchEnds(t.Context(), func() { calls <- struct{}{} })
	<-calls
	f.changed(f.Cancel(t.Context(), Selection{}))
	require.Eventually(t, func() bool { return len(calls) == 1 }, 10*time.Second, time.Millisecond)
}
