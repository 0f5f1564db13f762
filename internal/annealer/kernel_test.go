package annealer

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/kernelchoice"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func draw(t *testing.T, p *Problem, spec Spec, seed int64, count int) Reads {
	t.Helper()
	reads, err := p.Draw(t.Context(), spec, seed, count)
	require.NoError(t, err)
	require.Equal(t, count, reads.Len())
	return reads
}

func fullRange(p *Problem, method Method, sweeps int, swaps bool) Spec {
	molten, frozen := p.Range()
	return Spec{Method: method, Sweeps: sweeps, Hot: molten, Cold: min(frozen, 20*molten), Swaps: swaps}
}

// sayIfNothingIsCompared ends a test as skipped where the portable kernel is the only one. Its other checks still count.
func sayIfNothingIsCompared(t *testing.T) {
	t.Helper()
	if len(vectorKernels()) == 0 {
		t.Skip("this processor or build has no vector kernel to compare with the portable one")
	}
}

func TestEveryKernelGivesThePortableReadsWithExactEnergies(t *testing.T) {
	defer sayIfNothingIsCompared(t)
	sizes := []int{1, 9, 70, 150}
	if testing.Short() { // as under emulation
		sizes = []int{1, 9, 37}
	}
	for _, n := range sizes {
		for name, m := range modeltest.Assorted(t, rand.New(rand.NewPCG(1, uint64(n))), n) {
			reference := newProblem(m, 0, &portable)
			for _, spec := range []Spec{
				fullRange(reference, Annealing, 24, false), fullRange(reference, Annealing, 8, true), fullRange(reference, Tempering, 8, n < 100),
			} {
				want := draw(t, reference, spec, 7, 70)
				for i := range want.Len() {
					require.Equal(t, m.Energy(want.State(i)), want.Energy(i), "%s of %d", name, n)
				}
				for _, k := range vectorKernels() {
					require.Equal(t, want, draw(t, newProblem(m, 0, k), spec, 7, 70), "%s of %d on %s: %+v", name, n, k.name, spec)
				}
			}
		}
	}
}

// history sweeps at every temperature, and returns the spins after each. It checks that nothing is written around them.
func history(t *testing.T, k *kernel, d dynamics, variables int) (states []uint64) {
	t.Helper()
	const guard, guardValue = 8, 0x5a5a5a5a5a5a5a5a
	size := variables * d.stride()
	memory := slices.Repeat([]uint64{guardValue}, size+2*guard)
	w, spins := newWorkspace(k, 3), memory[guard:guard+size]
	d.start(w, spins)
	for beta := 1e-10; beta < 100; beta *= 3 {
		d.at(beta, false)(w, spins)
		states = append(states, spins...)
	}
	require.Equal(t, slices.Repeat([]uint64{guardValue}, 2*guard), slices.Concat(memory[:guard], memory[guard+size:]))
	return states
}

// Each format is forced here, in each layout that fits.
func TestEveryFormatAgreesAcrossKernelsAndLayouts(t *testing.T) {
	defer sayIfNothingIsCompared(t)
	const n = 70
	random := rand.New(rand.NewPCG(2, 2))
	spins := func(density float64, heaviest int64) *model.Model {
		return modeltest.Quadratic(t, random, model.Spin, n, density, modeltest.Whole(heaviest))
	}
	var tried [layouts][formats]bool
	for f, models := range [formats][]*model.Model{
		table:  {spins(0.1, 4), modeltest.Formula(t, random, n, 200, 3), lowAutocorrelation(t, 9)},
		tiers:  {spins(0.1, 7)},
		words:  {spins(1, 31), spins(0.7, 63), spins(1, 700), modeltest.Formula(t, random, n, 1000, 127), modeltest.Formula(t, random, n, 200, 1000)},
		dwords: {spins(1, 300_000), modeltest.Quadratic(t, random, model.Binary, n, 0.2, modeltest.Whole(5e7)), modeltest.Formula(t, random, n, 200, 5e7)},
		long:   {spins(0.2, 1e11), modeltest.Formula(t, random, n, 200, 1e11)},
	} {
		e := encoding{format: format(f)}
		if e.format == long {
			e.lowBits = 16
		}
		for _, m := range models {
			l := newLandscape(m)
			for _, moves := range [][]move{l.singleFlips(), append(l.singleFlips(), move{0, 1, true}, move{3, 2, false})} {
				c := l.census(moves, l.grain)
				if c.reach > e.limit() {
					continue
				}
				forced := func(k *kernel, in layout) []uint64 {
					chunks := l.compile(moves, l.grain, chunkMoves, e.writer(in, 1))
					only := listing{layout: in, chunks: func() [][]int32 { return chunks }}
					return history(t, k, &metropolis{programs: []*program{{encoding: e, unit: 1, moves: len(moves), byMasks: only}}}, m.Variables())
				}
				want := forced(&portable, masked)
				for _, k := range kernels() {
					for in := range layouts {
						if k.sweep[in][f] != nil && c.work(in, e.format) < math.Inf(1) && (k != &portable || in != masked) {
							tried[in][f] = true
							require.True(t, slices.Equal(want, forced(k, in)), "format %d in layout %d on %s", f, in, k.name)
						}
					}
				}
			}
		}
	}
	for _, k := range vectorKernels() {
		for in, routines := range k.sweep[:sliced] {
			for f, routine := range routines {
				require.Equal(t, routine != nil, tried[in][f], "format %d in layout %d", f, in)
			}
		}
	}
}

func TestEveryKernelsGeneratorIsXoshiro256PlusPlus(t *testing.T) {
	for _, k := range kernels() {
		random, noise := streams{0: 1, 8: 2, 16: 3, 24: 4}, make([]uint64, 24)
		k.fill(&random, noise)
		require.Equal(t, []uint64{41943041, 58720359, 3588806011781223}, []uint64{noise[0], noise[8], noise[16]}, k.name)
	}
}

func TestAcceptanceFollowsTheExponential(t *testing.T) {
	for _, c := range []struct {
		format format
		rate   float64
	}{{words, 3}, {words, 0.7}, {words, 0.01}, {words, 0.0001}, {dwords, 1e-7}} {
		accept := newAcceptance(encoding{format: c.format}, c.rate)
		accepted := onCurve(&accept)
		for exponent := 0.0; exponent < 3; exponent += 0.37 {
			cost, taken := math.Round(exponent/c.rate), 0.0
			for uniform := range uint64(1 << 15) {
				taken += float64(accepted(&fields{int64(cost)}, 0, &uniforms{[noiseWords]uint64{uniform >> 7}, [noiseWords]uint64{uniform << 1 & 0xff}}) & 1)
			}
			require.InEpsilon(t, eagerness*math.Exp(-c.rate*cost), taken/(1<<15), 0.006, "%+v at %g", c, cost)
		}
	}
}

func TestKernelCanBeChosen(t *testing.T) {
	t.Setenv(kernelchoice.Variable, "portable")
	require.Equal(t, "portable", Kernel())
	t.Setenv(kernelchoice.Variable, "sse1")
	_, err := NewProblem(modeltest.Ring(t, 3), 0)
	require.ErrorContains(t, err, "this machine has only")
}
