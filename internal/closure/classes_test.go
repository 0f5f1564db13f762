package closure_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/closure"
	"fairenum/internal/closure/symmetry"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func build(t *testing.T, b *model.Builder, n int) *model.Model {
	t.Helper()
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: model.Binary, Labels: model.IndexLabels(0, n)})
	require.NoError(t, err)
	return m
}

// lines returns the squares of a board that share each value of the key.
func lines(n int, key func(row, column int) int) [][]int {
	all := make([][]int, 2*n)
	for square := range n * n {
		at := key(square/n, square%n)
		all[at] = append(all[at], square)
	}
	return slices.DeleteFunc(all, func(line []int) bool { return line == nil })
}

func rowsAndColumns(n int) (rows, columns [][]int) {
	return lines(n, func(row, _ int) int { return row }), lines(n, func(_, column int) int { return column })
}

func pairsWithin(groups [][]int) (pairs []model.Pair) {
	for _, group := range groups {
		for i, later := range group {
			for _, earlier := range group[:i] {
				pairs = append(pairs, model.Pair{I: int32(earlier), J: int32(later)})
			}
		}
	}
	return pairs
}

// penalise adds weight × ((Σ bits − 1)² − 1) for each group.
func penalise(t *testing.T, b *model.Builder, weight int64, groups [][]int) {
	t.Helper()
	for _, v := range slices.Concat(groups...) {
		require.NoError(t, b.AddTerm(v, v, model.NewDecimal(-weight)))
	}
	for _, pair := range pairsWithin(groups) {
		require.NoError(t, b.AddTerm(int(pair.I), int(pair.J), model.NewDecimal(2*weight)))
	}
}

// atMostOne adds factor × Σ bits ≤ factor, which a negative factor turns around.
func atMostOne(t *testing.T, b *model.Builder, factor int64, variables []int) {
	t.Helper()
	var condition model.Condition
	if bound := new(model.NewDecimal(factor)); factor > 0 {
		condition.High = bound
	} else {
		condition.Low = bound
	}
	for _, v := range variables {
		condition.Summands = append(condition.Summands, model.Summand{Literals: []model.Literal{model.NewLiteral(v, true)}, Coefficient: model.NewDecimal(factor)})
	}
	require.NoError(t, b.AddConstraint(condition))
}

func queenModels(t *testing.T, n int) map[string]*model.Model {
	t.Helper()
	rows, columns := rowsAndColumns(n)
	diagonals := slices.Concat(lines(n, func(r, c int) int { return r + c }), lines(n, func(r, c int) int { return n + r - c }))
	var stated, untidy, penalised model.Builder
	var needed [][]int
	for i := range n {
		modeltest.Choose(t, &stated, "row", 1, rows[i]...)
		modeltest.Choose(t, &stated, "column", 1, columns[i]...)
		modeltest.Choose(t, &untidy, "row", 1, rows[i]...)
		atMostOne(t, &untidy, 1, columns[i])
		needed = append(needed, slices.Clone(rows[i]))
		for place := range n {
			needed[i][place]++
		}
	}
	for i, diagonal := range diagonals {
		atMostOne(t, &stated, 1, diagonal)
		atMostOne(t, &untidy, []int64{3, -1, -7}[i%3], diagonal)
	}
	atMostOne(t, &untidy, 1, diagonals[3])
	atMostOne(t, &untidy, 1, rows[1][2:6])
	penalise(t, &penalised, 1, slices.Concat(rows, columns))
	for _, pair := range pairsWithin(diagonals) {
		require.NoError(t, penalised.AddTerm(int(pair.I), int(pair.J), model.NewDecimal(1)))
	}
	attacks := pairsWithin(slices.Concat(columns, diagonals, rows))
	var forbidden [][]int
	for _, pair := range attacks {
		forbidden = append(forbidden, []int{-1 - int(pair.I), -1 - int(pair.J)})
	}
	independent, err := model.Graph{Labels: model.IndexLabels(1, n*n), Edges: attacks}.IndependentSets()
	require.NoError(t, err)
	return map[string]*model.Model{
		"constraints": build(t, &stated, n*n), "untidy constraints": build(t, &untidy, n*n), "penalties": build(t, &penalised, n*n),
		"formula":         formula(t, n*n, slices.Concat(needed, forbidden, forbidden[:3], [][]int{{-1, -2, 20}})),
		"least formula":   formula(t, n*n, slices.Concat(needed, forbidden[:len(forbidden)-len(pairsWithin(rows))])),
		"independent set": independent,
	}
}

func placeQueens(set *model.StateSet, n int, columns []int) {
	if len(columns) == n {
		set.Add(permutationState(columns))
	}
	for column := range n {
		safe := true
		for row, other := range columns {
			safe = safe && other != column && max(other-column, column-other) != len(columns)-row
		}
		if safe {
			placeQueens(set, n, append(columns, column))
		}
	}
}

func permutationState(columns []int) model.State {
	s := model.NewState(len(columns) * len(columns))
	for row, column := range columns {
		s.Flip(row*len(columns) + column)
	}
	return s
}

