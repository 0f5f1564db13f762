package question

import (
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func ints(values ...int64) (list []model.Int) {
	for _, value := range values {
		list = append(list, model.NewInt(value))
	}
	return list
}

func TestWindowEndsAboveItsLastObjective(t *testing.T) {
	m := modeltest.Build(t, model.Binary, 1, modeltest.Term{Weight: "1001"})
	energies := ints(31, 10, 11, 20, 30, 40)
	for name, c := range map[string]struct {
		window     Window
		objectives []model.Int
		ceiling    int64
	}{
		"the best":            {Window{}, ints(10), 10},
		"a tolerance":         {Window{Width: model.NewInt(15)}, ints(10), 25},
		"the lowest":          {Window{Lowest: 3}, ints(10, 11, 20), 20},
		"with ties":           {Window{Lowest: 3, Width: model.NewInt(1)}, ints(10, 20, 30), 31},
		"too few are known":   {Window{Lowest: 7}, ints(10, 11, 20, 30, 31, 40), 1001},
		"cut by a target":     {Window{Lowest: 5, Target: new(model.NewInt(25))}, ints(10, 11, 20), 25},
		"target out of reach": {Window{Target: new(model.NewInt(5))}, ints(10), 5},
	} {
		got := c.window.Given(m, energies...)
		require.Equal(t, c.objectives, got.Objectives, name)
		require.Equal(t, model.NewInt(c.ceiling), got.Ceiling, name)
	}
}

func TestLowerTieTakesOverItsObjective(t *testing.T) {
	m := modeltest.Build(t, model.Binary, 1, modeltest.Term{Weight: "1001"})
	got := Window{Lowest: 2, Width: model.NewInt(2)}.Given(m, ints(0, 21)...)
	require.False(t, got.Lacks(model.NewInt(23)))
	require.False(t, got.Lacks(model.NewInt(24)), "it is above the ceiling")
	require.True(t, got.Lacks(model.NewInt(20)))
	got.Add(model.NewInt(20))
	require.Equal(t, ints(0, 20), got.Objectives)
	require.Equal(t, model.NewInt(20), got.ObjectiveOf(model.NewInt(21)))
	require.Equal(t, model.NewInt(22), got.Ceiling)
}

func TestWindowHoldsNoStateThatBreaksMoreRules(t *testing.T) {
	edge := model.Graph{Labels: model.IndexLabels(1, 2), Edges: []model.Pair{{I: 0, J: 1}}}
	m, err := edge.IndependentSets()
	require.NoError(t, err)
	q := Question{Tolerance: new(model.NewDecimal(50))}
	m = q.WithMargin(m)
	ceiling := q.On(m).Given(m, m.Energy(modeltest.State(1, 2))).Ceiling
	require.LessOrEqual(t, m.Energy(modeltest.State(0, 2)).Cmp(ceiling), 0)
	require.Positive(t, m.Energy(modeltest.State(3, 2)).Cmp(ceiling))
}

func TestOnlyTheFilesRoundingMakesTies(t *testing.T) {
	m := modeltest.Build(t, model.Binary, 1, modeltest.Term{Weight: "1001"})
	number := func(n int64) *model.Decimal { return new(model.NewDecimal(n)) }
	for _, c := range []struct {
		question    Question
		width, ties int64
		excited     bool
	}{
		{Question{Rounding: number(3)}, 3, 3, false},
		{Question{Tolerance: number(5)}, 5, 0, false},
		{Question{Tolerance: number(50), Rounding: number(3)}, 50, 3, true},
		{Question{Tolerance: number(0), Rounding: number(3)}, 0, 0, false},
	} {
		require.Equal(t, Window{Width: model.NewInt(c.width), Ties: model.NewInt(c.ties), Excited: c.excited}, c.question.On(m).Window)
	}
}
