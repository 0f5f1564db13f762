package tasks

import (
	"log/slog"
	"sync"
	"time"
)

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
