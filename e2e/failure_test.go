package e2e

import (
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/e2e/clustertest"
	"fairenum/internal/store"
)

func TestBrokenRunsFailAndHarmNoOther(t *testing.T) {
	t.Parallel()
	c := clustertest.New(t)
	self, err := os.Executable()
	require.NoError(t, err)
	fair := "'" + self + "' sampler"
	ids := c.Submit(paperRun(t, torusText(3, 0, 1), 10), externalRun(t, "crash"), externalRun(t, "hang"), externalRun(t, "babble"),
		externalRun(t, "fair"), paperRun(t, triangleText, 10))
	c.Exec(`UPDATE store.blob_chunks SET data = set_byte(data, 30, 0) WHERE blob_id = (SELECT model_id FROM store.runs WHERE id = $1)`, ids[0])

	c.Run(t, "worker", "--drain", "--concurrency", "4", "--external-timeout", "2s", "--external", "fair="+fair,
		"--external", "crash=echo out of qubits >&2; exit 7", "--external", "hang=sleep 60", "--external", "babble=echo hello; sleep 60")
	for i, cause := range []string{"checksum", "out of qubits", "no answer in 2s", "hello"} {
		require.Equal(t, "failed", c.Status(ids[i]))
		require.Contains(t, c.Text(`SELECT error FROM store.runs WHERE id = $1`, ids[i]), cause)
	}
	for _, id := range ids[4:] {
		require.Equal(t, "likely 6", c.Text(`SELECT verdict || ' ' || count FROM store.runs WHERE id = $1`, id))
	}

	_, err = c.Store.Retry(t.Context(), store.Selection{RunIDs: ids[1:2]})
	require.NoError(t, err)
	c.Run(t, "worker", "--drain", "--external", "crash="+fair)
	require.Equal(t, c.Digest(ids[4]).StateCount, c.Digest(ids[1]).StateCount)
}

func TestRunThatKillsItsWorkerFailsAlone(t *testing.T) {
	t.Parallel()
	c, innocent := clustertest.New(t), steady(t)
	ids := c.Submit(innocent.run, externalRun(t, "deadly"))
	for deaths := 0; c.Start(t, "worker", "--drain", "--concurrency", "2", "--external", "deadly=kill -9 $PPID").Wait() != 0; deaths++ {
		require.Less(t, deaths, store.MaxCrashes)
	}
	require.Equal(t, innocent.want, c.Digest(ids[0]))
	require.Equal(t, "failed", c.Status(ids[1]))
	require.Contains(t, c.Text(`SELECT error FROM store.runs WHERE id = $1`, ids[1]), "worker died")
}

func TestDrainNamesRunsThatNobodyCanTake(t *testing.T) {
	t.Parallel()
	c := clustertest.New(t)
	ids := c.Submit(externalRun(t, "qpu"), paperRun(t, triangleText, 10), paperRun(t, triangleText, 20))
	c.Exec(`UPDATE store.runs SET sampler_version = 999 WHERE id = $1`, ids[1])
	for i, advice := range []string{"--external qpu=COMMAND", "needs version 999"} {
		worker := c.Start(t, "worker", "--drain")
		require.Equal(t, 1, worker.Wait())
		require.Contains(t, worker.Stderr(), advice)
		require.Equal(t, "queued", c.Status(ids[i]))
		c.Exec(`DELETE FROM store.runs WHERE id = $1`, ids[i])
	}
	require.Equal(t, "finished", c.Status(ids[2]))
}

func TestWorkerStopsWhenTheSchemaMovesOn(t *testing.T) {
	t.Parallel()
	c := clustertest.New(t)
	id := c.Submit(endlessRun(t))[0]
	running := c.Start(t, "worker", "--concurrency", "1")
	c.AwaitCommit(clustertest.Patience)
	c.Exec(`UPDATE store.schema_migrations SET version = version + 1`)
	for _, worker := range []*clustertest.Process{running, c.Start(t, "worker")} {
		require.Equal(t, 1, worker.Wait())
		require.Contains(t, worker.Stderr(), "upgrade this program")
	}
	require.Equal(t, "queued", c.Status(id))
}
