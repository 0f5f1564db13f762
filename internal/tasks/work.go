package tasks

import (
	"context"
	"time"

	"fairenum/internal/engine"
	"fairenum/internal/store"
)

const (
	// A helping slot looks for a run of its own every helpPeriod, and gives up after that long without a job group.
	helpPeriod   = 250 * time.Millisecond
	jobGroupPoll = 10 * time.Millisecond
)

// useSlot uses a slot that the caller has acquired for as long as there is work, and releases it.
func (w *Worker) useSlot(ctx context.Context) {
	defer w.wakeReconciler()
	suspect := w.work(ctx)
	w.slots.release(1)
	if suspect {
		w.tryAlone(ctx)
	}
}

// work holds run after run, and helps other workers in between. It stops early, returning true,
// at a run that has been in too many crashes to share the process.
func (w *Worker) work(ctx context.Context) (suspect bool) {
	for ctx.Err() == nil && !w.slots.wanted() {
		switch lease := w.claim(ctx); {
		case lease == nil:
			if !w.help(ctx) {
				return false
			}
		case lease.Crashes >= store.SuspectCrashes:
			return w.store.Release(ctx, lease) == nil
		default:
			w.newLeasedRun(lease).serve(ctx)
		}
	}
	return false
}

// tryAlone clears the worker and holds the most urgent run until its first commit. If the
// process dies now, no other run shares the blame.
func (w *Worker) tryAlone(ctx context.Context) {
	w.slots.clearing.Add(1)
	cleared := w.slots.acquire(ctx, w.config.Concurrency)
	w.slots.clearing.Add(-1)
	if !cleared {
		return
	}
	defer w.slots.release(w.config.Concurrency)
	if lease := w.claim(ctx); lease != nil {
		r := w.newLeasedRun(lease)
		r.untilFirstCommit = true
		r.serve(ctx)
	}
}

func (w *Worker) claim(ctx context.Context) *store.Lease {
	if !w.joined.Load() {
		return nil
	}
	lease, err := w.store.Claim(ctx, w.id.Load(), w.config.Lease)
	if err != nil {
		if ctx.Err() == nil {
			w.database.observe(err)
		}
		return nil
	}
	return lease
}

// help computes other workers' job groups for a period, and reports whether there were any.
func (w *Worker) help(ctx context.Context) (helped bool) {
	w.slots.helping.Add(1)
	defer w.slots.helping.Add(-1)
	for start := time.Now(); time.Since(start) < helpPeriod && !w.slots.wanted(); {
		group, err := w.store.ClaimJobGroup(ctx, w.id.Load())
		if err == nil && group != nil {
			helped, err = true, guard(func() error { return w.compute(ctx, group) })
		}
		switch {
		case err != nil: // the holder draws these jobs itself, and meets the error if it is the run's
			w.log.DebugContext(ctx, "cannot help", "error", err)
			return false
		case group == nil && (!helped || !sleep(ctx, jobGroupPoll)):
			return false
		}
	}
	return helped
}

func (w *Worker) compute(ctx context.Context, group *store.JobGroup) error {
	setup, err := w.setups.get(ctx, group.Input)
	if err != nil {
		return err
	}
	results := make([]engine.Result, len(group.Jobs))
	for i, job := range group.Jobs {
		if results[i], err = w.draw(ctx, setup, job); err != nil {
			return err
		}
	}
	w.counters.jobGroups.Add(1)
	return w.store.ReturnJobGroup(ctx, group, results)
}
