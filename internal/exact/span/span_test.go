package span

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method/methodtest"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

const plenty = 1e10

// statesOn returns all states of a model whose energies lie on the level.
func statesOn(m *model.Model, level Energies) (states []model.State) {
	for index := range 1 << m.Variables() {
		s := modeltest.State(index, m.Variables())
		if energy := m.Energy(s); energy.Cmp(level.Lowest) >= 0 && energy.Cmp(level.Ceiling) <= 0 {
			states = append(states, s)
		}
	}
	return states
}

func TestSpanIsExactlyTheStatesThatObeyItsContraction(t *testing.T) {
	t.Parallel()
	grown, lowered := 0, 0
	for seed := range uint64(3000) {
		models := methodtest.NewModels(t, seed)
		n := int(seed % 11)
		m := models.Any(n)
		tolerance := models.Tolerance(m)
		lowest, _ := modeltest.GroundStates(m)
		if seed%4 == 0 {
			lowest = m.Energy(modeltest.State(models.IntN(1<<n), n))
		}
		level := Energies{lowest, lowest.Add(tolerance)}
		states := statesOn(m, level)
		bonds, err := NewBonds(m, tolerance, model.Int{})
		require.NoError(t, err)
		given := []model.State{states[models.IntN(len(states))]}
		patterns := bonds.NewPatterns(given[0])
		for range models.IntN(4) {
			given = append(given, states[models.IntN(len(states))])
			patterns.Add(given[len(given)-1])
		}
		span, _, err := patterns.Contract(seed%5 == 0, nil).Solve(t.Context(), level, plenty)
		require.NoError(t, err, "seed %d", seed)
		require.False(t, slices.ContainsFunc(given, func(s model.State) bool { return !span.Obeys(s) }), "seed %d", seed)
		if span.Lower != nil {
			require.Negative(t, m.Energy(span.Lower).Cmp(lowest), "seed %d", seed)
			lowered++
			continue
		}
		var want, listed, compact []string
		for _, s := range states {
			if span.Obeys(s) {
				want = append(want, s.Bits(n))
			}
		}
		for s := range span.States() {
			listed = append(listed, s.Bits(n))
		}
		set := span.Set()
		for s := range set.States() {
			compact = append(compact, s.Bits(n))
		}
		slices.Sort(want)
		require.Equal(t, want, slices.Sorted(slices.Values(listed)), "seed %d", seed)
		require.Equal(t, want, slices.Sorted(slices.Values(compact)), "seed %d", seed)
		require.EqualValues(t, len(want), span.Total.Int64(), "seed %d", seed)
		if len(want) > len(given) {
			grown++
		}
	}
	require.Greater(t, grown, 300)
	require.Greater(t, lowered, 30)
}

func TestOneStateSpansItsMirrorImage(t *testing.T) {
	m := modeltest.Ring(t, 6)
	bonds, err := NewBonds(m, model.Int{}, model.Int{})
	require.NoError(t, err)
	span, _, err := bonds.NewPatterns(model.State{0b10101000}).Contract(false, nil).Solve(t.Context(), Energies{model.NewInt(-6), model.NewInt(-6)}, plenty)
	require.NoError(t, err)
	require.EqualValues(t, 2, span.Total.Int64())
}

func TestHuntFindsChoicesThatNoStateMade(t *testing.T) {
	m := modeltest.Ring(t, 101)
	first := model.NewState(101)
	for v := 0; v < 101; v += 2 {
		first.Flip(v)
	}
	bonds, err := NewBonds(m, model.Int{}, model.Int{})
	require.NoError(t, err)
	level, patterns := Energies{model.NewInt(-99), model.NewInt(-99)}, bonds.NewPatterns(first)
	span, _, err := patterns.Contract(false, nil).Solve(t.Context(), level, plenty)
	require.NoError(t, err)
	found, _, err := patterns.Hunt(t.Context(), span, level, rand.New(rand.NewPCG(1, 1)), 40, plenty)
	require.NoError(t, err)
	require.Len(t, found, 100, "one state for each other place of the broken bond")
	span, _, err = patterns.Contract(false, nil).Solve(t.Context(), level, plenty)
	require.NoError(t, err)
	require.EqualValues(t, 202, span.Total.Int64())

	choices := span.NewChoices()
	choices.AddDraws(rand.New(rand.NewPCG(1, 1)), 20_200)
	for _, count := range choices.Counts[span.Blocks()+1:] {
		require.True(t, count > 130 && count < 270 || count > 19_930 && count < 20_070, "a bond is broken in one state of 101, not %d", count)
	}
}

func TestNoSpanForOtherTerms(t *testing.T) {
	for _, kind := range []model.Terms{model.ProductTerms, model.ParityTerms, model.ConstraintTerms} {
		m := modeltest.Mixed(t, rand.New(rand.NewPCG(1, 1)), model.Spin, 12, model.CouplingTerms|kind, modeltest.Whole(9))
		require.NotZero(t, m.Terms()&kind)
		_, err := NewBonds(m, model.Int{}, model.Int{})
		require.Error(t, err)
	}
}
