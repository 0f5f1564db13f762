package e2e

import (
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/e2e/clustertest"
)

// BenchmarkTimeBudget gives a 1,000 × 1,000 torus ten seconds. It fails if the whole command, reading
// the file included, takes more CPU time than a tenth and two seconds beyond that.
func BenchmarkTimeBudget(b *testing.B) {
	path := writeModel(b, torusText(1000, 0, 1))
	for range b.N {
		env := clustertest.Env{"FAIRENUM_DATABASE_URL=" + durableCluster(b).URL}
		before := childSeconds(b)
		require.Equal(b, 3, env.Start(b, "enqueue", "--wait", "--max-time", "10s", path).Wait())
		spent := childSeconds(b) - before
		b.ReportMetric(spent, "CPU-s")
		require.LessOrEqual(b, spent, 13.0)
	}
}
