package e2e

import (
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/hibiken/asynq"
	"github.com/stretchr/testify/require"

	"fairenum/e2e/clustertest"
)

// Each commit takes longer than any of the limits, and spans several heartbeats.
func TestWorkersIgnoreTheServersDefaults(t *testing.T) {
	t.Parallel()
	c := newBusyCluster(t, clustertest.New(t), 1, brief(t))
	c.Exec(`
		CREATE FUNCTION dawdle() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM pg_sleep(0.6); RETURN NULL; END $$;
		CREATE TRIGGER dawdle AFTER INSERT ON store.read_batches EXECUTE FUNCTION dawdle()`)
	c.feed()
	for _, setting := range []string{
		"default_transaction_isolation = 'repeatable read'", "statement_timeout = 500", "lock_timeout = 1",
		"idle_in_transaction_session_timeout = 500", "idle_session_timeout = 500", "session_replication_role = replica",
	} {
		c.Exec(`ALTER DATABASE ` + c.Text(`SELECT current_database()`) + ` SET ` + setting)
	}
	c.addWorker()
	c.verify()
	require.NotContains(t, c.workers[0].Stderr(), "not serving")
}

func TestRunShowsWhyItsCommitsAreRefused(t *testing.T) {
	t.Parallel()
	c := newBusyCluster(t, clustertest.New(t), 1, brief(t))
	c.Exec(`
		CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE query_canceled; END $$;
		CREATE TRIGGER refuse BEFORE INSERT ON store.read_batches EXECUTE FUNCTION refuse()`)
	c.addWorker()
	c.await("the run to show it", func() bool { return strings.Contains(c.Text(`SELECT error FROM runs`), "statement_timeout") })
	require.Contains(t, c.Run(t, "report", "show", "1"), "keeps trying")
	c.Exec(`DROP FUNCTION refuse CASCADE`)
	c.verify()
	require.Empty(t, c.Text(`SELECT error FROM runs`))
}

func TestWorkerNoticesThatWritesAreAllowedAgain(t *testing.T) {
	t.Parallel()
	c := newBusyCluster(t, clustertest.New(t), 1, brief(t))
	c.feed()
	alter := `BEGIN READ WRITE; ALTER DATABASE ` + c.Text(`SELECT current_database()`)
	c.Exec(alter + ` SET default_transaction_read_only = on; COMMIT`)
	c.Start(t, "worker").AwaitStderr("default_transaction_read_only")
	c.Exec(alter + ` RESET ALL; COMMIT`)
	c.verify()
}

func TestSilentConnections(t *testing.T) {
	t.Parallel()
	for name, silence := range map[string]func(*busyCluster){
		"inside a commit": func(c *busyCluster) { c.await("a commit", c.proxy.SilenceCommit()) },
		"all at once":     func(c *busyCluster) { c.proxy.Silence() },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := newBusyCluster(t, clustertest.New(t), 1, brief(t))
			c.addWorker()
			c.awaitMotion()
			silence(c)
			c.feed()
			c.verify()
		})
	}
}

func TestSlowStatementIsNotTakenForSilence(t *testing.T) {
	t.Parallel()
	c := clustertest.New(t)
	c.Exec(`
		CREATE FUNCTION dawdle() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM pg_sleep(8); RETURN NULL; END $$;
		CREATE TRIGGER dawdle AFTER INSERT ON store.runs EXECUTE FUNCTION dawdle()`)
	start := time.Now()
	require.Equal(t, []int64{1}, c.Submit(paperRun(t, triangleText, 10)), "a second attempt would have another id")
	require.Greater(t, time.Since(start), 8*time.Second)
}

func waitingTasks(c *busyCluster) (count int64) {
	for _, list := range c.redis.Keys(c.t.Context(), "asynq:*:pending").Val() {
		count += c.redis.LLen(c.t.Context(), list).Val()
	}
	return count
}

func TestRedisThatDeliversNothing(t *testing.T) {
	t.Parallel()
	for name, block := range map[string]func(c *busyCluster, on bool) error{
		"paused queue": func(c *busyCluster, on bool) error {
			inspector, queue := asynq.NewInspectorFromRedisClient(c.redis), "fairenum:"+c.Text(`SELECT id FROM store.installation`)+":"
			if on {
				return inspector.PauseQueue(queue)
			}
			return inspector.UnpauseQueue(queue)
		},
		"no RPOPLPUSH": func(c *busyCluster, on bool) error {
			return c.redis.ACLSetUser(c.t.Context(), "default", map[bool]string{true: "-rpoplpush", false: "+rpoplpush"}[on]).Err()
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := newBusyCluster(t, clustertest.New(t), 1, brief(t))
			require.NoError(t, block(c, true))
			c.addWorker()
			c.feed()
			c.verify()
			require.Equal(t, 1, strings.Count(c.workers[0].Stderr(), "does not deliver"))
			require.NoError(t, block(c, false))
			c.workers[0].AwaitStderr("delivers tasks again")
		})
	}
}

func TestTasksDoNotPileUp(t *testing.T) {
	t.Parallel()
	c := newBusyCluster(t, clustertest.New(t), 1)
	c.Submit(externalRun(t, "qpu"))
	c.dispatch()
	require.Zero(t, waitingTasks(c), "nobody offers its sampler")
	c.Submit(paperRun(t, triangleText, 10))
	for range 100 {
		c.dispatch()
	}
	require.EqualValues(t, 16, waitingTasks(c))
}

// A slow Redis delays the end, so that heartbeats fall between signing off and the exit.
func TestCleanStopLogsNoOutage(t *testing.T) {
	t.Parallel()
	c := newBusyCluster(t, clustertest.New(t), 1)
	c.addWorker()
	worker := c.workers[0]
	clustertest.Await(t, clustertest.Patience, "the queue's server to start", func() bool { return c.redis.Exists(t.Context(), "asynq:servers").Val() > 0 })
	require.NoError(t, c.redis.ClientPause(t.Context(), stopLimit).Err())
	worker.Signal(syscall.SIGTERM)
	require.Zero(t, worker.WaitFor(stopLimit))
	require.NotContains(t, worker.Stderr(), "not serving")
	require.Zero(t, c.Int(`SELECT count(*) FROM store.workers`))
}
