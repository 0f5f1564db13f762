package e2e

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/require"

	"fairenum/e2e/clustertest"
	"fairenum/internal/tasks"
)

const (
	// shortLease makes faults that outlast a lease quick to test.
	shortLease = time.Second
	// recoveryLimit is the promise: this soon after a fault, work is moving again.
	recoveryLimit = 20 * time.Second
)

// busyCluster is a cluster whose workers are kept busy, for faults to strike. They reach Postgres through a proxy.
type busyCluster struct {
	*clustertest.Cluster
	t      *testing.T
	random *rand.Rand
	proxy  *clustertest.Proxy
	redis  redis.UniversalClient

	lease     time.Duration
	workers   []*clustertest.Process
	workloads []workload
	backlog   int64 // runs to keep unfinished
	expected  map[int64]clustertest.Digest
}

func newBusyCluster(t *testing.T, cluster *clustertest.Cluster, seed uint64, workloads ...workload) *busyCluster {
	t.Helper()
	client, err := tasks.NewRedisClient(cluster.Redis.URL())
	require.NoError(t, err)
	t.Cleanup(func() { client.Close() })
	return &busyCluster{
		Cluster: cluster, t: t, random: rand.New(rand.NewPCG(seed, 0)), proxy: clustertest.StartProxy(t, cluster.URL), redis: client,
		lease: shortLease, workloads: workloads, backlog: 1, expected: map[int64]clustertest.Digest{},
	}
}

func (c *busyCluster) addWorker() {
	c.t.Helper()
	worker := c.With("FAIRENUM_DATABASE_URL="+c.proxy.URL).
		Start(c.t, "worker", "--concurrency", []string{"1", "2"}[c.random.IntN(2)], "--lease", c.lease.String())
	c.workers = append(c.workers, worker)
	worker.AwaitStderr("worker started")
}

// replace starts a worker in the place of one that has exited.
func (c *busyCluster) replace(worker *clustertest.Process) {
	c.t.Helper()
	c.workers = slices.DeleteFunc(c.workers, func(w *clustertest.Process) bool { return w == worker })
	c.addWorker()
}

// await waits for a condition, and meanwhile submits runs so that the workers never run out.
func (c *busyCluster) await(what string, done func() bool) {
	c.t.Helper()
	clustertest.Await(c.t, recoveryLimit, what, func() bool {
		c.feed()
		return done()
	})
}

func (c *busyCluster) feed() {
	c.t.Helper()
	for range c.backlog - c.Unfinished() {
		c.submit(c.workloads[c.random.IntN(len(c.workloads))])
	}
}

func (c *busyCluster) submit(w workload) {
	c.t.Helper()
	c.expected[c.Submit(w.run)[0]] = w.want
}

// awaitMotion waits until a run that is unfinished now has stored more, and returns how long that took.
func (c *busyCluster) awaitMotion() time.Duration {
	c.t.Helper()
	start := time.Now()
	c.feed()
	since := c.Text(`SELECT clock_timestamp()`)
	c.await("work to move", func() bool {
		return c.Int(`SELECT count(*) FROM store.runs WHERE progressed_at > $1::text::timestamptz`, since) > 0 &&
			c.Int(`SELECT count(*) FROM store.runs WHERE status = 'running' AND worker_id NOT IN (SELECT id FROM store.live_workers)`) == 0
	})
	return time.Since(start)
}

// holder returns a worker that holds a run now.
func (c *busyCluster) holder() (holder *clustertest.Process) {
	c.t.Helper()
	c.await("a worker to hold a run", func() bool {
		pid := c.Int(`SELECT w.pid FROM store.runs r JOIN store.workers w ON w.id = r.worker_id ORDER BY r.progressed_at DESC NULLS LAST LIMIT 1`)
		at := slices.IndexFunc(c.workers, func(w *clustertest.Process) bool { return int64(w.PID()) == pid })
		if at >= 0 {
			holder = c.workers[at]
		}
		return at >= 0
	})
	return holder
}

// victim returns a holder or, less often, any worker.
func (c *busyCluster) victim() *clustertest.Process {
	if c.random.IntN(4) == 0 {
		return c.workers[c.random.IntN(len(c.workers))]
	}
	return c.holder()
}

// pause sleeps for a random part of the limit.
func (c *busyCluster) pause(limit time.Duration) {
	time.Sleep(time.Duration(c.random.Int64N(int64(limit))))
}

// trapCommit waits for the next commit of reads to meet its fate.
func (c *busyCluster) trapCommit(decide func() clustertest.Fate) {
	c.t.Helper()
	sprung := c.proxy.Trap(decide)
	c.await("a commit", func() bool {
		select {
		case <-sprung:
			return true
		default:
			return false
		}
	})
}

func (c *busyCluster) dispatch() {
	c.t.Helper()
	require.NoError(c.t, tasks.Dispatch(context.Background(), c.Store, c.redis))
}

// verify lets the runs end, and compares each with its undisturbed twin.
func (c *busyCluster) verify() {
	c.t.Helper()
	c.AwaitEnd()
	require.NotEmpty(c.t, c.expected)
	for id, want := range c.expected {
		require.Equal(c.t, "finished", c.Status(id), "run %d: %s", id, c.Text(`SELECT error FROM store.runs WHERE id = $1`, id))
		require.Equal(c.t, want, c.Digest(id), "run %d", id)
	}
	for _, worker := range c.workers {
		require.False(c.t, worker.Exited(), "a worker has exited by itself")
		require.NotContains(c.t, worker.Stderr(), "run met an error", "a fault was held against a run")
	}
}
