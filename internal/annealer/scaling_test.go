package annealer

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/annealer/kernel"
	"fairenum/internal/annealer/merging"
)

// BenchmarkScaling shows how a sweep's time and memory grow with a ±1 torus, when pairs of short anneals are merged.
// All its figures are for one variable, so they stay level if the growth is linear.
func BenchmarkScaling(b *testing.B) {
	for _, side := range []int{100, 316, 1000} {
		b.Run(fmt.Sprint(side*side), func(b *testing.B) {
			m := torus(b, rand.New(rand.NewPCG(1, 1)), side)
			before := liveBytes()
			p, spec := inPairs(m, kernel.Usable()[0]), Spec{Method: Annealing, Sweeps: 64, Hot: 0.6, Cold: 2, Settings: merging.Settings{Merges: 1}}
			mergeAnneals := func() {
				_, err := p.Draw(b.Context(), spec, 1, kernel.Lanes)
				require.NoError(b, err)
			}
			mergeAnneals() // compiles the programs
			for b.Loop() {
				mergeAnneals()
			}
			b.ReportMetric(nsPerUpdate(b.Elapsed(), b.N*kernel.Lanes*spec.Traits().Anneals, spec, m), "ns/update")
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
