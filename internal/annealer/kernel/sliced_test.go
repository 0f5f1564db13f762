package kernel

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

// signGraph returns spins with couplings of ±1, of which the given share is positive, and whole fields up to a limit.
func signGraph(tb testing.TB, random *rand.Rand, n int, density, positive float64, fieldLimit int) *model.Model {
	tb.Helper()
	var terms []modeltest.Term
	for i := range n {
		terms = append(terms, modeltest.Term{I: i, J: i, Weight: strconv.Itoa(random.IntN(2*fieldLimit+1) - fieldLimit)})
		for j := range i {
			if random.Float64() < density {
				terms = append(terms, modeltest.Term{I: i, J: j, Weight: map[bool]string{false: "-1", true: "1"}[random.Float64() < positive]})
			}
		}
	}
	return modeltest.Build(tb, model.Spin, n, terms...)
}

func slicedOf(m *model.Model) *slicedFlips {
	l := newLandscape(m)
	moves := l.singleFlips()
	return newSlicedFlips(l, moves, l.programs(moves))
}

func TestEveryKernelsSlicedSweepsAreThoseOfEachWordAlone(t *testing.T) {
	defer sayIfNothingIsCompared(t)
	random := rand.New(rand.NewPCG(8, 8))
	for name, m := range map[string]*model.Model{
		"positive":      signGraph(t, random, 101, 0.3, 1, 0),
		"with fields":   signGraph(t, random, 90, 0.5, 0.5, 40),
		"widest fields": signGraph(t, random, 128, 1, 0, 0),
	} {
		d := slicedOf(m)
		require.NotNil(t, d, name)
		want := history(t, &portable, d, m.Variables())
		for _, k := range vectorKernels() {
			require.True(t, slices.Equal(want, history(t, k, d, m.Variables())), "%s on %s", name, k.name)
		}
		reads := NewCollector(Usable()[0], d, m.Variables(), Lanes*slicedWords)
		reads.Collect(want[:m.Variables()*slicedWords])
		distinct := map[string]bool{}
		for i := range reads.Len() {
			require.Equal(t, m.Energy(reads.State(i)), reads.Energy(i), name)
			distinct[string(reads.State(i))] = true
		}
		require.Len(t, distinct, Lanes*slicedWords, name)
	}
}

func TestSlicingStandsAside(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 9))
	for name, m := range map[string]*model.Model{
		"few edges":      modeltest.Ring(t, 50),
		"two sizes":      modeltest.Quadratic(t, random, model.Spin, 60, 0.8, modeltest.Whole(2)),
		"too many edges": signGraph(t, random, 129, 1, 0.5, 0),
		"products":       lowAutocorrelation(t, 9),
	} {
		require.Nil(t, slicedOf(m), name)
	}
}
