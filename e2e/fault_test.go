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

// fault strikes a busy bed, and leaves it with its servers up and as many workers as before.
type fault struct {
	name          string
	strike        func(*bed)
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
	{name: "connection cut before a commit", strike: func(b *bed) { cutCommit(b, clustertest.CutBefore) }},
	{name: "connection cut after a commit", strike: func(b *bed) { cutCommit(b, clustertest.CutAfter) }},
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
			b := newBed(t, cluster, uint64(crc32.ChecksumIEEE([]byte(fault.name))), steady(t))
			b.addWorker()
			b.addWorker()
			b.awaitMotion()
			fault.strike(b)
			b.awaitMotion()
			b.verify()
		})
	}
}

// One run is killed more often than a run may crash in a row, with the default lease.
func TestRunSurvivesManyKills(t *testing.T) {
	t.Parallel()
	b := newBed(t, clustertest.New(t), 1, undisturbed(t, steadyRun(t, 5*time.Second))...)
	b.lease = tasks.DefaultLease
	b.addWorker()
	for range 8 {
		b.awaitMotion()
		b.pause(100 * time.Millisecond)
		killAllWorkers(b)
	}
	b.verify()
}

// A minute is longer than any of asynq's own leases and timeouts.
func TestRedisDownForAMinute(t *testing.T) {
	t.Parallel()
	b := newBed(t, clustertest.New(t), 1, steady(t))
	b.addWorker()
	b.awaitMotion()
	b.Redis.Stop(t)
	time.Sleep(time.Minute)
	b.awaitMotion()
	b.Redis.Start(t)
	b.workers[0].AwaitStderr("Redis is back")
	b.AwaitEnd()
	time.Sleep(time.Second) // for the slots to find that nothing is left
	b.await("work to go through Redis again", func() bool { return len(b.redis.Keys(t.Context(), "asynq:*:active").Val()) > 0 })
	b.verify()
}

func killWorker(b *bed) {
	b.pause(300 * time.Millisecond)
	victim := b.victim()
	victim.Kill()
	b.replace(victim)
}

func killAllWorkers(b *bed) {
	count := len(b.workers)
	for _, worker := range b.workers {
		worker.Kill()
	}
	b.workers = nil
	for range count {
		b.addWorker()
	}
}

func stopWorker(b *bed) {
	victim := b.victim()
	victim.Signal([]syscall.Signal{syscall.SIGTERM, syscall.SIGINT}[b.random.IntN(2)])
	require.Zero(b.t, victim.WaitFor(stopLimit))
	require.Contains(b.t, victim.Stderr(), "resume when a worker starts")
	b.replace(victim)
}

func freezeWorker(b *bed) {
	victim := b.holder()
	victim.Signal(syscall.SIGSTOP)
	b.await("the frozen worker to lose its runs", func() bool {
		return b.Int(`SELECT count(*) FROM store.runs r JOIN store.workers w ON w.id = r.worker_id WHERE w.pid = $1`, victim.PID()) == 0
	})
	b.pause(500 * time.Millisecond)
	victim.Signal(syscall.SIGCONT)
}

// freezeInCommit leaves a transaction open, with the run's row locked, and all workers frozen.
// A new worker must get that run going.
func freezeInCommit(b *bed) {
	frozen, thaw := make(chan struct{}, 1), make(chan struct{})
	b.proxy.Trap(func() clustertest.Fate {
		frozen <- struct{}{}
		select {
		case <-thaw:
		case <-b.t.Context().Done():
		}
		return clustertest.Deliver
	})
	b.await("a commit", func() bool { return len(frozen) > 0 })
	old := b.workers
	for _, worker := range old {
		worker.Signal(syscall.SIGSTOP)
	}
	b.addWorker()
	b.awaitMotion()
	close(thaw)
	for _, worker := range old {
		worker.Signal(syscall.SIGCONT)
	}
	b.workers[len(old)].Kill()
	b.workers = old
}

// repeatTasks hands out the tasks that workers have in hand once more, and adds new ones.
func repeatTasks(b *bed) {
	ctx, repeated := b.t.Context(), 0
	b.await("a task to be active", func() bool {
		for _, active := range b.redis.Keys(ctx, "asynq:*:active").Val() {
			for _, id := range b.redis.LRange(ctx, active, 0, -1).Val() {
				require.NoError(b.t, b.redis.LPush(ctx, active[:len(active)-len("active")]+"pending", id).Err())
				repeated++
			}
		}
		if repeated == 0 { // Redis has lost them, or the workers began without it
			killWorker(b)
		}
		return repeated > 0
	})
	b.dispatch()
}

// flushRedis also kills a holder, so that its run has to be dispatched again.
func flushRedis(b *bed) {
	victim := b.holder()
	victim.Kill()
	for range 5 {
		require.NoError(b.t, b.redis.FlushAll(b.t.Context()).Err())
		b.pause(100 * time.Millisecond)
	}
	b.replace(victim)
}

func restartRedis(b *bed) {
	b.Redis.Stop(b.t)
	b.pause(2 * time.Second)
	b.Redis.Start(b.t)
}

func restartPostgres(b *bed) {
	b.Postgres.Stop(b.t)
	b.pause(2 * shortLease)
	b.Postgres.Start(b.t)
}

func cutCommit(b *bed, fate clustertest.Fate) { b.trapCommit(func() clustertest.Fate { return fate }) }

func cutConnections(b *bed) {
	b.Exec(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'fairenum'`)
}

// fillDisk refuses writes with Postgres's error for a full disk: to the tables that grow and,
// half of the time, to leases too.
func fillDisk(b *bed) {
	b.feed()
	b.Exec(`
		CREATE SEQUENCE refusals;
		CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
			PERFORM nextval('refusals');
			RAISE 'could not extend file: No space left on device' USING ERRCODE = 'disk_full';
		END $$`)
	for _, table := range []string{"read_batches", "states", "parcels", "runs", "workers"}[:3+2*b.random.IntN(2)] {
		b.Exec(`CREATE TRIGGER refuse BEFORE INSERT OR UPDATE ON store.` + table + ` EXECUTE FUNCTION refuse()`)
	}
	time.Sleep(2 * shortLease)
	b.Exec(`DROP FUNCTION refuse CASCADE`)
	if b.Unfinished() > 0 {
		require.Greater(b.t, b.Int(`SELECT last_value FROM refusals`), int64(1))
	}
	b.Exec(`DROP SEQUENCE refusals`)
}

// makeReadOnly does what hosted databases do when they are full.
func makeReadOnly(b *bed) {
	b.feed()
	set := func(value string) {
		b.Exec(fmt.Sprintf(`BEGIN READ WRITE; ALTER DATABASE %s SET default_transaction_read_only = %s; COMMIT`, b.Text(`SELECT current_database()`), value))
		b.Exec(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()`)
	}
	set("on")
	time.Sleep(2 * shortLease)
	set("off")
}
