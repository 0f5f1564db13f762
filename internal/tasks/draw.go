package tasks

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"fairenum/internal/annealer"
	"fairenum/internal/engine"
)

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
