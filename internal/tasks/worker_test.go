package tasks

import (
	"context"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/annealer"
	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/model"
	"fairenum/internal/store"
	"fairenum/internal/testserver"
)

func TestMain(m *testing.M) { testserver.Main(m) }

// ringRun returns a run of an antiferromagnetic ring of odd length, which has twice as many ground states as spins.
func ringRun(t *testing.T, spins, sweeps int) store.NewRun {
	t.Helper()
	var b model.Builder
	for i := range spins {
		require.NoError(t, b.AddTerm(i, (i+1)%spins, model.NewDecimal(1)))
	}
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: model.Spin, Labels: model.IndexLabels(0, spins)})
	require.NoError(t, err)
	run := store.NewRun{Model: m, Settings: engine.DefaultSettings()}
	if sweeps > 0 {
		run.Settings.Rule, run.Settings.Sampler, run.Settings.Sweeps = enum.Paper, string(annealer.Annealing), sweeps
	}
	return run
}

// The workers live in this process, so that the race detector and the check for leaked goroutines
// see them share a run, lose one to a cancellation, and stop in the middle of another.
func TestWorkersInOneProcess(t *testing.T) {
	t.Parallel()
	ctx := t.Context()
	s, err := store.Open(ctx, testserver.Database(t))
	require.NoError(t, err)
	defer s.Close()
	client, err := NewRedisClient(testserver.StartRedis(t).URL())
	require.NoError(t, err)
	defer client.Close()
	submit := func(run store.NewRun) int64 {
		receipt, err := s.Submit(ctx, "", func(yield func(store.NewRun, error) bool) { yield(run, nil) })
		require.NoError(t, err)
		defer receipt.Close()
		require.NoError(t, receipt.Acknowledge(ctx))
		return receipt.RunIDs[0]
	}
	await := func(id int64, status store.Status) (line store.RunLine) {
		require.Eventually(t, func() bool {
			lines, err := s.RunLines(ctx, store.RunFilter{RunIDs: []int64{id}})
			if err == nil {
				line = lines[0]
			}
			return line.Status == status && line.Reads > 0
		}, 3*time.Minute, 20*time.Millisecond, "run %d", id)
		return line
	}

	working, stop := context.WithCancel(ctx)
	var running sync.WaitGroup
	defer running.Wait()
	defer stop()
	workers := []*Worker{NewWorker(s, client, Config{Concurrency: 2}), NewWorker(s, client, Config{Concurrency: 2})}
	for _, w := range workers {
		running.Go(func() { assert.NoError(t, w.Run(working)) })
	}

	endless := ringRun(t, 2001, 50)
	endless.Settings.Target = new(model.NewDecimal(-2001)) // which no state reaches
	cancelled := submit(endless)
	await(cancelled, store.Running)
	require.Eventually(t, func() bool { return workers[0].Status().JobGroups+workers[1].Status().JobGroups > 0 }, 3*time.Minute, 20*time.Millisecond)
	for _, spins := range []int{3, 5, 7} {
		require.EqualValues(t, 2*spins, await(submit(ringRun(t, spins, 0)), store.Finished).Count)
	}
	_, err = s.Cancel(ctx, store.Selection{RunIDs: []int64{cancelled}})
	require.NoError(t, err)

	interrupted := submit(endless)
	await(interrupted, store.Running)
	stop()
	running.Wait()
	require.Zero(t, workers[0].Status().RunErrors+workers[1].Status().RunErrors)
}
