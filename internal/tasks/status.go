package tasks

import (
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"fairenum/internal/store"
)

// Status is what a worker has done since it started, and how it is now.
type Status struct {
	Slots, Holding, Helping int
	PostgresUp, RedisUp     bool

	RunsFinished, RunErrors, RunsRecovered int64
	Reads                                  int64 // committed
	Commits                                int64
	JobGroups                              int64 // computed for other workers
	SamplerTime, CommitTime                time.Duration
}

// Status can be called at any time.
func (w *Worker) Status() Status {
	c := &w.counters
	return Status{
		Slots: w.config.Concurrency, Holding: len(w.leased.tokens()), Helping: int(w.slots.helping.Load()),
		PostgresUp: w.joined.Load() && !w.database.down.Load(), RedisUp: !w.dispatch.down.Load() && !w.delivery.isStalled(),
		RunsFinished: c.finished.Load(), RunErrors: c.errors.Load(), RunsRecovered: c.recovered.Load(),
		Reads: c.reads.Load(), Commits: c.commits.Load(), JobGroups: c.jobGroups.Load(),
		SamplerTime: time.Duration(c.samplerTime.Load()), CommitTime: time.Duration(c.commitTime.Load()),
	}
}

type counters struct {
	finished, errors, recovered, reads, commits, jobGroups atomic.Int64
	samplerTime, commitTime                                atomic.Int64
}

// outageQuiet is how long a server must go without an error to count as back. On a full disk,
// small requests succeed while others keep failing.
const outageQuiet = 2 * time.Second

// outageLog logs when a server goes and when it comes back, instead of every error in between.
type outageLog struct {
	log        *slog.Logger
	lost, back string
	down       atomic.Bool
	lastError  atomic.Pointer[time.Time]
}

func (l *outageLog) observe(err error) {
	if err != nil {
		l.lastError.Store(new(time.Now()))
		if !l.down.Swap(true) {
			l.log.Warn(l.lost, "error", store.Explain(err))
		}
	} else if l.down.Load() && time.Since(*l.lastError.Load()) > outageQuiet && l.down.Swap(false) {
		l.log.Info(l.back)
	}
}

// deliveryPatience is many times what a task takes to come back from a healthy Redis.
const deliveryPatience = 2 * time.Second

// deliveryMonitor notices a Redis that takes tasks but hands none out, as when a queue is paused.
type deliveryMonitor struct {
	log   *slog.Logger
	slots int

	mutex    sync.Mutex
	inHand   int           // tasks that are being handled
	waited   time.Duration // with work due, and room for a task
	lastSeen time.Time
	stalled  bool
}

// received notes that a task has arrived. Call done once it is handled.
func (m *deliveryMonitor) received() (done func()) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.stalled {
		m.log.Info("Redis delivers tasks again")
	}
	m.inHand, m.waited, m.stalled = m.inHand+1, 0, false
	return func() {
		m.mutex.Lock()
		defer m.mutex.Unlock()
		m.inHand--
	}
}

// observe notes whether Redis holds tasks that this worker wants.
func (m *deliveryMonitor) observe(expecting bool) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if expecting && m.inHand < m.slots {
		m.waited += min(time.Since(m.lastSeen), reconcileInterval) // a longer gap is this process's own fault
	} else {
		m.waited = 0
	}
	m.lastSeen = time.Now()
	if m.waited > deliveryPatience && !m.stalled {
		m.stalled = true
		m.log.Warn("Redis takes tasks but does not deliver them; taking runs from Postgres directly",
			"hint", "is the asynq queue paused, or may the Redis user not run RPOPLPUSH?")
	}
}

func (m *deliveryMonitor) isStalled() bool {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return m.stalled
}
