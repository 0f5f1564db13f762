package tasks

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"fairenum/internal/annealer"
	"fairenum/internal/engine"
)

func echo(_ context.Context, job engine.Job) (engine.Result, error) {
	return engine.Result{Job: job}, nil
}

// guesses returns the jobs from a batch on, all with one seed.
func guesses(batch, seed int64) func(int) (engine.Job, bool) {
	return func(ahead int) (engine.Job, bool) { return engine.Job{Batch: batch + int64(ahead), Seed: seed}, true }
}

func TestWindowYieldsTheRightJobsInOrder(t *testing.T) {
	t.Parallel()
	ctx, stop := context.WithCancel(t.Context())
	w := newWindow(ctx, func(ctx context.Context, job engine.Job) (engine.Result, error) {
		if job.Seed != job.Batch/10 {
			return engine.Result{}, errors.New("a wrong guess, whose error must not show")
		}
		return echo(ctx, job)
	})
	var helpers sync.WaitGroup
	for range 3 {
		helpers.Go(func() { w.assist(func() bool { return false }) })
	}
	for batch := range int64(2000) {
		w.plan(guesses(batch, batch/10), 8)
		result, err := w.next()
		require.NoError(t, err)
		require.Equal(t, engine.Job{Batch: batch, Seed: batch / 10}, result.Job)
	}
	stop()
	helpers.Wait()
}

func TestWindowUsesParcelsButDoesNotWaitForThem(t *testing.T) {
	t.Parallel()
	var drawn atomic.Int32
	w := newWindow(t.Context(), func(ctx context.Context, job engine.Job) (engine.Result, error) {
		drawn.Add(1)
		return echo(ctx, job)
	})
	w.plan(guesses(0, 0), 7)
	returned, mistaken, lost := w.post(1, 2), w.post(1, 2), w.post(1, 2)
	require.Nil(t, w.post(1, 1), "the first job stays here")
	w.deliver(returned, []engine.Result{{Job: returned[0].job}, {Job: returned[1].job}})
	w.deliver(mistaken, []engine.Result{{Job: engine.Job{Batch: 99}}})
	require.True(t, w.wants(lost))

	for batch := range int64(7) {
		result, err := w.next()
		require.NoError(t, err)
		require.Equal(t, batch, result.Job.Batch)
	}
	require.Equal(t, int32(5), drawn.Load())
	require.False(t, w.wants(lost))
}

func TestReturnedParcelStopsTheDuplicateDraw(t *testing.T) {
	t.Parallel()
	var w *window
	var parcel []*entry
	w = newWindow(t.Context(), func(ctx context.Context, job engine.Job) (engine.Result, error) {
		w.deliver(parcel, []engine.Result{{Job: job, Elapsed: time.Second}})
		<-ctx.Done()
		return engine.Result{}, ctx.Err()
	})
	w.plan(guesses(0, 0), 1)
	parcel = w.post(0, 1)
	result, err := w.next()
	require.NoError(t, err)
	require.Equal(t, time.Second, result.Elapsed)
}

func TestPanicInASamplerBecomesAnError(t *testing.T) {
	t.Parallel()
	_, err := NewWorker(nil, nil, Config{}).draw(t.Context(), nil, engine.Job{Sampler: annealer.Spec{Method: annealer.Annealing}})
	require.ErrorContains(t, err, "panic: runtime error")
}
