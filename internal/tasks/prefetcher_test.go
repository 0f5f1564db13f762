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

// guesses returns the jobs from a read batch on, all with one seed.
func guesses(batch, seed int64) func(int) (engine.Job, bool) {
	return func(ahead int) (engine.Job, bool) { return engine.Job{Batch: batch + int64(ahead), Seed: seed}, true }
}

func TestPrefetcherYieldsTheRightJobsInOrder(t *testing.T) {
	t.Parallel()
	ctx, stop := context.WithCancel(t.Context())
	p := newPrefetcher(ctx, func(ctx context.Context, job engine.Job) (engine.Result, error) {
		if job.Seed != job.Batch/10 {
			return engine.Result{}, errors.New("a wrong guess, whose error must not show")
		}
		return echo(ctx, job)
	})
	var helpers sync.WaitGroup
	for range 3 {
		helpers.Go(func() { p.assist(func() bool { return false }) })
	}
	for batch := range int64(2000) {
		p.plan(guesses(batch, batch/10), 8)
		result, err := p.next()
		require.NoError(t, err)
		require.Equal(t, engine.Job{Batch: batch, Seed: batch / 10}, result.Job)
	}
	stop()
	helpers.Wait()
}

func TestPrefetcherUsesJobGroupsButDoesNotWaitForThem(t *testing.T) {
	t.Parallel()
	var drawn atomic.Int32
	p := newPrefetcher(t.Context(), func(ctx context.Context, job engine.Job) (engine.Result, error) {
		drawn.Add(1)
		return echo(ctx, job)
	})
	p.plan(guesses(0, 0), 7)
	returned, mistaken, lost := p.post(1, 2), p.post(1, 2), p.post(1, 2)
	require.Nil(t, p.post(1, 1), "the first job stays here")
	p.deliver(returned, []engine.Result{{Job: returned[0].job}, {Job: returned[1].job}})
	p.deliver(mistaken, []engine.Result{{Job: engine.Job{Batch: 99}}})
	require.True(t, p.wants(lost))

	for batch := range int64(7) {
		result, err := p.next()
		require.NoError(t, err)
		require.Equal(t, batch, result.Job.Batch)
	}
	require.Equal(t, int32(5), drawn.Load())
	require.False(t, p.wants(lost))
}

func TestReturnedJobGroupStopsTheDuplicateDraw(t *testing.T) {
	t.Parallel()
	var p *prefetcher
	var group []*entry
	p = newPrefetcher(t.Context(), func(ctx context.Context, job engine.Job) (engine.Result, error) {
		p.deliver(group, []engine.Result{{Job: job, Elapsed: time.Second}})
		<-ctx.Done()
		return engine.Result{}, ctx.Err()
	})
	p.plan(guesses(0, 0), 1)
	group = p.post(0, 1)
	result, err := p.next()
	require.NoError(t, err)
	require.Equal(t, time.Second, result.Elapsed)
}

func TestPanicInASamplerBecomesAnError(t *testing.T) {
	t.Parallel()
	_, err := NewWorker(nil, nil, Config{}).draw(t.Context(), nil, engine.Job{Sampler: annealer.Spec{Method: annealer.Annealing}})
	require.ErrorContains(t, err, "panic: runtime error")
}
