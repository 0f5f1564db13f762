package store

import (
	"errors"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"fairenum/internal/engine"
	"fairenum/internal/model"
)

func TestSubmitKeepsTheInput(t *testing.T) {
	f := newFixture(t)
	run := chainRun(t, 300_000) // more than one chunk, and many pages of labels
	run.Model.Labels[0], run.Model.Labels[2000] = model.NameLabel("nul\x00'; --"), model.NameLabel("2000")
	run.Source, run.Tags, run.Warnings = "bad\xffname", []string{"a\x00"}, []engine.Note{{Code: "c", Text: "\x00"}}
	run.Settings.Sampler, run.Settings.Epsilon, run.Settings.Seed = engine.SamplerRecorded, 1e-100, 1<<63-1
	run.Settings.Target = &model.Decimal{Mantissa: model.NewInt(-12345), Exponent: -390}
	run.Recording = &model.Recording{Variables: 300_000, Unordered: true}
	run.Recording.Add(model.NewState(300_000), 7)

	require.Equal(t, []int64{1, 2}, f.submit("", run, run))
	input, err := f.LoadInput(t.Context(), 2)
	require.NoError(t, err)
	run.Settings.StoredKind = engine.Recorded
	require.Equal(t, run.Settings, input.Settings)
	require.Equal(t, run.Recording, input.Recording)
	want, err := run.Model.MarshalBinary()
	require.NoError(t, err)
	got, err := input.Model.MarshalBinary()
	require.NoError(t, err)
	require.Equal(t, want, got)
	require.Equal(t, "2", f.text(`SELECT count(*) FROM store.blobs`))
	require.Equal(t, `2001 "2000"`, f.text(`SELECT position || ' ' || label_json FROM store.variables WHERE label = '2000'`))

	f.exec(`UPDATE store.blob_chunks SET data = set_byte(data, 9, 1) WHERE number = 2`)
	_, err = f.LoadInput(t.Context(), 1)
	require.ErrorContains(t, err, "checksum")
	_, err = f.LoadInput(t.Context(), 3)
	require.ErrorIs(t, err, ErrNotFound)
}

func TestFailedSubmissionLeavesNothing(t *testing.T) {
	f := newFixture(t)
	bad := errors.New("bad file")
	_, err := f.Submit(t.Context(), "night", func(yield func(NewRun, error) bool) {
		_ = yield(chainRun(t, 3), nil) && yield(NewRun{}, bad)
	})
	require.Equal(t, bad, err)
	require.Equal(t, "0", f.text(`SELECT (SELECT count(*) FROM store.blobs) + (SELECT count(*) FROM store.batches)`))
	require.Equal(t, []int64{1}, f.submit("", chainRun(t, 3)))
}

func TestOnlyAnInterruptedSubmissionIsTakenOver(t *testing.T) {
	f := newFixture(t)
	run := chainRun(t, 3)
	run.RandomSeed = true
	begin := func() *Receipt {
		run.Settings.Seed++
		receipt, err := f.Submit(t.Context(), "", listed(run))
		require.NoError(t, err)
		t.Cleanup(receipt.Close)
		return receipt
	}
	interrupt := func(receipt *Receipt) {
		receipt.Close()
		require.Eventually(t, func() bool {
			return f.text(`SELECT count(*) FROM pg_locks l JOIN pg_database d ON d.oid = l.database
				WHERE datname = current_database() AND classid = $1`, lockSubmission) == "0"
		}, 10*time.Second, time.Millisecond)
	}

	first := begin()
	require.Equal(t, []int64{2}, f.submit("", run), "the first submitter is still alive")
	interrupt(first)

	again := begin()
	require.Equal(t, []int64{1}, again.RunIDs)
	require.Equal(t, 1, again.Existing)
	require.NoError(t, again.Acknowledge(t.Context()))
	interrupt(again)

	third := begin()
	require.Equal(t, []int64{3}, third.RunIDs, "the first was acknowledged")
	interrupt(third)
	_, err := f.Cancel(t.Context(), Selection{RunIDs: third.RunIDs})
	require.NoError(t, err)
	require.Equal(t, []int64{4}, begin().RunIDs, "the third was cancelled")
}

func TestBatchHoldsEachRunOnce(t *testing.T) {
	f := newFixture(t)
	a, b, seeded := chainRun(t, 3), chainRun(t, 4), chainRun(t, 3)
	seeded.Settings.Seed = 9
	require.Equal(t, []int64{1, 2}, f.submit("night", a, a))
	require.Equal(t, []int64{3, 1, 2, 4}, f.submit("night", b, a, a, seeded))
	require.Equal(t, []int64{5}, f.submit("other", a))
}

func TestSubmissionsThatDeadlockBothSucceed(t *testing.T) {
	f := newFixture(t)
	var halfway sync.WaitGroup
	halfway.Add(2)
	var submitters errgroup.Group
	for _, pair := range [][2]NewRun{{chainRun(t, 3), chainRun(t, 4)}, {chainRun(t, 4), chainRun(t, 3)}} {
		meet := sync.OnceValue(func() bool { halfway.Done(); halfway.Wait(); return true })
		submitters.Go(func() error {
			receipt, err := f.Submit(t.Context(), "", func(yield func(NewRun, error) bool) {
				_ = yield(pair[0], nil) && meet() && yield(pair[1], nil)
			})
			if err == nil {
				receipt.Close()
			}
			return err
		})
	}
	require.NoError(t, submitters.Wait())
	require.Equal(t, "4 2", f.text(`SELECT count(*) || ' ' || count(DISTINCT model_id) FROM store.runs`))
}
