package e2e

import (
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/e2e/clustertest"
	"fairenum/internal/engine"
	"fairenum/internal/store"
)

// One read batch of this run takes hours, so it ends only if the budget cuts that batch off.
func TestTimeBudgetCutsOffALongStep(t *testing.T) {
	t.Parallel()
	c, run := clustertest.New(t), paperRun(t, torusText(200, 0, 1), engine.MaxSweeps)
	run.Budget.MaxSeconds = 0.5
	c.Submit(run)
	for _, budget := range []float64{0.5, 3} {
		_, err := c.Store.Resume(t.Context(), store.Selection{}, store.BudgetChange{MaxSeconds: &budget})
		require.NoError(t, err)
		c.Run(t, "worker", "--drain", "--concurrency", "2")
		require.Equal(t, "truncated true true", c.Text(`SELECT concat_ws(' ', verdict, outcome ->> 'resumable', (sampler_seconds >= $1)::text) FROM store.runs`, budget))
	}
}
