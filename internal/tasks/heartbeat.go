package tasks

import (
	"context"
	"errors"
	"maps"
	"os"
	"slices"
	"sync"
	"time"

	"fairenum/internal/annealer"
	"fairenum/internal/engine"
	"fairenum/internal/store"
)

const (
	beatsPerLease = 10
	rejoinDelay   = 200 * time.Millisecond
)

func (w *Worker) join(ctx context.Context) (*store.Session, error) {
	ctx, cancel := context.WithTimeout(ctx, DefaultLease)
	defer cancel()
	host, _ := os.Hostname() // only for display
	session, err := w.store.Join(ctx, store.WorkerInfo{
		ID: w.id.Load(), Host: host, PID: os.Getpid(), Version: w.config.Version, Kernel: annealer.Kernel(),
		SamplerVersion: engine.Version, ExternalSamplers: w.samplerNames(), RunIDs: w.config.RunIDs,
		Slots: w.config.Concurrency, Lease: w.config.Lease,
	})
	if err == nil {
		w.setups.clear() // the database may be a restored one, where the same ids name other models
		w.id.Store(session.WorkerID)
		w.database.observe(nil)
		w.joined.Store(true)
	}
	return session, err
}

func (w *Worker) samplerNames() []string { return slices.Sorted(maps.Keys(w.samplers)) }

// keepAlive renews the worker's leases until ctx ends, joining again after each outage.
// It returns an error only if the schema has moved past this program.
func (w *Worker) keepAlive(ctx context.Context, session *store.Session) error {
	for {
		err := w.beat(ctx, session)
		w.joined.Store(false)
		session.Close()
		for ; err != nil; session, err = w.join(ctx) {
			if w.leaving.Load() {
				return nil
			}
			if errors.Is(err, store.ErrSchemaNewer) || ctx.Err() != nil {
				return ignoreStop(ctx, err)
			}
			w.database.observe(err)
			sleep(ctx, rejoinDelay)
		}
		w.wakeReconciler()
	}
}

// beat returns the error that ends a session.
func (w *Worker) beat(ctx context.Context, session *store.Session) error {
	for ctx.Err() == nil {
		pause, endPause := context.WithTimeout(ctx, min(w.config.Lease/beatsPerLease, time.Second))
		err := session.Listen(pause, w.wakeReconciler)
		endPause()
		if err != nil {
			return err
		}
		timely, cancel := context.WithTimeout(ctx, w.config.Lease)
		lost, err := session.Heartbeat(timely, w.leased.tokens(), int(w.slots.helping.Load()))
		cancel()
		if err != nil {
			return err
		}
		w.database.observe(nil)
		for _, token := range lost {
			w.leased.with(token, (*leasedRun).abandon)
		}
	}
	return ctx.Err()
}

// leasedRunSet is the runs that a worker holds, by lease token.
type leasedRunSet struct {
	mutex sync.Mutex
	runs  map[int64]*leasedRun
}

func (s *leasedRunSet) add(r *leasedRun) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.runs[r.lease.Token] = r
}

func (s *leasedRunSet) remove(r *leasedRun) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	delete(s.runs, r.lease.Token)
}

func (s *leasedRunSet) tokens() []int64 {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return slices.Collect(maps.Keys(s.runs))
}

// with calls act on the run with this token, if there is one.
func (s *leasedRunSet) with(token int64, act func(*leasedRun)) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if r, found := s.runs[token]; found {
		act(r)
	}
}
