package tasks

import (
	"context"
	"time"

	"fairenum/internal/engine"
	"fairenum/internal/engine/runner"
	"fairenum/internal/store"
)

const (
	commitInterval = 200 * time.Millisecond

	// With a commit in flight, drawing goes on until this much is waiting for the next.
	backlogTime  = 2 * time.Second
	backlogReads = 2_000_000

	quietFailures = 3 // of one commit, before its run shows the error
)

// committer commits a run's changes in the background, one transaction at a time.
type committer struct {
	worker    *Worker
	lease     *store.Lease
	run       *runner.Run
	variables int

	flushed  time.Time
	backlog  int  // reads folded since then
	unsaved  bool // some job was folded since then
	inFlight chan error

	// As of the last flush.
	commits  int
	progress engine.Progress
	outcome  *engine.Outcome
}

// folded takes note of a fold, and starts a commit if one is due.
func (c *committer) folded(ctx context.Context, result engine.Result) error {
	c.backlog, c.unsaved = c.backlog+result.Reads.Len(), true
	age := time.Since(c.flushed)
	switch {
	case result.Job.External(): // such reads may be dear, and cannot be drawn again
		return c.finish(ctx)
	case age < commitInterval && c.backlog < backlogReads:
		return nil
	case c.inFlight != nil && len(c.inFlight) == 0 && age < backlogTime && c.backlog < backlogReads:
		return nil
	}
	return c.flush(ctx)
}

// finish returns once everything is stored.
func (c *committer) finish(ctx context.Context) error {
	if c.unsaved || c.run.Done() && c.outcome == nil {
		if err := c.flush(ctx); err != nil {
			return err
		}
	}
	return c.wait()
}

func (c *committer) flush(ctx context.Context) error {
	if err := c.wait(); err != nil {
		return err
	}
	changes, reads := c.run.Flush(), c.backlog
	c.commits, c.progress, c.outcome = c.commits+1, changes.Progress, changes.Outcome
	c.flushed, c.backlog, c.unsaved = time.Now(), 0, false

	w, commit, done := c.worker, store.NewCommit(c.lease, c.variables, changes), make(chan error, 1)
	c.inFlight = done
	go func() {
		start := time.Now()
		err := guard(func() error { return c.apply(ctx, commit) })
		if err == nil {
			w.counters.commits.Add(1)
			w.counters.reads.Add(int64(reads))
			w.counters.commitTime.Add(int64(time.Since(start)))
		}
		done <- err
	}()
	return nil
}

// apply outlasts any outage. If the database serves but refuses this commit again and again, the run shows why.
func (c *committer) apply(ctx context.Context, commit *store.Commit) error {
	w, failures := c.worker, 0
	return w.persist(ctx, func() error {
		err := w.store.Apply(ctx, commit)
		failures++
		if err != nil && failures >= quietFailures && store.Outage(err) {
			_ = w.store.ShowDelay(ctx, c.lease, err) // in a real outage this fails too, and the log has it
		}
		return err
	})
}

// wait returns the result of the commit in flight, if there is one.
func (c *committer) wait() error {
	if c.inFlight == nil {
		return nil
	}
	err := <-c.inFlight
	c.inFlight = nil
	return err
}

// close lets a commit in flight end, so that nothing touches the lease afterwards.
// One is left only when the run has met an error, which says more than the commit's.
func (c *committer) close() { _ = c.wait() }
