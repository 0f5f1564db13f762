package tasks

import (
	"context"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"fairenum/internal/engine"
	"fairenum/internal/engine/runner"
	"fairenum/internal/store"
)

const (
	// A shorter run is over before another worker could help.
	remoteAfter = 100 * time.Millisecond

	// A job group is long enough to outweigh its four round trips.
	jobGroupTime     = 50 * time.Millisecond
	jobGroupBytes    = 4 << 20
	jobGroupJobs     = 256
	jobGroupsPerSlot = 3 // one being drawn, one on its way back, and one to go on with

	exchangeInterval  = jobGroupTime / 2
	slotCountInterval = 250 * time.Millisecond

	prefetchBytes = 256 << 20
	prefetchJobs  = 4096
)

// distributor gets a run's jobs drawn by every slot that is free.
type distributor struct {
	worker     *Worker
	lease      *store.Lease
	prefetcher *prefetcher
	stopwatch  *stopwatch

	stop       context.CancelFunc
	goroutines sync.WaitGroup
	local      atomic.Int32 // helping slots of this worker
	remote     atomic.Int32 // free slots of the others

	// Running means over recent jobs.
	jobTime, jobBytes atomic.Int64
}

func (w *Worker) newDistributor(ctx context.Context, lease *store.Lease, setup *loadedSetup, watch *stopwatch) *distributor {
	ctx, stop := context.WithCancel(ctx)
	d := &distributor{worker: w, lease: lease, stopwatch: watch, stop: stop}
	d.prefetcher = newPrefetcher(ctx, func(ctx context.Context, job engine.Job) (engine.Result, error) {
		defer watch.start()()
		return w.draw(ctx, setup, job)
	})
	d.goroutines.Go(func() { d.exchange(ctx) })
	return d
}

func (d *distributor) close() {
	d.stop()
	d.goroutines.Wait()
}

// next returns the result of the run's next job.
func (d *distributor) next(run *runner.Run) (engine.Result, error) {
	d.addHelpers(run)
	d.prefetcher.plan(run.Job, d.depth())
	result, err := d.prefetcher.next()
	blend(&d.jobTime, int64(result.Elapsed))
	blend(&d.jobBytes, int64(result.Bytes()))
	return result, err
}

func blend(mean *atomic.Int64, value int64) { mean.Store((3*mean.Load() + value + 3) / 4) }

func (d *distributor) addHelpers(run *runner.Run) {
	slots := d.worker.slots
	for int(slots.used.Load()) < d.worker.config.Concurrency {
		if _, more := run.Job(1 + int(d.local.Load())); !more || !slots.tryAcquire(1) {
			return
		}
		d.local.Add(1)
		slots.helping.Add(1)
		d.goroutines.Go(func() {
			d.prefetcher.assist(slots.wanted)
			d.local.Add(-1)
			slots.helping.Add(-1)
			slots.release(1)
		})
	}
}

// jobGroupSize returns the number of jobs in a group.
func (d *distributor) jobGroupSize() int {
	return int(max(1, min(int64(jobGroupTime)/max(d.jobTime.Load(), 1), jobGroupBytes/max(d.jobBytes.Load(), 1), jobGroupJobs)))
}

// depth returns how many jobs keep every slot busy while the first is awaited.
func (d *distributor) depth() int {
	local, remote := int(d.local.Load()), int(d.remote.Load())
	depth := 1 + local*(3+d.jobGroupSize()/8)
	if remote > 0 {
		depth = (1 + local + remote) * d.jobGroupSize() * (jobGroupsPerSlot + 2)
	}
	return max(1+local, min(depth, prefetchJobs, int(prefetchBytes/max(d.jobBytes.Load(), 1))))
}

// exchange sends job groups to, and takes their results from, other workers. Errors only cost it their help.
func (d *distributor) exchange(ctx context.Context) {
	out := map[int64][]*entry{}
	var counted time.Time
	for pause := remoteAfter; sleep(ctx, pause); {
		d.prefetcher.wakeHelpers()
		// A run that may have killed a worker is kept from the others.
		if time.Since(counted) >= slotCountInterval && d.lease.Crashes == 0 {
			slots, _ := d.worker.store.FreeSlots(ctx, d.lease.RunID)
			d.remote.Store(int32(slots))
			counted = time.Now()
		}
		pause = slotCountInterval
		if d.remote.Load() > 0 || len(out) > 0 {
			pause = exchangeInterval
			d.collect(ctx, out)
			d.post(ctx, out)
		}
	}
}

func (d *distributor) collect(ctx context.Context, out map[int64][]*entry) {
	if len(out) == 0 {
		return
	}
	maps.DeleteFunc(out, func(_ int64, group []*entry) bool { return !d.prefetcher.wants(group) })
	returned, _ := d.worker.store.CollectJobGroups(ctx, d.lease, slices.Collect(maps.Keys(out)))
	for id, results := range returned {
		for i := range results {
			d.stopwatch.add(results[i].Elapsed)
		}
		d.prefetcher.deliver(out[id], results)
		delete(out, id)
	}
}

func (d *distributor) post(ctx context.Context, out map[int64][]*entry) {
	for len(out) < jobGroupsPerSlot*int(d.remote.Load()) {
		size := d.jobGroupSize()
		group := d.prefetcher.post(size*(1+int(d.local.Load())), size)
		if group == nil {
			return
		}
		jobs := make([]engine.Job, len(group))
		for i, e := range group {
			jobs[i] = e.job
		}
		id, err := d.worker.store.PostJobGroup(ctx, d.lease, jobs, len(out) == 0)
		if err != nil {
			d.prefetcher.deliver(group, nil)
			return
		}
		out[id] = group
	}
}
