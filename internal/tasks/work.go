package tasks

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"fairenum/internal/annealer"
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
			w.hold(ctx, lease, false)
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
		w.hold(ctx, lease, true)
	}
}

func (w *Worker) claim(ctx context.Context) *store.Lease {
	if !w.joined.Load() {
		return nil
	}
	lease, err := w.store.Claim(ctx, w.id.Load(), w.config.Lease)
	if err != nil && ctx.Err() == nil {
		w.database.observe(err)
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

// draw computes one job.
func (w *Worker) draw(ctx context.Context, setup *loadedSetup, job engine.Job) (result engine.Result, err error) {
	err = guard(func() (err error) {
		if job.External() {
			result, err = w.drawOutside(ctx, setup, job)
		} else {
			result, err = setup.Draw(ctx, job)
		}
		return err
	})
	w.counters.samplerTime.Add(int64(result.Elapsed))
	return result, err
}

func (w *Worker) drawOutside(ctx context.Context, setup *loadedSetup, job engine.Job) (engine.Result, error) {
	sampler, offered := w.samplers[string(job.Sampler.Method)]
	if !offered {
		return engine.Result{}, fmt.Errorf("this worker does not offer the sampler %q", job.Sampler.Method)
	}
	start := time.Now()
	states, err := sampler.Draw(ctx, setup.model, job.Reads, job.Seed)
	if err != nil {
		return engine.Result{}, err
	}
	elapsed := time.Since(start)
	return engine.Result{Job: job, Reads: annealer.Evaluate(setup.model, states), Elapsed: elapsed}, nil
}

// guard turns a panic into an error, so that one run cannot take the others down.
func guard(step func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	return step()
}
