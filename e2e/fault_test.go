package e2e

import (
	"fmt"
	"hash/crc32"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"fairenum/e2e/clustertest"
	"fairenum/internal/tasks"
)

// stopLimit is the promise: a command exits this soon after SIGTERM or Ctrl-C.
const stopLimit = 5 * time.Second

// fault strikes a busy cluster, and leaves it with its servers up and as many workers as before.
type fault struct {
	name          string
	strike        func(*busyCluster)
	stopsPostgres bool
}

var faults = []fault{
	{name: "worker killed", strike: killWorker},
	{name: "all workers killed", strike: killAllWorkers},
	{name: "worker told to stop", strike: stopWorker},
	{name: "worker frozen past its lease", strike: freezeWorker},
	{name: "worker frozen inside a commit", strike: freezeInCommit},
	{name: "tasks delivered twice", strike: repeatTasks},
	{name: "Redis flushed", strike: flushRedis},
	{name: "Redis restarted empty", strike: restartRedis},
	{name: "Postgres stopped in immediate mode", strike: restartPostgres, stopsPostgres: true},
	{name: "connection cut before a commit", strike: func(c *busyCluster) { cutCommit(c, clustertest.CutBefore) }},
	{name: "connection cut after a commit", strike: func(c *busyCluster) { cutCommit(c, clustertest.CutAfter) }},
	{name: "all connections cut", strike: cutConnections},
	{name: "disk full", strike: fillDisk},
	{name: "database read-only", strike: makeReadOnly},
}

func TestFaults(t *testing.T) {
	t.Parallel()
	for _, fault := range faults {
		t.Run(fault.name, func(t *testing.T) {
			t.Parallel()
			var cluster *clustertest.Cluster
			if fault.stopsPostgres {
				cluster = clustertest.NewPrivate(t)
			} else {
				cluster = clustertest.New(t)
			}
			c := newBusyCluster(t, cluster, uint64(crc32.ChecksumIEEE([]byte(fault.name))), brief(t))
			c.addWorker()
			c.addWorker()
			c.awaitMotion()
			fault.strike(c)
			c.awaitMotion()
			c.verify()
		})
	}
}

// One run is killed more often than a run may crash in a row, with the default lease.
func TestRunSurvivesManyKills(t *testing.T) {
	t.Parallel()
	c := newBusyCluster(t, clustertest.New(t), 1, undisturbed(t, steadyRun(t, 5*time.Second))...)
	c.lease = tasks.DefaultLease
	c.addWorker()
	for range 8 {
		c.awaitMotion()
		c.pause(100 * time.Millisecond)
		killAllWorkers(c)
	}
	c.verify()
}

// A minute is longer than any of asynq's own leases and timeouts. It begins before the parallel tests do, and passes while they run.
func TestRedisDownForAMinute(t *testing.T) {
	c := newBusyCluster(t, clustertest.New(t), 1, brief(t))
	c.addWorker()
	c.awaitMotion()
	c.Redis.Stop(t)
	minute := time.After(time.Minute)
	t.Parallel()
	<-minute
	c.awaitMotion()
	c.Redis.Start(t)
	c.workers[0].AwaitStderr("Redis is back")
	c.AwaitEnd()
	time.Sleep(time.Second) // for the slots to find that nothing is left
	c.await("work to go through Redis again", func() bool { return len(c.redis.Keys(t.Context(), "asynq:*:active").Val()) > 0 })
	c.verify()
}

func killWorker(c *busyCluster) {
	c.pause(300 * time.Millisecond)
	victim := c.victim()
	victim.Kill()
	c.replace(victim)
}

func killAllWorkers(c *busyCluster) {
	count := len(c.workers)
	for _, worker := range c.workers {
		worker.Kill()
	}
	c.workers = nil
	for range count {
		c.addWorker()
	}
}

func stopWorker(c *busyCluster) {
	victim := c.victim()
	victim.Signal([]syscall.Signal{syscall.SIGTERM, syscall.SIGINT}[c.random.IntN(2)])
	require.Zero(c.t, victim.WaitFor(stopLimit))
	require.Contains(c.t, victim.Stderr(), "resume when a worker starts")
	c.replace(victim)
}

