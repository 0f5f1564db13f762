package tasks

import (
	"log/slog"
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

func (c *counters) committed(reads int, took time.Duration) {
	c.commits.Add(1)
	c.reads.Add(int64(reads))
	c.commitTime.Add(int64(took))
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
