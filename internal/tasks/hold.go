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

// hold is one slot's time with one run, from the claim to the release.
type hold struct {
	worker *Worker
	lease  *store.Lease
	log    *slog.Logger
	trial  bool // it ends with the first commit

	displaced atomic.Bool
	lose      context.CancelCauseFunc
}

// pausedRun is a run that was set aside right after a commit.
type pausedRun struct {
	run    *engine.Run
	source *source
	commit int64
}

func (w *Worker) newHold(lease *store.Lease) *hold {
	return &hold{worker: w, lease: lease, log: w.log.With("run", lease.RunID)}
}

// displace asks the run to make way for a more urgent one.
func (h *hold) displace() { h.displaced.Store(true) }

// abandon stops all work on a run whose lease is gone.
func (h *hold) abandon() { h.lose(store.ErrLeaseLost) }

// serve advances the run until it ends, fails, is displaced or lost, or ctx ends.
func (h *hold) serve(ctx context.Context) {
	// Drawing stops with ctx. Storing gets a little longer, to save what has been drawn.
	settling, giveUp := context.WithCancel(context.WithoutCancel(ctx))
	defer giveUp()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(commitGrace, giveUp) })()
	storing, lose := context.WithCancelCause(settling)
	defer lose(nil)
	drawing, stop := context.WithCancel(storing)
	defer stop()
	defer context.AfterFunc(ctx, stop)()

	h.lose = lose
	h.worker.holds.add(h)
	defer h.worker.holds.remove(h)
	h.log.DebugContext(ctx, "run claimed")
	var ended bool
	err := guard(func() (err error) {
		ended, err = h.advance(drawing, storing)
		return err
	})
	if ended {
		return
	}
	if errors.Is(context.Cause(storing), store.ErrLeaseLost) {
		err = store.ErrLeaseLost
	}
	h.giveBack(settling, ignoreStop(ctx, err))
}

// giveBack ends the hold on a run that has not ended, counting cause against it if it is to blame.
func (h *hold) giveBack(ctx context.Context, cause error) {
	w := h.worker
	var failed bool
	settle := func() error { return w.store.Release(ctx, h.lease) }
	switch {
	case cause == nil:
		h.log.DebugContext(ctx, "run paused")
	case errors.Is(cause, store.ErrLeaseLost):
		h.log.InfoContext(ctx, "run is no longer this worker's: it was cancelled, changed or taken over")
	default:
		w.counters.errors.Add(1)
		h.log.ErrorContext(ctx, "run met an error", "error", cause)
		settle = func() (err error) {
			failed, err = w.store.Fail(ctx, h.lease, cause)
			return err
		}
	}
	if err := w.persist(ctx, settle); err != nil && ctx.Err() == nil {
		h.log.ErrorContext(ctx, "cannot give the run back; its lease will expire", "error", err)
	}
	if failed {
		h.log.ErrorContext(ctx, "run failed", "attempts", store.MaxErrors)
	}
}

// advance folds and commits batches, and reports whether the run's end is stored.
func (h *hold) advance(drawing, storing context.Context) (ended bool, err error) {
	began := time.Now()
	run, source, err := h.load(drawing)
	if err != nil {
		return false, err
	}
	earliestPause := time.Now().Add(workPerLoad * time.Since(began))
	run.SetBudget(h.lease.Budget)
	journal := newJournal(h.worker, h.lease, run, source.model.Variables())
	defer journal.close()
	crew := h.worker.newCrew(drawing, h.lease, source)
	defer crew.dismiss()

	var drawErr error
	for !run.Done() && !h.mustPause(journal, earliestPause) {
		var result engine.Result
		if result, drawErr = crew.next(run); drawErr != nil {
			break
		}
		if err := run.Fold(drawing, result); err != nil {
			return false, err
		}
		if err := journal.folded(storing, result); err != nil {
			return false, err
		}
	}
	crew.dismiss()
	if err := journal.finish(storing); err != nil {
		return false, err
	}
	if p := journal.progress; run.Done() {
		h.worker.counters.finished.Add(1)
		h.log.InfoContext(storing, "run finished", "verdict", journal.outcome.Verdict, "count", p.Count, "reads", p.Reads)
		return true, nil
	}
	if drawErr == nil {
		bytes := source.bytes + int(journal.progress.Count)*(bytesPerState+model.StateSize(source.model.Variables()))
		h.worker.paused.put(h.lease.RunID, pausedRun{run, source, h.lease.Commit}, bytes)
	}
	return false, drawErr
}

func (h *hold) mustPause(journal *journal, earliest time.Time) bool {
	return h.trial && journal.commits > 0 || h.worker.slots.clearing.Load() > 0 && !h.trial ||
		h.displaced.Load() && time.Now().After(earliest)
}

// load returns the run as of its last commit: from memory, if this worker made that commit.
func (h *hold) load(ctx context.Context) (run *engine.Run, source *source, err error) {
	w := h.worker
	if paused, found := w.paused.take(h.lease.RunID); found && paused.commit == h.lease.Commit {
		return paused.run, paused.source, nil
	}
	var saved engine.Saved
	err = w.persist(ctx, func() (err error) {
		if source, err = w.sources.get(ctx, h.lease.Input); err == nil && h.lease.Commit != 0 {
			saved, err = w.store.LoadSaved(ctx, h.lease, source.model.Variables())
		}
		return err
	})
	switch {
	case err != nil:
		return nil, nil, err
	case h.lease.Commit == 0:
		return engine.New(source.Setup), source, nil
	}
	run, err = engine.Restore(source.Setup, saved)
	return run, source, err
}

// holdSet is the runs that a worker holds, by lease token. Its zero value is empty.
type holdSet struct {
	mutex sync.Mutex
	holds map[int64]*hold
}

func (s *holdSet) add(h *hold) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.holds == nil {
		s.holds = map[int64]*hold{}
	}
	s.holds[h.lease.Token] = h
}

func (s *holdSet) remove(h *hold) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	delete(s.holds, h.lease.Token)
}

func (s *holdSet) tokens() []int64 {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return slices.Collect(maps.Keys(s.holds))
}

// with calls act on the hold with this token, if there is one.
func (s *holdSet) with(token int64, act func(*hold)) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if h, found := s.holds[token]; found {
		act(h)
	}
}
