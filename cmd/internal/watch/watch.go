// Package watch follows runs to their end, whichever workers have them.
package watch

import (
	"context"
	"slices"
	"sync"
	"time"

	"fairenum/internal/engine"
	"fairenum/internal/store"
)

const (
	pollInterval = 200 * time.Millisecond

	// restFactor is how many times as long as a poll took the watcher rests, so that following a
	// large batch takes little from working on it.
	restFactor  = 10
	longestRest = time.Second

	// patience is how long runs may lie with no worker that could take them before that is news.
	patience = 3 * time.Second

	shownRuns = 4
)

// Snapshot is where the followed runs stand.
type Snapshot struct {
	store.RunCounts
	Active      []store.RunLine // a few that are running, or the only run
	Elapsed     time.Duration
	SecondsLeft *float64 // for all of them, if there is an estimate

	// Ended is the runs that have ended since the last snapshot. Each waits for those with lower ids.
	Ended []store.RunSummary

	// Unserved is set once nothing has moved for a while, and no live worker can take any run that is left.
	Unserved []store.Need

	// Outage is why the database does not answer. The rest of the snapshot is then empty.
	Outage error
}

// Follow reports on one or more runs until all have ended, ctx ends or report fails. It waits out an outage.
func Follow(ctx context.Context, s *store.Store, ids []int64, report func(Snapshot) error) error {
	var listener sync.WaitGroup
	defer listener.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	ended := make(chan struct{}, 1)
	listener.Go(func() {
		s.WatchEnds(ctx, func() {
			select {
			case ended <- struct{}{}:
			default:
			}
		})
	})

	w := watcher{store: s, ids: slices.Compact(slices.Sorted(slices.Values(ids))), start: time.Now(), moved: time.Now()}
	for {
		began := time.Now()
		now, err := w.poll(ctx)
		rest := min(restFactor*time.Since(began), longestRest)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err != nil && !store.Outage(err):
			return err
		case err != nil:
			now = Snapshot{Outage: err}
		}
		if err := report(now); err != nil || w.reported == len(w.ids) {
			return err
		}
		if len(w.ids) > 1 {
			pause(ctx, rest, nil)
		}
		pause(ctx, pollInterval, ended)
	}
}

func pause(ctx context.Context, length time.Duration, wake <-chan struct{}) {
	select {
	case <-ctx.Done():
	case <-wake:
	case <-time.After(length):
	}
}

type watcher struct {
	store    *store.Store
	ids      []int64 // ascending
	reported int     // how many of them were in a snapshot's Ended, or have been deleted

	start          time.Time
	moved          time.Time // when a run was last seen running
	mostUnfinished int64
}

func (w *watcher) poll(ctx context.Context) (now Snapshot, err error) {
	filter := store.RunFilter{RunIDs: w.ids}
	if now.RunCounts, err = w.store.RunCounts(ctx, filter); err != nil {
		return now, err
	}
	if now.Unfinished() > 0 {
		if len(w.ids) > 1 {
			filter.Statuses, filter.Latest = []string{string(store.Running)}, shownRuns
		}
		if now.Active, err = w.store.RunLines(ctx, filter); err != nil {
			return now, err
		}
		if now.Unserved, err = w.unserved(ctx, now.RunCounts); err != nil {
			return now, err
		}
	}
	now.Elapsed = time.Since(w.start)
	now.SecondsLeft = w.secondsLeft(now)
	now.Ended, err = w.newlyEnded(ctx, now.FirstUnfinished)
	return now, err
}

func (w *watcher) newlyEnded(ctx context.Context, firstUnfinished int64) ([]store.RunSummary, error) {
	end := len(w.ids)
	if firstUnfinished > 0 {
		end, _ = slices.BinarySearch(w.ids, firstUnfinished)
	}
	if end <= w.reported {
		return nil, nil
	}
	runs, err := w.store.Runs(ctx, store.RunFilter{RunIDs: w.ids[w.reported:end]})
	if err != nil {
		return nil, err
	}
	if reopened := slices.IndexFunc(runs, func(r store.RunSummary) bool { return !r.Status.Ended() }); reopened >= 0 {
		end, _ = slices.BinarySearch(w.ids, runs[reopened].ID)
		runs = runs[:reopened]
	}
	w.reported = end
	return runs, nil
}

func (w *watcher) unserved(ctx context.Context, counts store.RunCounts) ([]store.Need, error) {
	if counts.Running > 0 {
		w.moved = time.Now()
	}
	if time.Since(w.moved) < patience {
		return nil, nil
	}
	unserved, err := Unserved(ctx, w.store, w.ids)
	if int64(len(unserved)) < counts.Queued {
		return nil, err
	}
	return unserved, err
}

// Unserved returns those of the runs that are queued and that no live worker can take.
func Unserved(ctx context.Context, s *store.Store, ids []int64) ([]store.Need, error) {
	ids = slices.Sorted(slices.Values(ids))
	unserved, err := s.Unserved(ctx)
	return slices.DeleteFunc(unserved, func(need store.Need) bool {
		_, ours := slices.BinarySearch(ids, need.RunID)
		return !ours
	}), err
}

// Ordinary reports whether any worker of this release meets the need.
func Ordinary(need store.Need) bool {
	return need.ExternalSampler == "" && need.SamplerVersion <= engine.Version
}

// secondsLeft assumes that runs go on ending at the rate seen so far, but no sooner than the slowest in sight.
func (w *watcher) secondsLeft(now Snapshot) *float64 {
	w.mostUnfinished = max(w.mostUnfinished, now.Unfinished())
	var left float64
	if ended := w.mostUnfinished - now.Unfinished(); ended > 0 {
		left = now.Elapsed.Seconds() * float64(now.Queued) / float64(ended)
	} else if now.Queued > 0 {
		return nil
	}
	for _, run := range now.Active {
		if run.SecondsLeft != nil {
			left = max(left, *run.SecondsLeft)
		}
	}
	if left == 0 {
		return nil
	}
	return &left
}
