package annealer

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"fairenum/internal/annealer/cluster"
	"fairenum/internal/annealer/kernel"
	"fairenum/internal/annealer/merging"
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/format/modelfile"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func nsPerUpdate(elapsed time.Duration, reads int, spec Spec, m *model.Model) float64 {
	return float64(elapsed.Nanoseconds()) / float64(reads*spec.Sweeps*m.Variables())
}

// timeKernel reports the time per update, and returns it with the objective of every read.
func timeKernel(b *testing.B, k *kernel.Kernel, m *model.Model, spec Spec) (ns float64, objectives []float64) {
	b.Helper()
	p := onKernel(sampler.Request{Model: m}, k)
	_, err := p.Draw(b.Context(), Spec{Method: Annealing, Sweeps: 2, Hot: spec.Hot, Cold: spec.Cold, Plain: true, Swaps: spec.Swaps}, 0, 1)
	require.NoError(b, err) // compiles the programs
	var all []Reads
	for seed := int64(0); b.Loop(); seed++ {
		reads, err := p.Draw(b.Context(), spec, seed, p.Bundle(spec))
		require.NoError(b, err)
		all = append(all, reads)
	}
	for _, reads := range all {
		for i := range reads.Len() {
			objectives = append(objectives, m.Objective(reads.Energy(i)).Float())
		}
	}
	ns = nsPerUpdate(b.Elapsed(), len(objectives), spec, m)
	b.ReportMetric(ns, "ns/update")
	b.ReportMetric(0, "ns/op")
	return ns, objectives
}

func reportMean(b *testing.B, objectives []float64) {
	b.Helper()
	var mean, squares float64
	count := float64(len(objectives))
	for _, objective := range objectives {
		mean += objective / count
	}
	for _, objective := range objectives {
		squares += (objective - mean) * (objective - mean)
	}
	b.ReportMetric(mean, "energy")
	b.ReportMetric(math.Sqrt(squares/(count-1)/count), "±")
}

// BenchmarkAnneal compares each kernel with the textbook annealer, on one core and one schedule.
func BenchmarkAnneal(b *testing.B) {
	for _, c := range []struct {
		name      string
		hot, cold float64
	}{{"torus-32", 0.2, 4}, {"cube-10", 0.1, 3}, {"chimera-8", 0.02, 0.6}, {"sk-256", 0.02, 1}, {"gauss-10", 0.1, 10}} {
		problems, err := modelfile.ReadFile("testdata/"+c.name+".coo", modelfile.Options{})
		require.NoError(b, err)
		m, spec := problems[0].Model, Spec{Method: Annealing, Sweeps: 1000, Hot: c.hot, Cold: c.cold, Plain: true}
		var scalar float64
		b.Run(c.name+"/textbook", func(b *testing.B) {
			annealer := newTextbook(m)
			var energies []float64
			for b.Loop() {
				energies = append(energies, annealer.anneal(spec))
			}
			scalar = nsPerUpdate(b.Elapsed(), len(energies), spec, m)
			b.ReportMetric(scalar, "ns/update")
			b.ReportMetric(0, "ns/op")
			reportMean(b, energies)
		})
		for _, k := range kernel.Usable() {
			b.Run(c.name+"/"+k.Name(), func(b *testing.B) {
				ns, energies := timeKernel(b, k, m, spec)
				b.ReportMetric(scalar/ns, "×textbook")
				reportMean(b, energies)
			})
		}
	}
}

// BenchmarkSize shows how the time per update grows, on ±1 graphs of mean degree 6 with no locality.
func BenchmarkSize(b *testing.B) {
	for _, n := range []int{1000, 10_000, 100_000} {
		random := rand.New(rand.NewPCG(1, 1))
		terms := make([]modeltest.Term, 3*n)
		for k := range terms {
			terms[k] = modeltest.Term{I: k % n, J: random.IntN(n), Weight: []string{"-1", "1"}[random.IntN(2)]}
		}
		m := modeltest.Build(b, model.Spin, n, terms...)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			timeKernel(b, kernel.Usable()[0], m, Spec{Method: Annealing, Sweeps: 1000, Hot: 0.1, Cold: 3, Plain: true})
		})
	}
}

// BenchmarkMerging compares the ways to make a read, by their reads at the best energy that contraction finds.
func BenchmarkMerging(b *testing.B) {
	problems, err := modelfile.ReadFile("testdata/chimera-8.coo", modelfile.Options{})
	require.NoError(b, err)
	m, single := problems[0].Model, Spec{Method: Annealing, Sweeps: 1024, Hot: 0.1, Cold: 0.4}
	p, pairs, groups := fastest(m), single, single
	pairs.Settings, groups.Settings = merging.Settings{Merges: 3}, cluster.Settings{Contracts: 3}
	reads, err := p.Draw(b.Context(), groups, 0, 500)
	require.NoError(b, err)
	lowest := lowestOf(reads)
	for i, spec := range []Spec{single, pairs, groups} {
		b.Run([]string{"single", "pairs", "contraction"}[i], func(b *testing.B) {
			hits, p := 0.0, onKernel(sampler.Request{Model: m, WantsHigher: spec == pairs}, kernel.Usable()[0])
			for seed := int64(1); b.Loop(); seed++ {
				reads, err := p.Draw(b.Context(), spec, seed, kernel.Lanes)
				require.NoError(b, err)
				for _, times := range hitsAt(m, reads, lowest) {
					hits += times
				}
			}
			b.ReportMetric(hits/b.Elapsed().Seconds(), "hits/s")
		})
	}
}

// BenchmarkConstraints times the moves for cliques and for clauses.
func BenchmarkConstraints(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct {
		name string
		m    *model.Model
	}{{"cliques-200", modeltest.Cliques(b, random, 200, 0.75)}, {"clauses-100", modeltest.Formula(b, random, 100, 430, 1)}} {
		for _, k := range kernel.Usable() {
			b.Run(c.name+"/"+k.Name(), func(b *testing.B) {
				timeKernel(b, k, c.m, Spec{Method: Annealing, Sweeps: 1000, Hot: 1, Cold: 6, Plain: true, Swaps: true})
			})
		}
	}
}
