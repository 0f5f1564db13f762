package tasks

import (
	"context"
	"errors"
	"sync"
	"time"
)

const (
	// A budget of time ends a run between two jobs. A step that would carry it past this margin is cut off.
	budgetMarginShare = 0.03
	budgetMargin      = 300 * time.Millisecond
	budgetPoll        = 25 * time.Millisecond
)

var errOutOfTime = errors.New("the run's budget of time is spent")

// stopwatch sums the time that goroutines spend on one run, also while they are at it. Its zero value is ready.
type stopwatch struct {
	mutex   sync.Mutex
	running int
	updated time.Time
	total   time.Duration
	taken   time.Duration
}

// update changes the number of goroutines at work, adds time from elsewhere, and returns the total.
func (s *stopwatch) update(started int, elsewhere time.Duration) time.Duration {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	now := time.Now()
	s.total += elsewhere + time.Duration(s.running)*now.Sub(s.updated)
	s.running, s.updated = s.running+started, now
	return s.total
}

// start counts the calling goroutine's time until stop is called.
func (s *stopwatch) start() (stop func()) {
	s.update(1, 0)
	return func() { s.update(-1, 0) }
}

// add counts time that another worker has spent.
func (s *stopwatch) add(spent time.Duration) { s.update(0, spent) }

// take returns the time since it was last called. Only one goroutine may call it.
func (s *stopwatch) take() time.Duration {
	before := s.taken
	s.taken = s.update(0, 0)
	return s.taken - before
}

// limit returns a context that ends with errOutOfTime once the total is well past secondsLeft of a budget.
func (s *stopwatch) limit(ctx context.Context, secondsLeft, budget float64) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	var watching sync.WaitGroup
	watching.Go(func() {
		for sleep(ctx, budgetPoll) {
			if (s.update(0, 0) - budgetMargin).Seconds() > secondsLeft+budgetMarginShare*budget {
				cancel(errOutOfTime)
			}
		}
	})
	return ctx, func() {
		cancel(nil)
		watching.Wait()
	}
}
