package runner

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

// family makes random models of one sort.
type family struct {
	name string
	make func(tb testing.TB, random *rand.Rand) *model.Model
}

var families = []family{
	{"lattice-9x9", func(tb testing.TB, random *rand.Rand) *model.Model {
		tb.Helper()
		var terms []term
		for i := range 81 {
			for _, j := range []int{i/9*9 + (i+1)%9, (i + 9) % 81} {
				terms = append(terms, weighted(i, j, []int{-2, -1, -1, 1, 1, 2}[random.IntN(6)]))
			}
		}
		return modeltest.Build(tb, model.Spin, 81, terms...)
	}},
	{"dense-26", func(tb testing.TB, random *rand.Rand) *model.Model {
		tb.Helper()
		return modeltest.Quadratic(tb, random, model.Spin, 26, 1, modeltest.Whole(1))
	}},
	{"real-60", func(tb testing.TB, random *rand.Rand) *model.Model {
		tb.Helper()
		return modeltest.Quadratic(tb, random, model.Binary, 60, 0.08, modeltest.Real)
	}},
	{"subset-sum-22", func(tb testing.TB, random *rand.Rand) *model.Model {
		tb.Helper()
		sizes, target := make([]int, 22), 0
		for i := range sizes {
			sizes[i] = 1 + random.IntN(20_000)
			target += sizes[i] * random.IntN(2)
		}
		return modeltest.Build(tb, model.Binary, len(sizes), equation(1, target, func(i int) (int, int) { return i, sizes[i] }, len(sizes))...)
	}},
	{"tour-6", tour},
	{"3-sat-70", func(tb testing.TB, random *rand.Rand) *model.Model {
		tb.Helper()
		var b model.Builder
		for range 295 {
			var clause []model.Literal
			for _, v := range random.Perm(70)[:3] {
				clause = append(clause, model.NewLiteral(v, random.IntN(2) == 1))
			}
			require.NoError(tb, b.AddClause(clause, model.NewDecimal(1)))
		}
		m, err := b.Build(model.Shape{Kind: model.CNF, Vartype: model.Binary, Labels: model.IndexLabels(1, 70)})
		require.NoError(tb, err)
		return m
	}},
	{"clique-150", func(tb testing.TB, random *rand.Rand) *model.Model {
		tb.Helper()
		return modeltest.Cliques(tb, random, 150, 0.7)
	}},
	{"hidden-clique-150", hiddenClique},
}

func weighted(i, j, weight int) term { return term{I: i, J: j, Weight: strconv.Itoa(weight)} }

// equation returns penalty × (Σ size × bit − target)², without the constant.
func equation(penalty, target int, item func(i int) (variable, size int), count int) (terms []term) {
	for i := range count {
		v, size := item(i)
		terms = append(terms, weighted(v, v, penalty*size*(size-2*target)))
		for j := range i {
			w, otherSize := item(j)
			terms = append(terms, weighted(v, w, 2*penalty*size*otherSize))
		}
	}
	return terms
}

// tour is a round trip through six cities, the first one fixed, in one-hot rows and columns.
func tour(tb testing.TB, random *rand.Rand) *model.Model {
	tb.Helper()
	const n = 5
	var terms []term
	for a := range n {
		terms = append(terms, equation(30, 1, func(i int) (int, int) { return a*n + i, 1 }, n)...)
		terms = append(terms, equation(30, 1, func(i int) (int, int) { return i*n + a, 1 }, n)...)
		home := 1 + random.IntN(9)
		terms = append(terms, weighted(a*n, a*n, home), weighted(a*n+n-1, a*n+n-1, home))
		for b := range a {
			distance := 1 + random.IntN(9)
			for stop := range n - 1 {
				terms = append(terms, weighted(a*n+stop, b*n+stop+1, distance), weighted(b*n+stop, a*n+stop+1, distance))
			}
		}
	}
	return modeltest.Build(tb, model.Binary, n*n, terms...)
}

// hiddenClique plants a clique about as large as the natural ones, among vertices of below-average degree.
func hiddenClique(tb testing.TB, random *rand.Rand) *model.Model {
	tb.Helper()
	const n, planted = 150, 17
	graph := model.Graph{Labels: model.IndexLabels(1, n)}
	for i := range int32(n) {
		for j := range i {
			chance := 0.7
			if i < planted {
				chance = 1
			} else if j < planted {
				chance = 0.62
			}
			if random.Float64() < chance {
				graph.Edges = append(graph.Edges, model.Pair{I: j, J: i})
			}
		}
	}
	m, err := graph.Cliques()
	require.NoError(tb, err)
	return m
}
