package tasks

import (
	"context"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"fairenum/internal/engine"
	"fairenum/internal/store"
)

const (
	// A shorter run is over before another worker could help.
	remoteAfter = 100 * time.Millisecond

	// A parcel is long enough to outweigh its four round trips.
	parcelTime     = 50 * time.Millisecond
	parcelBytes    = 4 << 20
	parcelJobs     = 256
	parcelsPerSlot = 3 // one being drawn, one on its way back, and one to go on with

	courierInterval = parcelTime / 2
	censusInterval  = 250 * time.Millisecond

	windowBytes = 256 << 20
	windowJobs  = 4096
)

// crew gets a run's jobs drawn by every slot that is free.
type crew struct {
	worker *Worker
	lease  *store.Lease
	window *window

	stop    context.CancelFunc
	members sync.WaitGroup
	local   atomic.Int32 // helping slots of this worker
	remote  atomic.Int32 // free slots of the others

	// Running means over recent jobs.
	jobTime, jobBytes atomic.Int64
}

func (w *Worker) newCrew(ctx context.Context, lease *store.Lease, source *source) *crew {
	ctx, stop := context.WithCancel(ctx)
	c := &crew{worker: w, lease: lease, stop: stop}
	c.window = newWindow(ctx, func(ctx context.Context, job engine.Job) (engine.Result, error) { return w.draw(ctx, source, job) })
	c.members.Go(func() { c.courier(ctx) })
	return c
}

func (c *crew) dismiss() {
	c.stop()
	c.members.Wait()
}

// next returns the result of the run's next job.
func (c *crew) next(run *engine.Run) (engine.Result, error) {
	c.recruit(run)
	c.window.plan(run.Job, c.depth())
	result, err := c.window.next()
	blend(&c.jobTime, int64(result.Elapsed))
	blend(&c.jobBytes, int64(len(result.Reads.States)+4*len(result.Reads.EnergyPlaces)))
	return result, err
}

func blend(mean *atomic.Int64, value int64) { mean.Store((3*mean.Load() + value + 3) / 4) }

func (c *crew) recruit(run *engine.Run) {
	slots := c.worker.slots
	for int(slots.used.Load()) < c.worker.config.Concurrency {
		if _, more := run.Job(1 + int(c.local.Load())); !more || !slots.tryAcquire(1) {
			return
		}
		c.local.Add(1)
		slots.helping.Add(1)
		c.members.Go(func() {
			c.window.assist(slots.wanted)
			c.local.Add(-1)
			slots.helping.Add(-1)
			slots.release(1)
		})
	}
}

// parcelSize returns the number of jobs in a parcel.
func (c *crew) parcelSize() int {
	return int(max(1, min(int64(parcelTime)/max(c.jobTime.Load(), 1), parcelBytes/max(c.jobBytes.Load(), 1), parcelJobs)))
}

// depth returns how many jobs keep every slot busy while the first is awaited.
func (c *crew) depth() int {
	local, remote := int(c.local.Load()), int(c.remote.Load())
	depth := 1 + local*(3+c.parcelSize()/8)
	if remote > 0 {
		depth = (1 + local + remote) * c.parcelSize() * (parcelsPerSlot + 2)
	}
	return max(1+local, min(depth, windowJobs, int(windowBytes/max(c.jobBytes.Load(), 1))))
}

// courier carries parcels to and from other workers. Errors only cost it their help.
func (c *crew) courier(ctx context.Context) {
	out := map[int64][]*entry{}
	var counted time.Time
	for pause := remoteAfter; sleep(ctx, pause); {
		c.window.nudge()
		// A run that may have killed a worker is kept from the others.
		if time.Since(counted) >= censusInterval && c.lease.Crashes == 0 {
			slots, _ := c.worker.store.FreeSlots(ctx, c.lease.RunID)
			c.remote.Store(int32(slots))
			counted = time.Now()
		}
		if pause = censusInterval; c.remote.Load() > 0 || len(out) > 0 {
			pause = courierInterval
			c.collect(ctx, out)
			c.post(ctx, out)
		}
	}
}

func (c *crew) collect(ctx context.Context, out map[int64][]*entry) {
	if len(out) == 0 {
		return
	}
	maps.DeleteFunc(out, func(_ int64, parcel []*entry) bool { return !c.window.wants(parcel) })
	returned, _ := c.worker.store.CollectParcels(ctx, c.lease, slices.Collect(maps.Keys(out)))
	for id, results := range returned {
		c.window.deliver(out[id], results)
		delete(out, id)
	}
}

func (c *crew) post(ctx context.Context, out map[int64][]*entry) {
	for len(out) < parcelsPerSlot*int(c.remote.Load()) {
		size := c.parcelSize()
		parcel := c.window.post(size*(1+int(c.local.Load())), size)
		if parcel == nil {
			return
		}
		jobs := make([]engine.Job, len(parcel))
		for i, e := range parcel {
			jobs[i] = e.job
		}
		id, err := c.worker.store.PostParcel(ctx, c.lease, jobs, len(out) == 0)
		if err != nil {
			c.window.deliver(parcel, nil)
			return
		}
		out[id] = parcel
	}
}
