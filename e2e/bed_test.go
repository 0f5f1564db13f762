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

// bed is a cluster whose workers are kept busy, for faults to strike. They reach Postgres through a proxy.
type bed struct {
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

func newBed(t *testing.T, cluster *clustertest.Cluster, seed uint64, workloads ...workload) *bed {
	t.Helper()
	client, err := tasks.NewRedisClient(cluster.Redis.URL())
	require.NoError(t, err)
	t.Cleanup(func() { client.Close() })
	return &bed{
		Cluster: cluster, t: t, random: rand.New(rand.NewPCG(seed, 0)), proxy: clustertest.StartProxy(t, cluster.URL), redis: client,
		lease: shortLease, workloads: workloads, backlog: 1, expected: map[int64]clustertest.Digest{},
	}
}

func (b *bed) addWorker() {
	b.t.Helper()
	worker := b.With("FAIRENUM_DATABASE_URL="+b.proxy.URL).
		Start(b.t, "worker", "--concurrency", []string{"1", "2"}[b.random.IntN(2)], "--lease", b.lease.String())
	b.workers = append(b.workers, worker)
	worker.AwaitStderr("worker started")
}

// replace starts a worker in the place of one that has exited.
func (b *bed) replace(worker *clustertest.Process) {
	b.t.Helper()
	b.workers = slices.DeleteFunc(b.workers, func(w *clustertest.Process) bool { return w == worker })
	b.addWorker()
}

// await waits for a condition, and meanwhile submits runs so that the workers never run out.
func (b *bed) await(what string, done func() bool) {
	b.t.Helper()
	clustertest.Await(b.t, recoveryLimit, what, func() bool {
		b.feed()
		return done()
	})
}

func (b *bed) feed() {
	b.t.Helper()
	for range b.backlog - b.Unfinished() {
		next := b.workloads[b.random.IntN(len(b.workloads))]
		b.expected[b.Submit(next.run)[0]] = next.want
	}
}

// awaitMotion waits until a run that is unfinished now has stored more, and returns how long that took.
func (b *bed) awaitMotion() time.Duration {
	b.t.Helper()
	start := time.Now()
	b.feed()
	since := b.Text(`SELECT clock_timestamp()`)
	b.await("work to move", func() bool {
		return b.Int(`SELECT count(*) FROM store.runs WHERE progressed_at > $1::text::timestamptz`, since) > 0 &&
			b.Int(`SELECT count(*) FROM store.runs WHERE status = 'running' AND worker_id NOT IN (SELECT id FROM store.live_workers)`) == 0
	})
	return time.Since(start)
}

// holder returns a worker that holds a run now.
func (b *bed) holder() (holder *clustertest.Process) {
	b.t.Helper()
	b.await("a worker to hold a run", func() bool {
		pid := b.Int(`SELECT w.pid FROM store.runs r JOIN store.workers w ON w.id = r.worker_id ORDER BY r.progressed_at DESC NULLS LAST LIMIT 1`)
		at := slices.IndexFunc(b.workers, func(w *clustertest.Process) bool { return int64(w.PID()) == pid })
		if at >= 0 {
			holder = b.workers[at]
		}
		return at >= 0
	})
	return holder
}

// victim returns a holder or, less often, any worker.
func (b *bed) victim() *clustertest.Process {
	if b.random.IntN(4) == 0 {
		return b.workers[b.random.IntN(len(b.workers))]
	}
	return b.holder()
}

// pause sleeps for a random part of the limit.
func (b *bed) pause(limit time.Duration) { time.Sleep(time.Duration(b.random.Int64N(int64(limit)))) }

// trapCommit waits for the next commit of reads to meet its fate.
func (b *bed) trapCommit(decide func() clustertest.Fate) {
	b.t.Helper()
	sprung := b.proxy.Trap(decide)
	b.await("a commit", func() bool {
		select {
		case <-sprung:
			return true
		default:
			return false
		}
	})
}

func (b *bed) dispatch() {
	b.t.Helper()
	require.NoError(b.t, tasks.Dispatch(context.Background(), b.Store, b.redis))
}

// verify lets the runs end, and compares each with its undisturbed twin.
func (b *bed) verify() {
	b.t.Helper()
	b.AwaitEnd()
	require.NotEmpty(b.t, b.expected)
	for id, want := range b.expected {
		require.Equal(b.t, "finished", b.Status(id), "run %d: %s", id, b.Text(`SELECT error FROM store.runs WHERE id = $1`, id))
		require.Equal(b.t, want, b.Digest(id), "run %d", id)
	}
	for _, worker := range b.workers {
		require.False(b.t, worker.Exited(), "a worker has exited by itself")
		require.NotContains(b.t, worker.Stderr(), "run met an error", "a fault was held against a run")
	}
}
