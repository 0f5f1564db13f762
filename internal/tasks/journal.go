package tasks

import (
	"context"
	"time"

	"fairenum/internal/engine"
	"fairenum/internal/store"
)

const (
	commitInterval = 200 * time.Millisecond

	// With a commit in flight, drawing goes on until this much is waiting for the next.
	backlogTime  = 2 * time.Second
	backlogReads = 2_000_000
)

// journal commits a run's changes in the background, one transaction at a time.
type journal struct {
	worker    *Worker
	lease     *store.Lease
	run       *engine.Run
	variables int

	flushed  time.Time
	backlog  int // reads folded since then
	inFlight chan error

	// As of the last flush.
	commits  int
	progress engine.Progress
	outcome  *engine.Outcome
}

func newJournal(w *Worker, lease *store.Lease, run *engine.Run, variables int) *journal {
	return &journal{worker: w, lease: lease, run: run, variables: variables, flushed: time.Now()}
}

// folded takes note of a fold, and starts a commit if one is due.
func (j *journal) folded(ctx context.Context, result engine.Result) error {
	j.backlog += result.Reads.Len()
	age := time.Since(j.flushed)
	switch {
	case result.Job.External(): // such reads may be dear, and cannot be drawn again
		return j.finish(ctx)
	case age < commitInterval && j.backlog < backlogReads:
		return nil
	case j.inFlight != nil && len(j.inFlight) == 0 && age < backlogTime && j.backlog < backlogReads:
		return nil
	}
	return j.flush(ctx)
}

// finish returns once everything is stored.
func (j *journal) finish(ctx context.Context) error {
	if j.backlog > 0 || j.run.Done() && j.outcome == nil {
		if err := j.flush(ctx); err != nil {
			return err
		}
	}
	return j.wait()
}

func (j *journal) flush(ctx context.Context) error {
	if err := j.wait(); err != nil {
		return err
	}
	changes, reads := j.run.Flush(), j.backlog
	j.commits, j.progress, j.outcome = j.commits+1, changes.Progress, changes.Outcome
	j.flushed, j.backlog = time.Now(), 0

	w, commit, done := j.worker, store.NewCommit(j.lease, j.variables, changes), make(chan error, 1)
	j.inFlight = done
	go func() {
		start := time.Now()
		err := guard(func() error { return w.persist(ctx, func() error { return w.store.Apply(ctx, commit) }) })
		if err == nil {
			w.counters.committed(reads, time.Since(start))
		}
		done <- err
	}()
	return nil
}

// wait returns the result of the commit in flight, if there is one.
func (j *journal) wait() error {
	if j.inFlight == nil {
		return nil
	}
	err := <-j.inFlight
	j.inFlight = nil
	return err
}

// close lets a commit in flight end, so that nothing touches the lease afterwards.
// One is left only when the run has met an error, which says more than the commit's.
func (j *journal) close() { _ = j.wait() }
