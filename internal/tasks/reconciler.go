package tasks

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/hibiken/asynq"

	"fairenum/internal/engine"
	"fairenum/internal/store"
)

const (
	reconcileInterval = 500 * time.Millisecond
	reconcileGap      = 5 * time.Millisecond // between rounds, however often it is woken
	roundTimeout      = 10 * time.Second

	// unservedPatience gives a worker that is being started at the same time a chance to join.
	unservedPatience = 2 * time.Second
)

// reconciler makes Redis, and the worker's slots, follow what Postgres says is due.
type reconciler struct {
	*Worker
	queue *queue

	tidied        time.Time
	waitingRun    int64 // the most urgent run that found no free slot
	waitingSince  time.Time
	unserved      string // as last described
	unservedSince time.Time
}

// run returns nil when ctx ends, errDrained, or an error that names runs which nobody can drain.
func (r *reconciler) run(ctx context.Context) error {
	ticker := time.NewTicker(reconcileInterval)
	defer ticker.Stop()
	// The first tasks go in before the server starts, so that its first poll finds them.
	r.round(ctx)
	err := r.queue.serve(ctx, r.Worker, func(task context.Context, t *asynq.Task) error {
		defer r.delivery.received()()
		r.log.DebugContext(ctx, "task received", "run", string(t.Payload()))
		if r.slots.acquire(task, 1) {
			r.useSlot(ctx) // not the task's context: a run's lease does not depend on Redis
		}
		return nil
	})
	for err == nil {
		if err = r.reviewWaiting(ctx); err != nil {
			break
		}
		select {
		case <-ctx.Done():
			return nil
		case <-ticker.C:
		case <-r.wake:
		}
		r.round(ctx)
		sleep(ctx, reconcileGap)
	}
	return err
}

func (r *reconciler) round(ctx context.Context) {
	if !r.joined.Load() {
		return
	}
	timely, cancel := context.WithTimeout(ctx, roundTimeout)
	defer cancel()
	tidyErr := r.tidy(timely)
	wanted, err := r.findWork(timely)
	if err = errors.Join(tidyErr, err); err != nil && ctx.Err() == nil {
		r.database.observe(err)
	}
	if len(wanted) == 0 {
		r.delivery.observe(false)
		return
	}
	if err = r.queue.enqueue(ctx, wanted); ctx.Err() != nil {
		return
	}
	r.dispatch.observe(err)
	r.delivery.observe(err == nil)
	if err != nil || r.delivery.isStalled() {
		for range wanted {
			go r.useSlotWithoutTask(ctx)
		}
	}
}

// useSlotWithoutTask keeps the work going while Redis is away, or delivers nothing.
func (r *reconciler) useSlotWithoutTask(ctx context.Context) {
	waiting, cancel := context.WithTimeout(ctx, reconcileInterval)
	defer cancel()
	if r.slots.acquire(waiting, 1) {
		r.useSlot(ctx)
	}
}

func (r *reconciler) tidy(ctx context.Context) error {
	if time.Since(r.tidied) < reconcileInterval/2 {
		return nil
	}
	r.tidied = time.Now()
	r.setups.expire()
	r.paused.expire()
	recovered, err := r.store.Recover(ctx)
	if len(recovered) > 0 {
		r.counters.recovered.Add(int64(len(recovered)))
		r.log.WarnContext(ctx, "recovered runs from a lost worker", "runs", recovered)
	}
	return errors.Join(err, r.store.Tidy(ctx))
}

// findWork returns a run for each slot that has nothing better to do.
func (r *reconciler) findWork(ctx context.Context) ([]store.Need, error) {
	free := r.config.Concurrency - len(r.leased.tokens())
	due, err := r.store.Due(ctx, r.id.Load(), max(free, 1))
	switch idle := r.config.Concurrency - int(r.slots.used.Load()); {
	case err != nil:
		return nil, err
	case len(due) > 0 && free <= 0:
		return nil, r.makeWayFor(ctx, due[0].RunID)
	case len(due) == 0 && idle > 0:
		return r.store.HelpWanted(ctx, r.id.Load(), idle)
	}
	return due, nil
}

// makeWayFor pauses a less urgent run, once it is clear that no free slot anywhere takes this one.
func (r *reconciler) makeWayFor(ctx context.Context, runID int64) error {
	if runID != r.waitingRun {
		r.waitingRun, r.waitingSince = runID, time.Now()
	}
	if time.Since(r.waitingSince) < reconcileInterval/2 {
		return nil
	}
	token, err := r.store.Displaced(ctx, runID)
	r.leased.with(token, (*leasedRun).displace)
	return err
}

// reviewWaiting tells of runs that no worker can take, and ends a drain. It acts only while the worker is idle.
func (r *reconciler) reviewWaiting(ctx context.Context) error {
	if len(r.config.RunIDs) > 0 || r.slots.used.Load() > 0 || !r.joined.Load() {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, roundTimeout)
	defer cancel()
	busy, busyErr := r.store.Busy(ctx)
	unserved, err := r.store.Unserved(ctx)
	if known := busyErr == nil && err == nil; !known { // the next round reports the outage
		return nil
	}
	if text := describeUnserved(unserved); text != r.unserved {
		r.unserved, r.unservedSince = text, time.Now()
		if text != "" {
			r.log.WarnContext(ctx, "runs are waiting for another worker", "runs", len(unserved), "reason", text)
		}
	}
	switch {
	case !r.config.Drain || busy:
		return nil
	case len(unserved) == 0:
		return errDrained
	case time.Since(r.unservedSince) > unservedPatience:
		return fmt.Errorf("cannot drain the queue, which holds %d more: %s", len(unserved), r.unserved)
	}
	return nil
}

func describeUnserved(runs []store.Need) string {
	switch {
	case len(runs) == 0:
		return ""
	case runs[0].SamplerVersion > engine.Version:
		return fmt.Sprintf("run %d needs version %d of the engine and this program has %d; upgrade it", runs[0].RunID, runs[0].SamplerVersion, engine.Version)
	}
	return fmt.Sprintf("run %d needs the sampler %[2]s, which no live worker offers; start one with --external %[2]s=COMMAND, "+
		"or cancel the run", runs[0].RunID, runs[0].ExternalSampler)
}
