package annealer

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/annealer/kernel"
	"fairenum/internal/annealer/merging"
	"fairenum/internal/model/modeltest"
)

func TestMergedReadsAreTheSameOnEveryKernel(t *testing.T) {
	m := torus(t, rand.New(rand.NewPCG(1, 1)), 12)
	spec := Spec{Method: Annealing, Sweeps: 8, Hot: 0.5, Cold: 2, Settings: merging.Settings{Merges: 2}}
	want := draw(t, inPairs(m, kernel.Usable()[0]), spec, 1, 70)
	for _, k := range kernel.Usable()[1:] {
		require.Equal(t, want, draw(t, inPairs(m, k), spec, 1, 70), k.Name())
	}
}

func TestMergedReadsAreEven(t *testing.T) {
	const n, count = 49, 64 * 49 * 2
	m := modeltest.Ring(t, n)
	reads := draw(t, inPairs(m, kernel.Usable()[0]), Spec{Method: Annealing, Sweeps: 100, Hot: 1, Cold: 3, Settings: merging.Settings{Merges: 2}}, 1, count)
	requireEven(t, hitsAt(m, reads, lowestOf(reads)), 2*n)
}

// requireEven checks that the hits are spread fairly over that many states.
func requireEven(t *testing.T, observed map[string]float64, states int) {
	t.Helper()
	require.Len(t, observed, states)
	expected, hits := map[string]float64{}, 0.0
	for _, times := range observed {
		hits += times
	}
	for state := range observed {
		expected[state] = hits / float64(states)
	}
	requireFit(t, observed, expected, "ground states")
}
