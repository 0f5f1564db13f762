// Package tasks runs the engine durably on any number of workers.
//
// # Dispatch
//
// Postgres says what is due. Each worker's reconciler puts a task into Redis for every slot it
// could fill, and a task sets one slot of some worker going. That slot then claims the most urgent
// run, and the next, until none is left. A task is therefore only a hint: losing it costs half a
// second, and a duplicate finds nothing to claim.
//
// # Holding a run
//
// The slot that holds a run's lease folds its read batches in order, and commits several times a
// second while it draws on. Free slots of the same worker draw the jobs that probably come next,
// and those of other workers get them in job groups through Postgres. The holder can draw any job
// itself, so it never waits for another worker.
package tasks

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/redis/go-redis/v9"

	"fairenum/internal/annealer/external"
	"fairenum/internal/store"
)

// DefaultLease is how long a silent worker keeps its runs.
const DefaultLease = 10 * time.Second

// A worker that is told to stop has commitGrace to store what it has drawn, and then
// leaveTimeout to hand back its runs.
const (
	commitGrace  = 1500 * time.Millisecond
	leaveTimeout = 500 * time.Millisecond
)

var errDrained = errors.New("no run is unfinished")

// Config sets up a Worker. Its zero value takes any built-in run, on every core, until it is stopped.
type Config struct {
	Concurrency int               // slots; 0 means one per core
	RunIDs      []int64           // the only runs to take; none means any
	Drain       bool              // return once no run is unfinished
	External    []external.Config // the outside samplers on offer
	Lease       time.Duration     // 0 means DefaultLease
	Version     string            // the release, for report
	Log         *slog.Logger      // nil means no logs
}

// Worker works on the runs of one database.
type Worker struct {
	config   Config
	log      *slog.Logger
	store    *store.Store
	redis    redis.UniversalClient
	samplers map[string]*external.Sampler

	id       atomic.Int32
	joined   atomic.Bool // without a session, what it claimed would be taken for abandoned
	leaving  atomic.Bool // its row is about to go, which the heartbeat must not take for an outage
	slots    *slots
	leased   leasedRunSet
	setups   setupCache
	paused   cache[int64, pausedRun]
	wake     chan struct{} // asks the reconciler for a round
	counters counters

	database, dispatch outageLog
	delivery           deliveryMonitor
}

// NewWorker returns a worker that has not started. The caller closes the store and the client afterwards.
func NewWorker(s *store.Store, client redis.UniversalClient, config Config) *Worker {
	config.Concurrency = cmp.Or(config.Concurrency, runtime.GOMAXPROCS(0))
	config.Lease = cmp.Or(config.Lease, DefaultLease)
	log := cmp.Or(config.Log, slog.New(slog.DiscardHandler))
	w := &Worker{
		config: config, log: log, store: s, redis: client, samplers: map[string]*external.Sampler{},
		slots: newSlots(config.Concurrency), setups: setupCache{store: s}, wake: make(chan struct{}, 1),
		leased:   leasedRunSet{runs: map[int64]*leasedRun{}},
		database: outageLog{log: log, lost: "Postgres is not serving; waiting for it", back: "Postgres is back"},
		dispatch: outageLog{log: log, lost: "Redis is not serving; taking runs from Postgres directly", back: "Redis is back"},
		delivery: deliveryMonitor{log: log, slots: config.Concurrency},
	}
	for _, sampler := range config.External {
		w.samplers[sampler.Name] = external.New(sampler)
	}
	return w
}

// Run works until ctx ends or, with Drain, until no run is unfinished, and then returns nil.
// It outlasts any outage of Postgres or Redis. It can be called once.
func (w *Worker) Run(ctx context.Context) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	session, queue, err := w.start(ctx)
	if err != nil {
		return ignoreStop(ctx, err)
	}
	// The heartbeat outlasts the work, so that nobody takes a run for abandoned during its last commit.
	alive, die := context.WithCancel(context.WithoutCancel(ctx))
	var heart sync.WaitGroup
	heart.Go(func() { stop(w.keepAlive(alive, session)) })

	reconciler := reconciler{Worker: w, queue: queue}
	err = reconciler.run(ctx)
	stop(err)
	w.finish(queue)
	die()
	heart.Wait()

	if cause := context.Cause(ctx); errors.Is(cause, store.ErrSchemaNewer) {
		return cause
	}
	if errors.Is(err, errDrained) {
		return nil
	}
	return err
}

// start registers the worker, waiting for the end of an outage if it must.
func (w *Worker) start(ctx context.Context) (session *store.Session, q *queue, err error) {
	err = w.persist(ctx, func() (err error) {
		if q, err = newQueue(ctx, w.store, w.redis); err == nil {
			session, err = w.join(ctx)
		}
		return err
	})
	if err != nil {
		return nil, nil, fmt.Errorf("cannot register the worker: %w", err)
	}
	w.log.InfoContext(ctx, "worker started", "worker", session.WorkerID, "slots", w.config.Concurrency, "external", w.samplerNames())
	return session, q, nil
}

// finish waits for the slots, but not for a step that cannot be interrupted, and hands back their runs.
func (w *Worker) finish(q *queue) {
	ctx, cancel := context.WithTimeout(context.Background(), commitGrace+leaveTimeout)
	defer cancel()
	var closing sync.WaitGroup
	for _, sampler := range w.samplers {
		closing.Go(sampler.Close)
	}
	stopped := q.shutdown()
	if !w.slots.acquire(ctx, w.config.Concurrency) {
		w.log.Warn("stopping in the middle of a long step, which will be done again")
	}
	w.leaving.Store(true)
	leaving, cancelLeaving := context.WithTimeout(context.Background(), leaveTimeout)
	defer cancelLeaving()
	if err := w.store.Leave(leaving, w.id.Load()); err != nil {
		w.log.Warn("cannot sign off; other workers will recover this one's runs", "error", err)
	}
	closing.Wait()
	if len(w.config.RunIDs) == 0 { // otherwise a user is waiting, and asynq's poller may be asleep
		select {
		case <-stopped:
		case <-ctx.Done():
		}
	}
}

// persist calls attempt until it meets no outage, or ctx ends.
func (w *Worker) persist(ctx context.Context, attempt func() error) error {
	for pause := 20 * time.Millisecond; ; pause = min(2*pause, time.Second) {
		err := attempt()
		if err == nil || !store.Outage(err) || ctx.Err() != nil {
			return err
		}
		w.database.observe(err)
		if !sleep(ctx, pause) {
			return ctx.Err()
		}
	}
}

func (w *Worker) wakeReconciler() {
	select {
	case w.wake <- struct{}{}:
	default:
	}
}

// ignoreStop drops an error that only says that ctx has ended.
func ignoreStop(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return nil
	}
	return err
}
