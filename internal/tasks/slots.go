package tasks

import (
	"context"
	"sync/atomic"

	"golang.org/x/sync/semaphore"
)

// slots bounds how many goroutines sample at once. asynq's own bound does not do, because
// it lets a handler run on after its task has timed out or Redis has gone.
type slots struct {
	semaphore *semaphore.Weighted
	used      atomic.Int32
	helping   atomic.Int32 // of the used ones, those that draw for another slot's run
	waiting   atomic.Int32 // callers of acquire, for whom helpers make way
	clearing  atomic.Int32 // of those, the ones that want every slot, for whom holders make way too
}

func newSlots(count int) *slots { return &slots{semaphore: semaphore.NewWeighted(int64(count))} }

// acquire waits for count slots, and reports whether it got them before ctx ended.
func (s *slots) acquire(ctx context.Context, count int) bool {
	if s.tryAcquire(count) {
		return true
	}
	s.waiting.Add(1)
	defer s.waiting.Add(-1)
	if s.semaphore.Acquire(ctx, int64(count)) != nil {
		return false
	}
	s.used.Add(int32(count))
	return true
}

func (s *slots) tryAcquire(count int) bool {
	if !s.semaphore.TryAcquire(int64(count)) {
		return false
	}
	s.used.Add(int32(count))
	return true
}

func (s *slots) release(count int) {
	s.used.Add(-int32(count))
	s.semaphore.Release(int64(count))
}

// wanted reports whether someone is waiting for a slot.
func (s *slots) wanted() bool { return s.waiting.Load() > 0 }