func freezeWorker(c *busyCluster) {
	victim := c.holder()
	victim.Signal(syscall.SIGSTOP)
	c.await("the frozen worker to lose its runs", func() bool {
		return c.Int(`SELECT count(*) FROM store.runs r JOIN store.workers w ON w.id = r.worker_id WHERE w.pid = $1`, victim.PID()) == 0
	})
	c.pause(500 * time.Millisecond)
	victim.Signal(syscall.SIGCONT)
}

// freezeInCommit leaves a transaction open, with the run's row locked, and all workers frozen.
// A new worker must get that run going.
func freezeInCommit(c *busyCluster) {
	frozen, thaw := make(chan struct{}, 1), make(chan struct{})
	c.proxy.Trap(func() clustertest.Fate {
		frozen <- struct{}{}
		select {
		case <-thaw:
		case <-c.t.Context().Done():
		}
		return clustertest.Deliver
	})
	c.await("a commit", func() bool { return len(frozen) > 0 })
	old := c.workers
	for _, worker := range old {
		worker.Signal(syscall.SIGSTOP)
	}
	c.addWorker()
	c.awaitMotion()
	close(thaw)
	for _, worker := range old {
		worker.Signal(syscall.SIGCONT)
	}
	c.workers[len(old)].Kill()
	c.workers = old
}

// repeatTasks hands out the tasks that workers have in hand once more, and adds new ones.
func repeatTasks(c *busyCluster) {
	ctx, repeated := c.t.Context(), 0
	c.await("a task to be active", func() bool {
		for _, active := range c.redis.Keys(ctx, "asynq:*:active").Val() {
			for _, id := range c.redis.LRange(ctx, active, 0, -1).Val() {
				require.NoError(c.t, c.redis.LPush(ctx, active[:len(active)-len("active")]+"pending", id).Err())
				repeated++
			}
		}
		if repeated == 0 { // Redis has lost them, or the workers began without it
			killWorker(c)
		}
		return repeated > 0
	})
	c.dispatch()
}

// flushRedis also kills a holder, so that its run has to be dispatched again.
func flushRedis(c *busyCluster) {
	victim := c.holder()
	victim.Kill()
	for range 5 {
		require.NoError(c.t, c.redis.FlushAll(c.t.Context()).Err())
		c.pause(100 * time.Millisecond)
	}
	c.replace(victim)
}

func restartRedis(c *busyCluster) {
	c.Redis.Stop(c.t)
	c.pause(2 * time.Second)
	c.Redis.Start(c.t)
}

func restartPostgres(c *busyCluster) {
	c.Postgres.Stop(c.t)
	c.pause(2 * shortLease)
	c.Postgres.Start(c.t)
}

func cutCommit(c *busyCluster, fate clustertest.Fate) {
	c.trapCommit(func() clustertest.Fate { return fate })
}

func cutConnections(c *busyCluster) {
	c.Exec(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'fairenum'`)
}

// fillDisk refuses writes with Postgres's error for a full disk: to the tables that grow and,
// half of the time, to leases too.
func fillDisk(c *busyCluster) {
	c.feed()
	c.Exec(`
		CREATE SEQUENCE refusals;
		CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
			PERFORM nextval('refusals');
			RAISE 'could not extend file: No space left on device' USING ERRCODE = 'disk_full';
		END $$`)
	for _, table := range []string{"read_batches", "states", "parcels", "runs", "workers"}[:3+2*c.random.IntN(2)] {
		c.Exec(`CREATE TRIGGER refuse BEFORE INSERT OR UPDATE ON store.` + table + ` EXECUTE FUNCTION refuse()`)
	}
	time.Sleep(2 * shortLease)
	c.Exec(`DROP FUNCTION refuse CASCADE`)
	if c.Unfinished() > 0 {
		require.Greater(c.t, c.Int(`SELECT last_value FROM refusals`), int64(1))
	}
	c.Exec(`DROP SEQUENCE refusals`)
}

// makeReadOnly does what hosted databases do when they are full.
func makeReadOnly(c *busyCluster) {
	c.feed()
	set := func(value string) {
		c.Exec(fmt.Sprintf(`BEGIN READ WRITE; ALTER DATABASE %s SET default_transaction_read_only = %s; COMMIT`, c.Text(`SELECT current_database()`), value))
		c.Exec(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()`)
	}
	set("on")
	time.Sleep(2 * shortLease)
	set("off")
}
