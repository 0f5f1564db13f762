package e2e

import (
	"fmt"
	"io"
	"net/http"
	"regexp"
	"strconv"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/e2e/clustertest"
	"fairenum/internal/engine"
	"fairenum/internal/store"
)

// metric reads one value from a worker that was started with --listen.
func metric(tb testing.TB, worker *clustertest.Process, name string) float64 {
	tb.Helper()
	response, err := http.Get("http://" + address(worker) + "/metrics")
	require.NoError(tb, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	require.NoError(tb, err)
	line := regexp.MustCompile(`(?m)^` + name + ` (\S+)$`).FindSubmatch(text)
	require.NotNil(tb, line, "no metric %s", name)
	value, err := strconv.ParseFloat(string(line[1]), 64)
	require.NoError(tb, err)
	return value
}

func address(worker *clustertest.Process) string {
	worker.AwaitStderr("worker started")
	return regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(worker.Stderr())
}

func TestEightWorkersStoreWhatOneDoes(t *testing.T) {
	t.Parallel()
	c := clustertest.New(t)
	workloads := append(undisturbed(t, defaultRun(t, torusText(7, 0, 3))), steady(t))
	var workers []*clustertest.Process
	for range 8 {
		workers = append(workers, c.Start(t, "worker", "--concurrency", "1", "--listen", "0"))
		workers[len(workers)-1].AwaitStderr("worker started")
	}
	for _, workload := range workloads {
		id := c.Submit(workload.run)[0]
		c.AwaitEnd()
		require.Equal(t, workload.want, c.Digest(id))
	}

	c.Submit(endlessRun(t))
	for i, worker := range workers {
		before := metric(t, worker, "fairenum_sampler_seconds_total")
		clustertest.Await(t, clustertest.Patience, fmt.Sprint("worker ", i, " to join in"), func() bool {
			return metric(t, worker, "fairenum_sampler_seconds_total") > before
		})
	}
}

func TestEightSlotsStoreWhatOneDoes(t *testing.T) {
	t.Parallel()
	c, workload := clustertest.New(t), steady(t)
	worker := c.Start(t, "worker", "--concurrency", "8", "--listen", "0")
	id := c.Submit(workload.run)[0]
	c.AwaitEnd()
	require.Equal(t, workload.want, c.Digest(id))

	c.Submit(endlessRun(t))
	clustertest.Await(t, clustertest.Patience, "all slots to help", func() bool { return metric(t, worker, "fairenum_slots_helping") == 7 })
}

func TestSmallRunsPassAHugeOne(t *testing.T) {
	t.Parallel()
	for _, slots := range []string{"1", "2"} {
		c := clustertest.New(t)
		huge := c.Submit(endlessRun(t))[0]
		worker := c.Start(t, "worker", "--concurrency", slots)
		c.AwaitCommit(clustertest.Patience)
		c.Submit(paperRun(t, triangleText, 10), paperRun(t, triangleText, 20))
		clustertest.Await(t, clustertest.Patience, "the small runs", func() bool { return c.Unfinished() == 1 })
		c.AwaitCommit(recoveryLimit)
		require.Equal(t, "running", c.Status(huge))
		worker.Kill()
	}
}

func TestUrgentRunPausesAnother(t *testing.T) {
	t.Parallel()
	c, workload := clustertest.New(t), steady(t)
	urgent := endlessRun(t)
	urgent.Priority = 1
	paused := c.Submit(workload.run)[0]
	c.Start(t, "worker", "--concurrency", "1")
	clustertest.Await(t, clustertest.Patience, "the first run to start", func() bool { return c.Status(paused) != "queued" })

	ids := c.Submit(urgent)
	clustertest.Await(t, recoveryLimit, "the urgent run to start", func() bool { return c.Status(ids[0]) == "running" })
	require.Equal(t, "queued", c.Status(paused))
	_, err := c.Store.Cancel(t.Context(), store.Selection{RunIDs: ids})
	require.NoError(t, err)
	c.AwaitEnd()
	require.Equal(t, workload.want, c.Digest(paused))
}

func TestPausesChangeNothing(t *testing.T) {
	t.Parallel()
	c, workload := clustertest.New(t), steady(t)
	ctx, all := t.Context(), store.Selection{}
	workload.run.Budget = engine.Budget{MaxReads: 1001}
	id := c.Submit(workload.run)[0]
	worker := c.Start(t, "worker", "--concurrency", "1")
	resume := func(budget store.BudgetChange) {
		resumed, err := c.Store.Resume(ctx, all, budget)
		require.NoError(t, err)
		require.Equal(t, []int64{id}, resumed)
	}

	c.AwaitEnd()
	require.Equal(t, "truncated 1001", c.Text(`SELECT verdict || ' ' || reads FROM store.runs`))
	// On a busy machine, a small budget can run out before one read batch is done.
	for more := 0.01; c.Int(`SELECT reads FROM store.runs`) == 1001; more *= 4 {
		require.Less(t, more, 60.0, "the run does not go on")
		resume(store.BudgetChange{MaxReads: new(int64(0)), MaxSeconds: new(more + float64(c.Int(`SELECT ceil(1000 * sampler_seconds) FROM store.runs`))/1000)})
		c.AwaitEnd()
		require.Equal(t, "truncated true", c.Text(`SELECT verdict || ' ' || (reads >= 1001) FROM store.runs`))
	}

	resume(store.BudgetChange{MaxSeconds: new(0.0)})
	c.AwaitCommit(clustertest.Patience)
	_, err := c.Store.Cancel(ctx, all)
	require.NoError(t, err)
	worker.AwaitStderr("no longer this worker's")
	worker.Signal(syscall.SIGTERM)
	require.Zero(t, worker.WaitFor(stopLimit))

	resume(store.BudgetChange{})
	c.Run(t, "worker", "--drain")
	require.Equal(t, workload.want, c.Digest(id))
}
