package annealer

import (
	"context"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mathext"

	"fairenum/internal/annealer/kernel"
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/annealer/vector"
	"fairenum/internal/kernelchoice"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

// onKernel returns the families that run on the vector kernels.
func onKernel(r sampler.Request, k *kernel.Kernel) *Samplers {
	s, _ := prepare(context.Background(), r, families[:len(families)-1], k) // none of them fails
	return s
}

func fastest(m *model.Model) *Samplers {
	return onKernel(sampler.Request{Model: m}, kernel.Usable()[0])
}

// inPairs returns samplers among which is merging.
func inPairs(m *model.Model, k *kernel.Kernel) *Samplers {
	return onKernel(sampler.Request{Model: m, WantsHigher: true}, k)
}

func needsSwaps(s *Samplers) bool { return s.members[0].Sampler.(*vector.Sampler).NeedsSwaps() }

func hitsAt(m *model.Model, reads Reads, energy model.Int) map[string]float64 {
	hits := map[string]float64{}
	for i := range reads.Len() {
		if reads.Energy(i) == energy {
			hits[reads.State(i).Bits(m.Variables())]++
		}
	}
	return hits
}

// requireFit is a chi-squared test at p = 0.0001. Cells that expect under five counts are pooled.
func requireFit(t *testing.T, observed, expected map[string]float64, name string) {
	t.Helper()
	var statistic, cells, rareObserved, rareExpected float64
	for key, want := range expected {
		if want < 5 {
			rareObserved, rareExpected = rareObserved+observed[key], rareExpected+want
			continue
		}
		statistic, cells = statistic+(observed[key]-want)*(observed[key]-want)/want, cells+1
	}
	statistic += (rareObserved - rareExpected) * (rareObserved - rareExpected) / max(rareExpected, 5)
	require.Greater(t, mathext.GammaIncRegComp(cells/2, statistic/2), 1e-4, "%s: χ² = %.1f on %g cells", name, statistic, cells)
}

func TestAnnealedSetsEqualBruteForce(t *testing.T) {
	for seed := range uint64(4) {
		for name, m := range modeltest.Assorted(t, rand.New(rand.NewPCG(seed, 5)), 11) {
			lowest, want := modeltest.GroundStates(m)
			p := fastest(m)
			for _, spec := range []Spec{fullRange(p, Annealing, 50, false), fullRange(p, Annealing, 50, true), fullRange(p, Tempering, 16, true)} {
				found := hitsAt(m, draw(t, p, spec, 1, 1000+40*len(want)), lowest)
				require.Equal(t, want, slices.Sorted(maps.Keys(found)), "%s, seed %d: %+v", name, seed, spec)
			}
		}
	}
}

func TestFixedBetaGivesTheBoltzmannDistribution(t *testing.T) {
	const n, count = 6, 20_000
	for name, m := range modeltest.Assorted(t, rand.New(rand.NewPCG(6, 6)), n) {
		p := fastest(m)
		molten, _ := p.Range()
		beta := 2 * molten
		expected, partition := map[string]float64{}, 0.0
		for index := range 1 << n {
			s := modeltest.State(index, n)
			expected[s.Bits(n)] = math.Exp(-beta * m.Objective(m.Energy(s)).Float() * map[bool]float64{false: 1, true: -1}[m.Maximize])
			partition += expected[s.Bits(n)]
		}
		for key := range expected {
			expected[key] *= count / partition
		}
		for _, spec := range []Spec{
			{Method: Annealing, Sweeps: 150, Hot: beta, Cold: beta, Plain: true},
			{Method: Annealing, Sweeps: 150, Hot: beta, Cold: beta, Plain: true, Swaps: !needsSwaps(p)},
			{Method: Tempering, Sweeps: 120, Hot: beta / 3, Cold: beta, Plain: true},
		} {
			reads, observed := draw(t, p, spec, 2, count), map[string]float64{}
			for i := range count {
				observed[reads.State(i).Bits(n)]++
			}
			requireFit(t, observed, expected, name)
		}
	}
}

// Lanes that shared random numbers would drift into the same state, or the mirrored one.
func TestLanesAreIndependent(t *testing.T) {
	const blocks = 600
	star := modeltest.Build(t, model.Binary, 2, modeltest.Term{Weight: "-1"}, modeltest.Term{I: 1, J: 1, Weight: "-1"}, modeltest.Term{J: 1, Weight: "2"})
	unequal := modeltest.Build(t, model.Spin, 3, modeltest.Term{J: 1, Weight: "100"}, modeltest.Term{I: 1, J: 2, Weight: "-77"})
	for name, m := range map[string]*model.Model{"table": modeltest.Ring(t, 5), "curve": unequal, "packing": star} {
		p := fastest(m)
		for _, method := range []Method{Annealing, Tempering} {
			spec := fullRange(p, method, 32, needsSwaps(p))
			size := p.Bundle(spec)
			reads := draw(t, p, spec, 3, blocks*size)
			var ones float64
			for i := range reads.Len() {
				ones += float64(reads.State(i).Bit(0))
			}
			share := ones / float64(reads.Len())
			chance := share*share + (1-share)*(1-share)
			for a := range size {
				for b := a + 1; b < min(size, a+kernel.Lanes+1); b++ {
					agreements := 0.0
					for block := range blocks {
						agreements += float64(1 ^ reads.State(block*size+a).Bit(0) ^ reads.State(block*size+b).Bit(0))
					}
					if math.Abs(agreements-blocks*chance) > 5.5*math.Sqrt(blocks*chance*(1-chance)) {
						t.Fatalf("%s, %s: lanes %d and %d agree in %g of %d blocks", name, method, a, b, agreements, blocks)
					}
				}
			}
		}
	}
}

func TestFlatModelsAreSampledEvenly(t *testing.T) {
	const count = 20_000
	for name, m := range map[string]*model.Model{"odd ring": modeltest.Ring(t, 7), "no terms": modeltest.Build(t, model.Spin, 4)} {
		p := fastest(m)
		lowest, states := modeltest.GroundStates(m)
		observed := hitsAt(m, draw(t, p, fullRange(p, Annealing, 200, false), 4, count), lowest)
		expected := map[string]float64{}
		for _, state := range states {
			for _, hits := range observed {
				expected[state] += hits / float64(len(states))
			}
		}
		require.Greater(t, expected[states[0]]*float64(len(states)), 0.9*count, name)
		requireFit(t, observed, expected, name)
	}
}

func TestSmallCostsBehindHugePenaltiesAreSeen(t *testing.T) {
	var terms []modeltest.Term
	for group := range 12 { // one of each pair must be set, and the first is better by one part in 10^13
		terms = append(terms, modeltest.Term{I: 2 * group, J: 2 * group, Weight: "-10000000000001"},
			modeltest.Term{I: 2*group + 1, J: 2*group + 1, Weight: "-1e13"}, modeltest.Term{I: 2 * group, J: 2*group + 1, Weight: "2e13"})
	}
	m := modeltest.Build(t, model.Binary, 24, terms...)
	p := fastest(m)
	hits := hitsAt(m, draw(t, p, fullRange(p, Annealing, 200, true), 5, 64), model.NewInt(-12*10000000000001))
	require.Greater(t, hits["101010101010101010101010"], 32.0)
}

func TestEmptyModelHasOneEmptyState(t *testing.T) {
	p := fastest(modeltest.Build(t, model.Binary, 0))
	for _, method := range []Method{Annealing, Tempering} {
		reads := draw(t, p, fullRange(p, method, 10, true), 1, 3)
		require.Equal(t, []model.Int{{}}, reads.Energies)
		require.Empty(t, reads.State(2))
	}
}

func TestDrawStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := fastest(modeltest.Ring(t, 5))
	_, err := p.Draw(ctx, fullRange(p, Annealing, 1e8, false), 1, 64)
	require.ErrorIs(t, err, context.Canceled)
}

func draw(t *testing.T, p *Samplers, spec Spec, seed int64, count int) Reads {
	t.Helper()
	reads, err := p.Draw(t.Context(), spec, seed, count)
	require.NoError(t, err)
	require.Equal(t, count, reads.Len())
	return reads
}

func fullRange(p *Samplers, method Method, sweeps int, swaps bool) Spec {
	molten, frozen := p.Range()
	return Spec{Method: method, Sweeps: sweeps, Hot: molten, Cold: min(frozen, 20*molten), Swaps: swaps}
}

func TestKernelCanBeChosen(t *testing.T) {
	t.Setenv(kernelchoice.Variable, "portable")
	require.Equal(t, "portable", Kernel())
	t.Setenv(kernelchoice.Variable, "sse1")
	_, err := New(t.Context(), sampler.Request{Model: modeltest.Ring(t, 3)})
	require.ErrorContains(t, err, "this machine has only")
}
