package annealer

import (
	"math"
	"math/rand/v2"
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
	for _, n := range []int{1, 9, 70, 150} {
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

// Each format is forced here, at every temperature, with guard words around the spins.
func TestEveryFormatAgreesAcrossKernelsAndStaysInBounds(t *testing.T) {
	defer sayIfNothingIsCompared(t)
	const n, guard, guardValue = 130, 8, 0x5a5a5a5a5a5a5a5a
	random := rand.New(rand.NewPCG(2, 2))
	for f, models := range map[format][]*model.Model{
		table:  {modeltest.Quadratic(t, random, model.Spin, n, 0.05, modeltest.Whole(4)), modeltest.Formula(t, random, n, 400, 3)},
		tiers:  {modeltest.Quadratic(t, random, model.Spin, n, 0.05, modeltest.Whole(7))},
		bytes:  {modeltest.Quadratic(t, random, model.Spin, n, 1, modeltest.Whole(31)), modeltest.Formula(t, random, n, 2000, 127)},
		quads:  {modeltest.Quadratic(t, random, model.Spin, n, 0.7, modeltest.Whole(15))},
		words:  {modeltest.Quadratic(t, random, model.Spin, n, 0.1, modeltest.Whole(1000)), modeltest.Formula(t, random, n, 400, 1000)},
		long:   {modeltest.Quadratic(t, random, model.Spin, n, 0.1, modeltest.Whole(1e11)), modeltest.Formula(t, random, n, 400, 1e11)},
		dwords: {modeltest.Quadratic(t, random, model.Binary, n, 0.1, modeltest.Whole(5e7)), modeltest.Formula(t, random, n, 400, 5e7)},
	} {
		for _, m := range models {
			l, e := newLandscape(m), encoding{format: f}
			if f == long {
				e.lowBits = 16
			}
			moves := l.singleFlips()
			if f != quads {
				moves = append(moves, l.swaps()...)
			}
			d := metropolis{programs: []*program{{encoding: e, unit: 1, moves: len(moves), chunks: func() [][]int32 { return l.compile(moves, e, 1) }}}}
			var want []uint64
			for _, k := range kernels() {
				memory := make([]uint64, n+2*guard)
				for i := range memory {
					memory[i] = guardValue
				}
				w, spins := newWorkspace(k, 3), memory[guard:guard+n]
				d.start(w, spins)
				var history []uint64
				for beta := 1e-10; beta < 100; beta *= 3 {
					d.at(beta, false)(w, spins)
					history = append(history, spins...)
				}
				for i := range guard {
					require.Equal(t, [2]uint64{guardValue, guardValue}, [2]uint64{memory[i], memory[guard+n+i]})
				}
				if want == nil {
					want = history
				}
				require.Equal(t, want, history, "format %d on %s", f, k.name)
			}
		}
	}
}

func TestGeneratorIsXoshiro256PlusPlus(t *testing.T) {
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
