package kernel

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

// higherModels returns models with products and parities, alone and among other terms, by name.
func higherModels(tb testing.TB, random *rand.Rand, n int, weights map[string]modeltest.Weight) map[string]*model.Model {
	tb.Helper()
	models := map[string]*model.Model{}
	for _, name := range slices.Sorted(maps.Keys(weights)) {
		for _, vartype := range []model.Vartype{model.Spin, model.Binary} {
			for _, kinds := range []model.Terms{
				model.ProductTerms, model.ParityTerms, QuadraticTerms | model.ProductTerms, modeltest.AllTerms &^ model.ConstraintTerms,
			} {
				models[fmt.Sprintf("%s %s %06b", name, vartype, kinds)] = modeltest.Mixed(tb, random, vartype, n, kinds, weights[name])
			}
		}
	}
	return models
}

// lowAutocorrelation returns the sum of the squared autocorrelations of n spins, less its constant part.
func lowAutocorrelation(tb testing.TB, n int32) *model.Model {
	tb.Helper()
	var b model.Builder
	for shift := int32(1); shift < n; shift++ {
		for i := range n - shift {
			for j := range i {
				require.NoError(tb, b.AddProduct([]int32{i, i + shift, j, j + shift}, model.NewDecimal(2)))
			}
		}
	}
	m, err := b.Build(model.Shape{Kind: model.Polynomial, Vartype: model.Spin, Labels: model.IndexLabels(0, int(n))})
	require.NoError(tb, err)
	return m
}

func TestFieldsOfFlipsAndSwapsAreEnergyDifferences(t *testing.T) {
	const n = 6
	for seed := range uint64(5) {
		for name, m := range higherModels(t, rand.New(rand.NewPCG(seed, 1)), n, map[string]modeltest.Weight{"small": modeltest.Whole(9)}) {
			maker := fieldMaker{landscape: newLandscape(m)}
			spins := make([]uint64, n) // lane l is state l
			for lane := range Lanes {
				for v := range spins {
					spins[v] |= uint64(lane>>v&1) << lane
				}
			}
			for code := range int32(2 * n * n) {
				swap := move{code % n, code / n % n, code < n*n}
				var sums [Lanes]int32
				sum(maker.field(swap, maker.Grain).appendGroup(nil, 1, func(weight int64) int32 { return int32(weight) }), spins, &sums)
				for lane, field := range sums {
					before, after, eligible := modeltest.State(lane, n), modeltest.State(lane, n), true
					for _, v := range swap.flipped() {
						after.Flip(int(v))
						eligible = eligible && (after.Bit(int(v)) == 1) == swap.sets(v)
					}
					if want := m.Energy(after).Sub(m.Energy(before)).Float(); eligible && want != float64(field)*maker.Grain*maker.Factor {
						t.Fatalf("%s, seed %d: %+v in state %d costs %g, but its field is %d", name, seed, swap, lane, want, field)
					}
				}
			}
		}
	}
}

func TestPackingStandsAsideFromHigherTerms(t *testing.T) {
	for name, add := range map[string]func(b *model.Builder) error{
		"nothing": func(*model.Builder) error { return nil },
		"product": func(b *model.Builder) error { return b.AddProduct([]int32{0, 1, 2}, model.NewDecimal(-9)) },
		"parity":  func(b *model.Builder) error { return b.AddParity("", []model.Literal{1, 5}, nil) },
	} {
		var b model.Builder
		for v := range 3 {
			require.NoError(t, b.AddTerm(v, v, model.NewDecimal(-1)))
		}
		require.NoError(t, b.AddTerm(0, 1, model.NewDecimal(2)))
		require.NoError(t, add(&b))
		m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: model.Binary, Labels: model.IndexLabels(0, 3)})
		require.NoError(t, err)
		require.Equal(t, name == "nothing", NewMoves(m).Reward > 0, name)
	}
}
