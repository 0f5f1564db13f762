package tasks

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"fairenum/internal/engine"
)

// drawFunc computes a job, and stops early when ctx ends.
type drawFunc func(context.Context, engine.Job) (engine.Result, error)

// prefetcher holds a run's next job and the guesses at those after it, in order. The holder plans it
// and takes results from its front, while helpers here and elsewhere fill it in any order.
type prefetcher struct {
	ctx  context.Context
	draw drawFunc

	mutex   sync.Mutex
	changed sync.Cond
	entries []*entry
}

type entry struct {
	job     engine.Job
	stop    context.CancelFunc // set once this process draws it
	posted  bool               // it is in a job group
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

// newPrefetcher returns a prefetcher that works until ctx ends.
func newPrefetcher(ctx context.Context, draw drawFunc) *prefetcher {
	p := &prefetcher{ctx: ctx, draw: draw}
	p.changed.L = &p.mutex
	context.AfterFunc(ctx, func() {
		p.mutex.Lock()
		defer p.mutex.Unlock()
		p.changed.Broadcast()
	})
	return p
}

// plan extends the prefetcher to depth jobs, or as far as guess goes. A wrong guess is replaced
// when it reaches the front, along with any wrong ones behind it.
func (p *prefetcher) plan(guess func(ahead int) (engine.Job, bool), depth int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if next, _ := guess(0); len(p.entries) > 0 && p.entries[0].job != next {
		p.revise(guess)
	}
	for len(p.entries) < depth {
		job, ok := guess(len(p.entries))
		if !ok {
			break
		}
		p.entries = append(p.entries, &entry{job: job})
	}
	p.changed.Broadcast()
}

// revise makes all guesses again. A job that is still among them keeps its result, wherever it has moved.
func (p *prefetcher) revise(guess func(ahead int) (engine.Job, bool)) {
	before, first := p.entries, map[engine.Job]*entry{}
	for _, e := range slices.Backward(before) {
		first[e.job] = e
	}
	p.entries = nil
	kept := map[*entry]bool{}
	for ahead := range before {
		job, ok := guess(ahead)
		if !ok {
			break
		}
		e := cmp.Or(first[job], &entry{job: job})
		p.entries, kept[e] = append(p.entries, e), true
	}
	for _, e := range before {
		if !kept[e] {
			e.settle(engine.Result{}, nil)
		}
	}
}

// next removes the first job and returns its result, drawing jobs until it is there. With nothing
// free to draw it repeats posted jobs, so that a slow or dead worker holds nobody up.
func (p *prefetcher) next() (engine.Result, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	first := p.entries[0]
	for !first.settled {
		if err := p.ctx.Err(); err != nil {
			return engine.Result{}, err
		}
		if !p.drawFirst((*entry).free) && !p.drawFirst((*entry).undrawn) {
			p.changed.Wait()
		}
	}
	p.entries[0], p.entries = nil, p.entries[1:]
	return first.result, first.err
}

// assist draws free jobs until the prefetcher ends or leave says so. It asks leave whenever the prefetcher changes.
func (p *prefetcher) assist(leave func() bool) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for p.ctx.Err() == nil && !leave() {
		if !p.drawFirst((*entry).free) {
			p.changed.Wait()
		}
	}
}

// wakeHelpers makes waiting helpers ask again whether they should leave.
func (p *prefetcher) wakeHelpers() { p.changed.Broadcast() }

// drawFirst draws the first entry that fits, if any. It needs the mutex, and lets go of it meanwhile.
func (p *prefetcher) drawFirst(fits func(*entry) bool) bool {
	at := slices.IndexFunc(p.entries, fits)
	if at < 0 {
		return false
	}
	e := p.entries[at]
	ctx, stop := context.WithCancel(p.ctx)
	defer stop()
	e.stop = stop
	p.mutex.Unlock()
	result, err := p.draw(ctx, e.job)
	p.mutex.Lock()
	e.settle(result, err)
	p.changed.Broadcast()
	return true
}

// post sets aside exactly count free jobs for a job group, or none. It leaves the first few
// entries to this process, which would otherwise wait for them.
func (p *prefetcher) post(leave, count int) []*entry {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	var group []*entry
	for _, e := range p.entries[min(leave, len(p.entries)):] {
		if e.free() && len(group) < count {
			group = append(group, e)
		}
	}
	if len(group) < count {
		return nil
	}
	for _, e := range group {
		e.posted = true
	}
	return group
}

// deliver settles a job group's entries with the results that are for their very jobs.
func (p *prefetcher) deliver(group []*entry, results []engine.Result) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for i, e := range group {
		e.posted = false
		if i < len(results) && results[i].Job == e.job {
			e.settle(results[i], nil)
		}
	}
	p.changed.Broadcast()
}

// wants reports whether any job of a group still lacks a result.
func (p *prefetcher) wants(group []*entry) bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return slices.ContainsFunc(group, func(e *entry) bool { return !e.settled })
}
