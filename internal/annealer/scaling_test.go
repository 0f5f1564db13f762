package annealer

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// BenchmarkScaling shows how a sweep's time and memory grow with a ±1 torus, when pairs of short anneals are merged.
// All its figures are for one variable, so they stay level if the growth is linear.
func BenchmarkScaling(b *testing.B) {
	for _, side := range []int{100, 316, 1000} {
		b.Run(fmt.Sprint(side*side), func(b *testing.B) {
			m := torus(b, rand.New(rand.NewPCG(1, 1)), side)
			before := liveBytes()
			p, spec := fastest(m), Spec{Method: Annealing, Sweeps: 64, Hot: 0.6, Cold: 2, MergeSpec: MergeSpec{Merges: 1}}
			w, kept, other := newWorkspace(p.kernel, 1), p.newSpins(p.flips()), p.newSpins(p.flips())
			schedule := p.routine(p.flips(), spec)
			var found clusters
			var merging time.Duration
			mergeAnneals := func() {
				for _, spins := range [][]uint64{kept, other} {
					p.flips().start(w, spins)
					require.NoError(b, schedule.run(b.Context(), w, spins))
				}
				start := time.Now()
				require.NoError(b, p.merger().merge(b.Context(), w, &found, kept, other))
				merging += time.Since(start)
			}
			mergeAnneals() // compiles the programs
			for merging = 0; b.Loop(); {
				mergeAnneals()
			}
			b.ReportMetric(nsPerUpdate(b.Elapsed(), b.N*lanes*spec.Anneals(), spec, m), "ns/update")
			b.ReportMetric(float64(merging.Nanoseconds())/float64(b.N*m.Variables()), "ns/merge")
			b.ReportMetric(100*merging.Seconds()/b.Elapsed().Seconds(), "%merging")
			b.ReportMetric((liveBytes()-before)/float64(m.Variables()), "bytes")
			b.ReportMetric(0, "ns/op")
			runtime.KeepAlive(mergeAnneals)
		})
	}
}

func liveBytes() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}
