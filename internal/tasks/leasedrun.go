package tasks

import (
	"context"
	"errors"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"fairenum/internal/engine"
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
	untilFirstCommit bool // then it is given back

	displaced atomic.Bool
	lose      context.CancelCauseFunc
}

// pausedRun is a run that was set aside right after a commit.
type pausedRun struct {
	run    *engine.Run
	setup  *loadedSetup
	commit int64
}

func (w *Worker) newLeasedRun(lease *store.Lease) *leasedRun {
	return &leasedRun{worker: w, lease: lease, log: w.log.With("run", lease.RunID)}
}

// displace asks the run to make way for a more urgent one.
func (r *leasedRun) displace() { r.displaced.Store(true) }

// abandon stops all work on a run whose lease is gone.
func (r *leasedRun) abandon() { r.lose(store.ErrLeaseLost) }

// serve advances the run until it ends, fails, is displaced or lost, or ctx ends.
func (r *leasedRun) serve(ctx context.Context) {
	// Drawing stops with ctx. Storing gets a little longer, to save what has been drawn.
	settling, giveUp := context.WithCancel(context.WithoutCancel(ctx))
	defer giveUp()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(commitGrace, giveUp) })()
	storing, lose := context.WithCancelCause(settling)
	defer lose(nil)
	drawing, stop := context.WithCancel(storing)
	defer stop()
	defer context.AfterFunc(ctx, stop)()

	r.lose = lose
	r.worker.leased.add(r)
	defer r.worker.leased.remove(r)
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

// advance folds and commits read batches, and reports whether the run's end is stored.
func (r *leasedRun) advance(drawing, storing context.Context) (ended bool, err error) {
	began := time.Now()
	run, setup, err := r.load(drawing)
	if err != nil {
		return false, err
	}
	earliestPause := time.Now().Add(workPerLoad * time.Since(began))
	run.SetBudget(r.lease.Budget)
	committer := newCommitter(r.worker, r.lease, run, setup.model.Variables())
	defer committer.close()
	distributor := r.worker.newDistributor(drawing, r.lease, setup)
	defer distributor.close()

	var drawErr error
	for !run.Done() && !r.mustPause(committer, earliestPause) {
		var result engine.Result
		if result, drawErr = distributor.next(run); drawErr != nil {
			break
		}
		if err := run.Fold(drawing, result); err != nil {
			return false, err
		}
		if err := committer.folded(storing, result); err != nil {
			return false, err
		}
	}
	distributor.close()
	if err := committer.finish(storing); err != nil {
		return false, err
	}
	if p := committer.progress; run.Done() {
		r.worker.counters.finished.Add(1)
		r.log.InfoContext(storing, "run finished", "verdict", committer.outcome.Verdict, "count", p.Count, "reads", p.Reads)
		return true, nil
	}
	if drawErr == nil {
		bytes := setup.bytes + int(committer.progress.Count)*(bytesPerState+model.StateSize(setup.model.Variables()))
		r.worker.paused.put(r.lease.RunID, pausedRun{run, setup, r.lease.Commit}, bytes)
	}
	return false, drawErr
}

func (r *leasedRun) mustPause(committer *committer, earliest time.Time) bool {
	return r.untilFirstCommit && committer.commits > 0 || r.worker.slots.clearing.Load() > 0 && !r.untilFirstCommit ||
		r.displaced.Load() && time.Now().After(earliest)
}

// load returns the run as of its last commit: from memory, if this worker made that commit.
func (r *leasedRun) load(ctx context.Context) (run *engine.Run, setup *loadedSetup, err error) {
	w := r.worker
	if paused, found := w.paused.take(r.lease.RunID); found && paused.commit == r.lease.Commit {
		return paused.run, paused.setup, nil
	}
	var saved engine.Saved
	err = w.persist(ctx, func() (err error) {
		if setup, err = w.setups.get(ctx, r.lease.Input); err == nil && r.lease.Commit != 0 {
			saved, err = w.store.LoadSaved(ctx, r.lease, setup.model.Variables())
		}
		return err
	})
	switch {
	case err != nil:
		return nil, nil, err
	case r.lease.Commit == 0:
		return engine.New(setup.Setup), setup, nil
	}
	run, err = engine.Restore(setup.Setup, saved)
	return run, setup, err
}

// leasedRunSet is the runs that a worker holds, by lease token. Its zero value is empty.
type leasedRunSet struct {
	mutex sync.Mutex
	runs  map[int64]*leasedRun
}

func (s *leasedRunSet) add(r *leasedRun) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.runs == nil {
		s.runs = map[int64]*leasedRun{}
	}
	s.runs[r.lease.Token] = r
}

func (s *leasedRunSet) remove(r *leasedRun) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	delete(s.runs, r.lease.Token)
}

func (s *leasedRunSet) tokens() []int64 {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return slices.Collect(maps.Keys(s.runs))
}

// with calls act on the run with this token, if there is one.
func (s *leasedRunSet) with(token int64, act func(*leasedRun)) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if r, found := s.runs[token]; found {
		act(r)
	}
}
