package tasks

import (
	"context"
	"errors"
	"log/slog"
	"math/big"
	"sync/atomic"
	"time"

	"fairenum/internal/engine"
	"fairenum/internal/engine/runner"
	"fairenum/internal/model"
	"fairenum/internal/store"
)

const (
	// A displaced run keeps its slot until it has worked this many times as long as it took to load.
	workPerLoad = 4

	// bytesPerState is roughly what a run keeps for a state, beside its bits.
	bytesPerState = 32
)

// leasedRun is a run that one slot works on, from the claim to the release.
type leasedRun struct {
	worker           *Worker
	lease            *store.Lease
	log              *slog.Logger
	untilFirstCommit bool // the run is given back after its first commit

	stopwatch stopwatch
	displaced atomic.Bool
	lose      context.CancelCauseFunc
}

// pausedRun is a run that was set aside right after a commit.
type pausedRun struct {
	run    *runner.Run
	setup  *loadedSetup
	commit int64
}

// displace asks the run to make way for a more urgent one.
func (r *leasedRun) displace() { r.displaced.Store(true) }

// abandon stops all work on a run whose lease is gone.
func (r *leasedRun) abandon() { r.lose(store.ErrLeaseLost) }

// hold advances a leased run until it ends, fails, is displaced or lost, or ctx ends.
func (w *Worker) hold(ctx context.Context, lease *store.Lease, untilFirstCommit bool) {
	// Drawing stops with ctx. Storing gets a little longer, to save what has been drawn.
	settling, giveUp := context.WithCancel(context.WithoutCancel(ctx))
	defer giveUp()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(commitGrace, giveUp) })()
	storing, lose := context.WithCancelCause(settling)
	defer lose(nil)
	drawing, stop := context.WithCancel(storing)
	defer stop()
	defer context.AfterFunc(ctx, stop)()

	r := &leasedRun{worker: w, lease: lease, log: w.log.With("run", lease.RunID), untilFirstCommit: untilFirstCommit, lose: lose}
	w.leased.add(r)
	defer w.leased.remove(r)
	r.log.DebugContext(ctx, "run claimed")
	var ended bool
	err := guard(func() (err error) {
		ended, err = r.advance(drawing, storing)
		return err
	})
	if ended {
		return
	}
	if errors.Is(context.Cause(storing), store.ErrLeaseLost) {
		err = store.ErrLeaseLost
	}
	r.giveBack(settling, ignoreStop(ctx, err))
}

// giveBack ends the lease of a run that has not ended, counting cause against it if it is to blame.
func (r *leasedRun) giveBack(ctx context.Context, cause error) {
	w := r.worker
	var failed bool
	settle := func() error { return w.store.Release(ctx, r.lease) }
	switch {
	case cause == nil:
		r.log.DebugContext(ctx, "run paused")
	case errors.Is(cause, store.ErrLeaseLost):
		r.log.InfoContext(ctx, "run is no longer this worker's: it was cancelled, changed or taken over")
	default:
		w.counters.errors.Add(1)
		r.log.ErrorContext(ctx, "run met an error", "error", cause)
		settle = func() (err error) {
			failed, err = w.store.Fail(ctx, r.lease, cause)
			return err
		}
	}
	if err := w.persist(ctx, settle); err != nil && ctx.Err() == nil {
		r.log.ErrorContext(ctx, "cannot give the run back; its lease will expire", "error", err)
	}
	if failed {
		r.log.ErrorContext(ctx, "run failed", "attempts", store.MaxErrors)
	}
}

