package annealer

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/annealer/sampler"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

// longRangeTerms returns a chain whose bonds fall with the cube of their length. They are all satisfied when all spins are equal.
func longRangeTerms(random *rand.Rand, first, n int) (terms []modeltest.Term) {
	for i := range n {
		for j := range i {
			weight := 1 + int(1e6*math.Abs(random.NormFloat64())/math.Pow(float64(i-j), 3))
			terms = append(terms, modeltest.Term{I: first + i, J: first + j, Weight: strconv.Itoa(-weight)})
		}
	}
	return terms
}

func TestCoarseningFindsEveryGroundStateEvenly(t *testing.T) {
	const length, chains, reads = 60, 3, 480
	random := rand.New(rand.NewPCG(1, 1))
	var terms []modeltest.Term
	for chain := range chains {
		terms = append(terms, longRangeTerms(random, chain*length, length)...)
	}
	m := modeltest.Build(t, model.Spin, chains*length, terms...)
	p := fastest(m)
	hits := func(spec Spec, count int) (byState []int) {
		drawn, err := p.Draw(t.Context(), spec, 1, count)
		require.NoError(t, err)
		byState, lowest := make([]int, 1<<chains), m.Energy(model.NewState(m.Variables()))
		for i := range count {
			state := drawn.State(i)
			require.Equal(t, m.Energy(state), drawn.Energy(i))
			if drawn.Energy(i) == lowest {
				byState[state.Bit(0)+2*state.Bit(length)+4*state.Bit(2*length)]++
			}
		}
		return byState
	}
	plain := Spec{Method: Annealing, Sweeps: 16, Hot: 2e-6, Cold: 1e-5}
	require.Zero(t, slices.Max(hits(plain, reads)))
	once := p.Rivals(plain, sampler.SeldomHits)[0]
	for _, count := range hits(once, reads) {
		require.InDelta(t, reads>>chains, count, 25)
	}
	twice := p.Rivals(once, sampler.SeldomHits)[0]
	require.Greater(t, p.Work(twice), p.Work(once))
	require.Positive(t, slices.Max(hits(twice, 2)))
}
