package constrained

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

// series returns count numbers from first, stride apart.
func series(first, stride, count int) []int {
	numbers := make([]int, count)
	for i := range numbers {
		numbers[i] = first + i*stride
	}
	return numbers
}

// atMost bounds a sum of variables, whose weights are 1 if they are nil.
func atMost(tb testing.TB, b *model.Builder, most int64, variables []int, weights []int64) {
	tb.Helper()
	condition := model.Condition{Name: "most", High: new(model.NewDecimal(most))}
	for i, v := range variables {
		summand := model.Summand{Literals: []literal{model.NewLiteral(v, true)}, Coefficient: model.NewDecimal(1)}
		if weights != nil {
			summand.Coefficient = model.NewDecimal(weights[i])
		}
		condition.Summands = append(condition.Summands, summand)
	}
	require.NoError(tb, b.AddConstraint(condition))
}

func build(tb testing.TB, b *model.Builder, n int) *model.Model {
	tb.Helper()
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: model.Binary, Labels: model.IndexLabels(0, n)})
	require.NoError(tb, err)
	return m
}

// permutation sets one variable in each row and each column of a square.
func permutation(tb testing.TB, b *model.Builder, first, size int) {
	tb.Helper()
	for i := range size {
		modeltest.Choose(tb, b, "row", 1, series(first+i*size, 1, size)...)
		modeltest.Choose(tb, b, "column", 1, series(first+i, size, size)...)
	}
}

func queens(tb testing.TB, n int) *model.Model {
	tb.Helper()
	var b model.Builder
	permutation(tb, &b, 0, n)
	diagonals := make([][]int, 4*n)
	for v := range n * n {
		for _, at := range []int{v/n + v%n, 3*n + v/n - v%n} {
			diagonals[at] = append(diagonals[at], v)
		}
	}
	for _, diagonal := range diagonals {
		atMost(tb, &b, 1, diagonal, nil)
	}
	return build(tb, &b, n*n)
}

func latinSquares(tb testing.TB, n int) *model.Model {
	tb.Helper()
	var b model.Builder
	for symbol := range n {
		permutation(tb, &b, symbol*n*n, n)
	}
	for cell := range n * n {
		modeltest.Choose(tb, &b, "cell", 1, series(cell, n*n, n)...)
	}
	return build(tb, &b, n*n*n)
}

// tour has cities on a ring, which is the one shortest way through them.
func tour(tb testing.TB, n int) *model.Model {
	tb.Helper()
	var b model.Builder
	permutation(tb, &b, 0, n)
	for v := range n * n {
		for next := range n {
			apart := (next - v/n + n) % n
			require.NoError(tb, b.AddTerm(v, next*n+(v+1)%n, model.NewDecimal(int64(min(apart, n-apart)))))
		}
	}
	return build(tb, &b, n*n)
}

// assignments gives each job a place of its own, at random costs up to the heaviest.
func assignments(tb testing.TB, jobs, places int, heaviest int64) *model.Model {
	tb.Helper()
	var b model.Builder
	random := rand.New(rand.NewPCG(1, 1))
	for v := range jobs * places {
		require.NoError(tb, b.AddTerm(v, v, model.NewDecimal(random.Int64N(heaviest+1))))
	}
	for job := range jobs {
		modeltest.Choose(tb, &b, "job", 1, series(job*places, 1, places)...)
	}
	for place := range places {
		atMost(tb, &b, 1, series(place, places, jobs), nil)
	}
	return build(tb, &b, jobs*places)
}

// choices sets count variables in each of some groups.
func choices(tb testing.TB, groups, size, count int) *model.Model {
	tb.Helper()
	var b model.Builder
	for g := range groups {
		modeltest.Choose(tb, &b, "group", count, series(g*size, 1, size)...)
	}
	return build(tb, &b, groups*size)
}
