package e2e

import (
	"cmp"
	"fmt"
	"os"
	"strconv"
	"testing"
	"text/tabwriter"
	"time"

	"github.com/stretchr/testify/require"

	"fairenum/e2e/clustertest"
	"fairenum/internal/store"
)

// fewFaults is the length of the soak among the other tests.
const fewFaults = 5

// soakRuns returns a run of each kind. A long soak has larger ones, so that faults fall into all their stages.
func soakRuns(t *testing.T, long bool) []store.NewRun {
	t.Helper()
	tori, vertices, spins, side := uint64(1), 170, 32, 10
	if long {
		tori, vertices, spins, side = 3, 200, 36, 13
	}
	runs := []store.NewRun{searchRun(t, vertices), exhaustiveRun(t, spins), countingRun(t, side), constrainedRun(t), projectedRun(t), lowestRun(t)}
	for torus := range tori {
		run := defaultRun(t, torusText(6+int(torus), 0, torus))
		run.Budget.MaxReads = 300_000
		runs = append(runs, run)
	}
	return runs
}

// TestSoak strikes one cluster with FAIRENUM_SOAK faults in a row, chosen by FAIRENUM_SOAK_SEED.
func TestSoak(t *testing.T) {
	t.Parallel()
	count, err := strconv.Atoi(cmp.Or(os.Getenv("FAIRENUM_SOAK"), strconv.Itoa(fewFaults)))
	require.NoError(t, err)
	seed, err := strconv.ParseUint(cmp.Or(os.Getenv("FAIRENUM_SOAK_SEED"), "1"), 10, 64)
	require.NoError(t, err)

	workloads := append(undisturbed(t, soakRuns(t, count > fewFaults)...), steady(t))
	c := newBusyCluster(t, clustertest.NewPrivate(t, "fsync=on"), seed, workloads...)
	for _, workload := range workloads { // so that a short soak has every kind of run too
		c.submit(workload)
	}
	for range 3 {
		c.addWorker()
	}
	c.awaitMotion()

	start := time.Now()
	struck, slowest := make([]int, len(faults)), make([]time.Duration, len(faults))
	for range count {
		c.backlog = 1 + c.random.Int64N(3) // with few runs, workers help each other
		which := c.random.IntN(len(faults))
		t.Log(faults[which].name)
		faults[which].strike(c)
		struck[which], slowest[which] = struck[which]+1, max(slowest[which], c.awaitMotion())
	}
	c.verify()

	table := tabwriter.NewWriter(t.Output(), 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "fault\ttimes\tlongest wait for work to move")
	for i, fault := range faults {
		fmt.Fprintf(table, "%s\t%d\t%.1f s\n", fault.name, struck[i], slowest[i].Seconds())
	}
	require.NoError(t, table.Flush())
	t.Logf("%d faults in %s with seed %d: all %d runs (%d reads) equal their undisturbed twins",
		count, time.Since(start).Round(time.Second), seed, len(c.expected), c.Int(`SELECT sum(reads) FROM store.runs`))
}
