package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

// sayIfNothingIsCompared ends a test as skipped where the portable kernel is the only one. Its other checks still count.
func sayIfNothingIsCompared(t *testing.T) {
	t.Helper()
	if len(vectorKernels()) == 0 {
		t.Skip("this processor or build has no vector kernel to compare with the portable one")
	}
}

// history sweeps at every temperature, and returns the spins after each. It checks that nothing is written around them.
func history(t *testing.T, k *Kernel, d Dynamics, variables int) (states []uint64) {
	t.Helper()
	const guard, guardValue = 8, 0x5a5a5a5a5a5a5a5a
	size := variables * d.Stride()
	memory := slices.Repeat([]uint64{guardValue}, size+2*guard)
	w, spins := NewWorkspace(k, 3), memory[guard:guard+size]
	d.Start(w, spins)
	for beta := 1e-10; beta < 100; beta *= 3 {
		d.At(beta, false)(w, spins)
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
				c := l.census(moves, l.Grain)
				if c.reach > e.limit() {
					continue
				}
				forced := func(k *Kernel, in layout) []uint64 {
					chunks := l.compile(moves, l.Grain, chunkMoves, e.writer(in, 1))
					only := listing{layout: in, chunks: func() [][]int32 { return chunks }}
					return history(t, k, &metropolis{programs: []*program{{encoding: e, unit: 1, moves: len(moves), byMasks: only}}}, m.Variables())
				}
				want := forced(&portable, masked)
				for _, k := range Usable() {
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
	for _, k := range Usable() {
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
