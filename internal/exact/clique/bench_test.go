package clique

import (
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method"
)

// BenchmarkProof plans and searches without a threshold. Counted work should be about a nanosecond.
func BenchmarkProof(b *testing.B) {
	random := newRandom(1)
	for _, c := range []struct {
		name  string
		graph testGraph
	}{
		{"random-150-0.9", randomGraph(random, 150, 0.9)},
		{"random-200-0.75", randomGraph(random, 200, 0.75)},
		{"random-500-0.5", randomGraph(random, 500, 0.5)},
		{"random-2000-0.1", randomGraph(random, 2000, 0.1)},
		{"weighted-150-0.9", randomGraph(random, 150, 0.9).weighted(random, 1, 200)},
		{"weighted-500-0.5", randomGraph(random, 500, 0.5).weighted(random, 1, 200)},
		{"hamming-8-4", hammingGraph(8, 4)},
		{"hamming-10-2", hammingGraph(10, 2)},
		{"johnson-9-4-4", johnsonGraph(9, 4, 4)},
		{"ring-500-8", ringGraph(500, 8)},
		{"planted-1000-15", plantedGraph(random, 1000, 15, 0.53)},
	} {
		b.Run(c.name, func(b *testing.B) {
			p := c.graph.problem(b, 0)
			var work int64
			for b.Loop() {
				work += searchAll(b, p, method.NoThreshold, 25_000_000, 8).work
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(work), "ns/work")
		})
	}
}

func BenchmarkPlan(b *testing.B) {
	p := randomGraph(newRandom(1), 1000, 0.5).problem(b, 0)
	for b.Loop() {
		_, err := Plan(b.Context(), p)
		require.NoError(b, err)
	}
}