func TestQueensHaveTheirClassesHoweverTheyAreWritten(t *testing.T) {
	for n, want := range map[int]string{8: "92 in 12 by 8, false", 10: "724 in 92 by 8, false"} {
		set := model.NewStateSet(n * n)
		placeQueens(set, n, nil)
		for name, m := range queenModels(t, n) {
			classes, err := closure.NewNeighbourhood(m, nil, model.Int{}).Classes(t.Context(), set)
			require.NoError(t, err)
			require.Equal(t, want, fmt.Sprintf("%d in %d by %s, %t", set.Len(), classes.Count, classes.Symmetries, classes.MaySplit), name)
		}
	}
}

// permutationModels returns an objective on the permutations of n, with constraints and with penalties.
func permutationModels(t *testing.T, n int, objective func(b *model.Builder)) []*model.Model {
	t.Helper()
	var stated, penalised model.Builder
	rows, columns := rowsAndColumns(n)
	for _, line := range slices.Concat(rows, columns) {
		modeltest.Choose(t, &stated, "line", 1, line...)
	}
	penalise(t, &penalised, 1000, slices.Concat(rows, columns))
	objective(&stated)
	objective(&penalised)
	return []*model.Model{build(t, &stated, n*n), build(t, &penalised, n*n)}
}

func TestOneTourGivesItsRotationsAndReflectionsAsClustersOfTheirOwn(t *testing.T) {
	const n = 9
	for _, m := range permutationModels(t, n, func(b *model.Builder) {
		random := rand.New(rand.NewPCG(1, 3))
		for pair := range n * n {
			from, to, distance := pair/n, pair%n, model.NewDecimal(100+random.Int64N(100))
			if from == to+1 || from-to == n-1 {
				distance = model.NewDecimal(1 + random.Int64N(9))
			}
			for stop := 0; stop < n && from > to; stop++ {
				require.NoError(t, b.AddTerm(stop*n+from, (stop+1)%n*n+to, distance))
				require.NoError(t, b.AddTerm(stop*n+to, (stop+1)%n*n+from, distance))
			}
		}
	}) {
		nb, set := closure.NewNeighbourhood(m, nil, model.Int{}), model.NewStateSet(n*n)
		set.Add(permutationState([]int{0, 1, 2, 3, 4, 5, 6, 7, 8}))
		energy := m.Energy(set.At(0))
		require.EqualValues(t, 2*n-1, slices.Max(closeFully(t, nb, set, energy, energy).Clusters()))
		require.Equal(t, 1.0, nb.Symmetry())
		classes, err := nb.Classes(t.Context(), set)
		require.NoError(t, err)
		require.Equal(t, closure.Classes{Of: make([]int32, 2*n), Count: 1, Symmetries: "18"}, classes)
	}
}

func TestExchangesReachEveryPermutationOfEqualCost(t *testing.T) {
	const n = 5
	for _, m := range permutationModels(t, n, func(b *model.Builder) {
		for square := range n * n { // all cost the same, and yet no two squares look alike
			require.NoError(t, b.AddTerm(square, square, model.NewDecimal(int64(square))))
		}
	}) {
		set := model.NewStateSet(n * n)
		set.Add(permutationState([]int{0, 1, 2, 3, 4}))
		energy := m.Energy(set.At(0))
		require.Equal(t, make([]int32, 120), closeFully(t, closure.NewNeighbourhood(m, nil, model.Int{}), set, energy, energy).Clusters(), m.Kind)
	}
}

func TestRepeatedClauseHidesNoSymmetryOfTheSolutionsButCountsWhereItIsBroken(t *testing.T) {
	nb := closure.NewNeighbourhood(formula(t, 3, [][]int{{1, 2}, {1, 2}, {2, 3}}), nil, model.Int{})
	for want, set := range map[int]*model.StateSet{1: setOf(t, "110", "011"), 4: setOf(t, "110", "011", "100", "001")} {
		classes, err := nb.Classes(t.Context(), set)
		require.NoError(t, err)
		require.Equal(t, want, classes.Count)
	}
}

func TestCountingOnABoardAddsOnlyWhatFollows(t *testing.T) {
	const side = 3
	rows, columns := rowsAndColumns(side)
	transposable := 0
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 4))
		clauses := [][]int{{1, 2, 3}, {4, 5, 6}, {7, 8, 9}}
		for _, pair := range pairsWithin(slices.Concat(columns, rows[:seed%2], [][]int{random.Perm(side * side)[:seed%4]})) {
			if random.IntN(20) > 0 {
				clauses = append(clauses, []int{-1 - int(pair.I), -1 - int(pair.J)})
			}
		}
		m := formula(t, side*side, clauses)
		group := symmetry.Find(m, nil, nil, symmetry.FeasibleStates, model.Int{})
		lowest, ground := modeltest.GroundStates(m)
		require.Zero(t, lowest)
		for _, line := range ground {
			s := setOf(t, line).At(0)
			for _, generator := range group.Generators {
				require.Zero(t, m.Energy(generator.AppendImage(nil, s)), "seed %d", seed)
			}
		}
		if group.Order.Int64() == 72 {
			transposable++
		}
	}
	require.Greater(t, transposable, 20)
}
