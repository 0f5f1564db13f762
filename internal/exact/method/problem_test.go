package method_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method"
	"fairenum/internal/exact/method/methodtest"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func TestProblemKeepsTheAnswer(t *testing.T) {
	t.Parallel()
	coarse := 0
	for seed := range uint64(4000) {
		models := methodtest.NewModels(t, seed)
		m := models.Any(int(seed % 8))
		if seed >= 2000 {
			m = models.General(3 + int(seed%5))
		}
		tolerance := models.Tolerance(m)
		p, err := method.NewProblem(m, tolerance)
		require.NoError(t, err)
		var exact []model.Int
		var scaled []int64
		for index := range 1 << m.Variables() {
			state := modeltest.State(index, m.Variables())
			exact, scaled = append(exact, m.Energy(state)), append(scaled, p.Energy(state))
		}
		ceiling, threshold := slices.MinFunc(exact, model.Int.Cmp).Add(tolerance), slices.Min(scaled)+p.Slack
		for index, energy := range scaled {
			wanted, kept := exact[index].Cmp(ceiling) <= 0, energy <= threshold
			require.True(t, kept == wanted || kept && p.Coarse, "seed %d", seed)
			require.LessOrEqual(t, energy, p.Threshold(exact[index]), "seed %d", seed)
		}
		if p.Coarse {
			coarse++
		}
	}
	require.Greater(t, coarse, 100)
}

func TestNumbersOfAConstraintAreNeverRounded(t *testing.T) {
	for exponent, fits := range map[int]bool{17: true, 19: false} {
		var b model.Builder
		huge := model.Decimal{Mantissa: model.NewInt(1), Exponent: exponent}
		require.NoError(t, b.AddConstraint(model.Condition{Name: "wide", High: &huge, Summands: []model.Summand{
			{Literals: []model.Literal{model.NewLiteral(0, true)}, Coefficient: huge},
			{Literals: []model.Literal{model.NewLiteral(1, true)}, Coefficient: model.NewDecimal(1)},
		}}))
		m, err := b.Build(model.Shape{Vartype: model.Binary, Labels: model.IndexLabels(0, 2)})
		require.NoError(t, err)
		p, err := method.NewProblem(m, model.Int{})
		if !fits {
			require.ErrorContains(t, err, `"wide" has numbers of more than 18 digits`)
			continue
		}
		require.NoError(t, err)
		for index, want := range []int64{0, 0, 0, 1} {
			require.Equal(t, want, p.Energy(modeltest.State(index, 2)))
		}
	}
}

func TestRoundedWeightsBecomeTheirIntegers(t *testing.T) {
	m := modeltest.Build(t, model.Binary, 3,
		modeltest.Term{Weight: "0.16666666666666666"}, modeltest.Term{I: 1, J: 1, Weight: "-0.3333333333333333"},
		modeltest.Term{J: 1, Weight: "0.8333333333333334"}, modeltest.Term{I: 2, J: 2, Weight: "5.551115123125783e-17"})
	p, err := method.NewProblem(m, m.Units(model.Decimal{Mantissa: model.NewInt(1), Exponent: -15}))
	require.NoError(t, err)
	require.Equal(t, []int64{1, -2, 0, 5}, slices.Concat(p.Linear, p.Couplings))
	require.Zero(t, p.Slack)
	require.False(t, p.Coarse)
}
