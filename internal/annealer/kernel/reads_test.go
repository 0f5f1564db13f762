package kernel_test

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/annealer/kernel"
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/annealer/vector"
	"fairenum/internal/model/modeltest"
)

func portable() *kernel.Kernel { return kernel.Usable()[len(kernel.Usable())-1] }

func vectorKernels() []*kernel.Kernel { return kernel.Usable()[:len(kernel.Usable())-1] }

func draw(t *testing.T, p *vector.Sampler, spec sampler.Spec, seed int64, count int) sampler.Reads {
	t.Helper()
	reads, err := p.Draw(t.Context(), spec, seed, count)
	require.NoError(t, err)
	require.Equal(t, count, reads.Len())
	return reads
}

func fullRange(p *vector.Sampler, method sampler.Method, sweeps int, swaps bool) sampler.Spec {
	molten, frozen := p.Range()
	return sampler.Spec{Method: method, Sweeps: sweeps, Hot: molten, Cold: min(frozen, 20*molten), Swaps: swaps}
}

func TestEveryKernelGivesThePortableReadsWithExactEnergies(t *testing.T) {
	defer kernel.SayIfNothingIsCompared(t)
	sizes := []int{1, 9, 70, 150}
	if testing.Short() { // as under emulation
		sizes = []int{1, 9, 37}
	}
	for _, n := range sizes {
		for name, m := range modeltest.Assorted(t, rand.New(rand.NewPCG(1, uint64(n))), n) {
			reference := vector.New(m, 0, portable())
			for _, spec := range []sampler.Spec{
				fullRange(reference, sampler.Annealing, 24, false), fullRange(reference, sampler.Annealing, 8, true), fullRange(reference, sampler.Tempering, 8, n < 100),
			} {
				want := draw(t, reference, spec, 7, 70)
				for i := range want.Len() {
					require.Equal(t, m.Energy(want.State(i)), want.Energy(i), "%s of %d", name, n)
				}
				for _, k := range vectorKernels() {
					require.Equal(t, want, draw(t, vector.New(m, 0, k), spec, 7, 70), "%s of %d on %s: %+v", name, n, k.Name(), spec)
				}
			}
		}
	}
}

func TestEveryKernelReadsHigherTermsAlikeAndExactly(t *testing.T) {
	defer kernel.SayIfNothingIsCompared(t)
	models := kernel.HigherModels(t, rand.New(rand.NewPCG(3, 3)), 20, map[string]modeltest.Weight{
		"ones": modeltest.Whole(1), "hundreds": modeltest.Whole(300), "billions": modeltest.Whole(1e9), "real": modeltest.Real,
	})
	models["autocorrelation"] = kernel.LowAutocorrelation(t, 20)
	for name, m := range models {
		reference := vector.New(m, 0, portable())
		for _, spec := range []sampler.Spec{fullRange(reference, sampler.Annealing, 12, true), fullRange(reference, sampler.Tempering, 8, false)} {
			want := draw(t, reference, spec, 7, kernel.Lanes)
			for i := range want.Len() {
				require.Equal(t, m.Energy(want.State(i)), want.Energy(i), name)
			}
			for _, k := range vectorKernels() {
				require.Equal(t, want, draw(t, vector.New(m, 0, k), spec, 7, kernel.Lanes), "%s on %s: %+v", name, k.Name(), spec)
			}
		}
	}
}

func TestAnnealedSetsOfHigherTermsEqualBruteForce(t *testing.T) {
	models := kernel.HigherModels(t, rand.New(rand.NewPCG(4, 4)), 9, map[string]modeltest.Weight{"small": modeltest.Whole(3), "real": modeltest.Real})
	models["autocorrelation"] = kernel.LowAutocorrelation(t, 13)
	for name, m := range models {
		lowest, want := modeltest.GroundStates(m)
		p := vector.New(m, 0, kernel.Usable()[0])
		for _, spec := range []sampler.Spec{fullRange(p, sampler.Annealing, 50, false), fullRange(p, sampler.Annealing, 50, true), fullRange(p, sampler.Tempering, 16, true)} {
			reads, found := draw(t, p, spec, 1, 1000+40*len(want)), map[string]bool{}
			for i := range reads.Len() {
				if reads.Energy(i) == lowest {
					found[reads.State(i).Bits(m.Variables())] = true
				}
			}
			require.Equal(t, want, slices.Sorted(maps.Keys(found)), "%s: %+v", name, spec)
		}
	}
}
