package tasks

import (
	"context"
	"slices"
	"sync"

	"fairenum/internal/engine"
)

// drawFunc computes a job, and stops early when ctx ends.
type drawFunc func(context.Context, engine.Job) (engine.Result, error)

// window holds a run's next job and the guesses at those after it, in order. The holder plans it
// and takes results from its front, while helpers here and elsewhere fill it in any order.
type window struct {
	ctx  context.Context
	draw drawFunc

	mutex   sync.Mutex
	changed sync.Cond
	entries []*entry
}

type entry struct {
	job     engine.Job
	stop    context.CancelFunc // set once this process draws it
	posted  bool               // it is in a parcel
	settled bool               // it has a result or an error, or is no longer wanted
	result  engine.Result
	err     error
}

func (e *entry) undrawn() bool { return !e.settled && e.stop == nil }

func (e *entry) free() bool { return e.undrawn() && !e.posted }

// settle keeps the first answer and stops any other attempt.
func (e *entry) settle(result engine.Result, err error) {
	if !e.settled {
		e.settled, e.result, e.err = true, result, err
	}
	if e.stop != nil {
		e.stop()
	}
}

// newWindow returns a window that works until ctx ends.
func newWindow(ctx context.Context, draw drawFunc) *window {
	w := &window{ctx: ctx, draw: draw}
	w.changed.L = &w.mutex
	context.AfterFunc(ctx, func() {
		w.mutex.Lock()
		defer w.mutex.Unlock()
		w.changed.Broadcast()
	})
	return w
}

// plan extends the window to depth jobs, or as far as guess goes. A wrong guess is replaced
// when it reaches the front, along with any wrong ones behind it.
func (w *window) plan(guess func(ahead int) (engine.Job, bool), depth int) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if next, _ := guess(0); len(w.entries) > 0 && w.entries[0].job != next {
		w.revise(guess)
	}
	for len(w.entries) < depth {
		job, ok := guess(len(w.entries))
		if !ok {
			break
		}
		w.entries = append(w.entries, &entry{job: job})
	}
	w.changed.Broadcast()
}

func (w *window) revise(guess func(ahead int) (engine.Job, bool)) {
	kept := len(w.entries)
	for ahead, e := range w.entries {
		job, ok := guess(ahead)
		if !ok {
			kept = min(kept, ahead)
		}
		if ahead >= kept || job != e.job {
			e.settle(engine.Result{}, nil)
			w.entries[ahead] = &entry{job: job}
		}
	}
	w.entries = slices.Delete(w.entries, kept, len(w.entries))
}

// next removes the first job and returns its result, drawing jobs until it is there. With nothing
// free to draw it repeats posted jobs, so that a slow or dead worker holds nobody up.
func (w *window) next() (engine.Result, error) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	first := w.entries[0]
	for !first.settled {
		if err := w.ctx.Err(); err != nil {
			return engine.Result{}, err
		}
		if !w.drawFirst((*entry).free) && !w.drawFirst((*entry).undrawn) {
			w.changed.Wait()
		}
	}
	w.entries[0], w.entries = nil, w.entries[1:]
	return first.result, first.err
}

// assist draws free jobs until the window ends or leave says so. It asks leave whenever the window changes.
func (w *window) assist(leave func() bool) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	for w.ctx.Err() == nil && !leave() {
		if !w.drawFirst((*entry).free) {
			w.changed.Wait()
		}
	}
}

// nudge makes waiting helpers ask again whether they should leave.
func (w *window) nudge() { w.changed.Broadcast() }

// drawFirst draws the first entry that fits, if any. It needs the mutex, and lets go of it meanwhile.
func (w *window) drawFirst(fits func(*entry) bool) bool {
	at := slices.IndexFunc(w.entries, fits)
	if at < 0 {
		return false
	}
	e := w.entries[at]
	ctx, stop := context.WithCancel(w.ctx)
	defer stop()
	e.stop = stop
	w.mutex.Unlock()
	result, err := w.draw(ctx, e.job)
	w.mutex.Lock()
	e.settle(result, err)
	w.changed.Broadcast()
	return true
}

// post sets aside exactly count free jobs for a parcel, or none. It leaves the first few
// entries to this process, which would otherwise wait for them.
func (w *window) post(leave, count int) []*entry {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	var parcel []*entry
	for _, e := range w.entries[min(leave, len(w.entries)):] {
		if e.free() && len(parcel) < count {
			parcel = append(parcel, e)
		}
	}
	if len(parcel) < count {
		return nil
	}
	for _, e := range parcel {
		e.posted = true
	}
	return parcel
}

// deliver settles a parcel's entries with the results that are for their very jobs.
func (w *window) deliver(parcel []*entry, results []engine.Result) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	for i, e := range parcel {
		if e.posted = false; i < len(results) && results[i].Job == e.job {
			e.settle(results[i], nil)
		}
	}
	w.changed.Broadcast()
}

// wants reports whether any job of a parcel still lacks a result.
func (w *window) wants(parcel []*entry) bool {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	return slices.ContainsFunc(parcel, func(e *entry) bool { return !e.settled })
}
