package e2e

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/e2e/clustertest"
	"fairenum/internal/embedded"
)

// steadyArguments returns the arguments that make enqueue submit the steady workload.
func steadyArguments(t *testing.T, more ...string) []string {
	t.Helper()
	s := steady(t).run.Settings
	return append(more, "--rule", "paper", "--sampler", s.Sampler, "--seed", "0", "--sweeps", strconv.Itoa(s.Sweeps),
		"--beta", fmt.Sprintf("%g:%g", s.BetaHot, s.BetaCold), writeModel(t, steadyText))
}

// joinEmbedded takes a share of the embedded server, as one more command would.
func joinEmbedded(t *testing.T, home string) *clustertest.Database {
	t.Helper()
	server, err := embedded.StartPostgres(t.Context(), home, slog.New(slog.DiscardHandler))
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, server.Close()) })
	return clustertest.Connect(t, server.URL())
}

func TestEnqueueKilledBeforeRedis(t *testing.T) {
	t.Parallel()
	c, arguments := clustertest.New(t), steadyArguments(t)
	silent, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer silent.Close()
	enqueue := c.With("FAIRENUM_REDIS_URL=redis://"+silent.Addr().String()).Start(t, "enqueue", arguments...)
	conn, err := silent.Accept()
	require.NoError(t, err)
	defer conn.Close()
	enqueue.Kill()

	c.Run(t, "worker", "--drain")
	require.Equal(t, steady(t).want, c.Digest(1))
	require.Equal(t, "1\n", c.Run(t, "enqueue", arguments...), "the interrupted command is repeated")
	require.Equal(t, "2\n", c.Run(t, "enqueue", arguments...), "and then given again on purpose")
}

func TestEmbeddedServerAndItsOwnerKilled(t *testing.T) {
	t.Parallel()
	env, home := clustertest.Embedded(t)
	arguments := steadyArguments(t, "--wait")
	// A single core, so that the run lasts through all three blows.
	env = env.With("GOMAXPROCS=1")
	owner := env.Start(t, "enqueue", arguments...)
	pidFile := filepath.Join(home, "postgres", "data", "postmaster.pid")
	clustertest.Await(t, clustertest.Patience, "the server", func() bool {
		text, _ := os.ReadFile(pidFile)
		return strings.Contains(string(text), "ready")
	})
	database := joinEmbedded(t, home)
	database.AwaitCommit(clustertest.Patience)
	owner.Kill()

	second := env.Start(t, "enqueue", arguments...)
	database.AwaitCommit(recoveryLimit)
	second.Signal(syscall.SIGINT)
	require.Equal(t, 1, second.WaitFor(stopLimit))
	require.Contains(t, second.Stderr(), "resume")

	third := env.Start(t, "enqueue", arguments...)
	database.AwaitCommit(recoveryLimit)
	text, err := os.ReadFile(pidFile)
	require.NoError(t, err)
	pid, err := strconv.Atoi(strings.Fields(string(text))[0])
	require.NoError(t, err)
	require.NoError(t, syscall.Kill(pid, syscall.SIGKILL))

	require.Zero(t, third.Wait())
	require.Equal(t, int64(1), database.Int(`SELECT count(*) FROM store.runs`))
	require.Equal(t, steady(t).want, database.Digest(1))
}

func TestCommandsStartAtOnceOnANewFolder(t *testing.T) {
	t.Parallel()
	env, home := clustertest.Embedded(t)
	model := writeModel(t, triangleText)
	var commands []*clustertest.Process
	for seed := range 4 {
		commands = append(commands, env.Start(t, "enqueue", "--wait", "--seed", strconv.Itoa(seed), model), env.Start(t, "worker", "--drain"))
	}
	for _, command := range commands {
		require.Zero(t, command.Wait())
	}
	require.Equal(t, "{1,2,3,4}", joinEmbedded(t, home).Text(`SELECT array_agg(id ORDER BY id) FROM store.runs WHERE count = 6 AND verdict = 'proved'`))
}

func TestWorkerStopsInTimeDuringAnOutage(t *testing.T) {
	t.Parallel()
	c := clustertest.NewPrivate(t)
	c.Submit(endlessRun(t))
	worker := c.Start(t, "worker", "--concurrency", "1", "--listen", "0", "--log-format", "json")
	c.AwaitCommit(clustertest.Patience)
	c.Run(t, "worker", "--check-health", address(worker))

	c.Postgres.Stop(t)
	c.Redis.Stop(t)
	worker.AwaitStderr("Postgres is not serving")
	require.Equal(t, 1, c.Start(t, "worker", "--check-health", address(worker)).Wait())
	worker.Signal(syscall.SIGTERM)
	require.Zero(t, worker.WaitFor(stopLimit))
	for line := range strings.Lines(worker.Stderr()) {
		require.True(t, json.Valid([]byte(line)), line)
	}
}

func TestWorkerRefusesBadFlags(t *testing.T) {
	t.Parallel()
	for _, arguments := range [][]string{
		{"--concurrency", "0"}, {"--lease", "1ms"}, {"--log-format", "xml"}, {"--log-level", "loud"}, {"--listen", "port"},
		{"--external", "run --token secret"}, {"--external", "sa=secret"}, {"--external", "a=secret", "--external", "a=secret"},
	} {
		worker := clustertest.Env{}.Start(t, "worker", arguments...)
		require.Equal(t, 2, worker.Wait())
		require.Contains(t, worker.Stderr(), arguments[0])
		require.NotContains(t, worker.Stderr(), "secret")
	}
}

// The backup is taken while a worker runs, with the commands of docs/operations.md.
func TestRestoredBackupGoesOn(t *testing.T) {
	t.Parallel()
	c, workload := clustertest.NewPrivate(t), steady(t)
	dump := filepath.Join(t.TempDir(), "fairenum.dump")
	client := func(program string, arguments ...string) {
		output, err := exec.CommandContext(t.Context(), c.Postgres.Program(program), arguments...).CombinedOutput()
		require.NoError(t, err, "%s", output)
	}
	id := c.Submit(workload.run)[0]
	worker := c.Start(t, "worker", "--concurrency", "1")
	c.AwaitCommit(clustertest.Patience)
	worker.Signal(syscall.SIGSTOP) // keeps the run unfinished, and leased
	client("pg_dump", "--format=custom", "--no-unlogged-table-data", "--file", dump, c.URL)
	worker.Kill()

	url := c.Postgres.Database(t)
	client("pg_restore", "--no-owner", "--single-transaction", "--dbname", url, dump)
	restored := clustertest.Connect(t, url)
	require.Equal(t, "running", restored.Status(id))
	c.With("FAIRENUM_DATABASE_URL="+url).Run(t, "worker", "--drain")
	require.Equal(t, workload.want, restored.Digest(id))
	require.Equal(t, []int64{id + 1}, restored.Submit(workload.run))
}