// advance folds and commits the results of jobs, and reports whether the run's end is stored.
func (r *leasedRun) advance(drawing, storing context.Context) (ended bool, err error) {
	began := time.Now()
	run, setup, err := r.load(drawing)
	if err != nil {
		return false, err
	}
	earliestPause := time.Now().Add(workPerLoad * time.Since(began))
	committer := &committer{worker: r.worker, lease: r.lease, run: run, variables: setup.model.Variables(), flushed: time.Now()}
	defer committer.close()
	r.stopwatch.add(setup.takePreparation())
	computing, stop := drawing, func() {}
	if budget := r.lease.Budget.MaxSeconds; budget > 0 && !setup.external { // outside reads are too dear to cut off
		// Ending a run takes about twice as long as preparing it: its closure and its span each go through the whole model.
		computing, stop = r.stopwatch.limit(drawing, budget-run.Seconds()-2*setup.preparation.Seconds(), budget)
	}
	defer stop()
	outOfTime := func() bool { return errors.Is(context.Cause(computing), errOutOfTime) }
	distributor := r.worker.newDistributor(computing, r.lease, setup, &r.stopwatch)
	defer distributor.close()

	var drawErr error
	for !run.Done() && !r.mustPause(committer, earliestPause) {
		var result engine.Result
		if result, drawErr = distributor.next(run); drawErr != nil {
			break
		}
		if err := r.fold(computing, run, result); err != nil && outOfTime() {
			run, err = r.reload(drawing, committer)
			if err != nil {
				return false, err
			}
			break
		} else if err != nil {
			return false, err
		}
		if err := committer.folded(storing, result); err != nil {
			return false, err
		}
	}
	distributor.close()
	run.Spend(r.stopwatch.take())
	if outOfTime() {
		run.SpendRest()
		drawErr = nil
	}
	if err := committer.finish(storing); err != nil {
		return false, err
	}
	if p := committer.progress; run.Done() {
		r.worker.counters.finished.Add(1)
		total, unlisted := new(big.Int).SetString(p.Total, 10)
		if !unlisted {
			total = big.NewInt(p.Count)
		}
		r.log.InfoContext(storing, "run finished", "verdict", committer.outcome.Verdict, "count", p.Count, "total", engine.BigCount(total), "reads", p.Reads)
		return true, nil
	}
	if drawErr == nil {
		bytes := setup.bytes + int(committer.progress.Count)*(bytesPerState+model.StateSize(setup.model.Variables()))
		r.worker.paused.put(r.lease.RunID, pausedRun{run, setup, r.lease.Commit}, bytes)
	}
	return false, drawErr
}

func (r *leasedRun) fold(ctx context.Context, run *runner.Run, result engine.Result) error {
	stop := r.stopwatch.start()
	err := run.Fold(ctx, result)
	stop()
	run.Spend(r.stopwatch.take())
	return err
}

// reload replaces a run whose fold was cut off with the one of its last commit, which keeps the time spent.
func (r *leasedRun) reload(ctx context.Context, committer *committer) (*runner.Run, error) {
	if err := committer.wait(); err != nil {
		return nil, err
	}
	run, _, err := r.load(ctx)
	if err == nil {
		run.Spend(time.Duration((committer.run.Seconds() - run.Seconds()) * float64(time.Second)))
		committer.run, committer.backlog = run, 0
	}
	return run, err
}

func (r *leasedRun) mustPause(committer *committer, earliest time.Time) bool {
	return r.untilFirstCommit && committer.commits > 0 || r.worker.slots.clearing.Load() > 0 && !r.untilFirstCommit ||
		r.displaced.Load() && time.Now().After(earliest)
}

// load returns the run as of its last commit: from memory, if this worker made that commit.
func (r *leasedRun) load(ctx context.Context) (run *runner.Run, setup *loadedSetup, err error) {
	w := r.worker
	if paused, found := w.paused.take(r.lease.RunID); found && paused.commit == r.lease.Commit {
		paused.run.SetBudget(r.lease.Budget)
		return paused.run, paused.setup, nil
	}
	saved := engine.Saved{Version: r.lease.Version}
	err = w.persist(ctx, func() (err error) {
		if setup, err = w.setups.get(ctx, r.lease.Input); err == nil && r.lease.Commit != 0 {
			saved, err = w.store.LoadSaved(ctx, r.lease, setup.model.Variables())
		}
		return err
	})
	if err == nil {
		run, err = runner.Restore(setup.Setup, saved)
	}
	if err == nil {
		run.SetBudget(r.lease.Budget)
	}
	return run, setup, err
}
