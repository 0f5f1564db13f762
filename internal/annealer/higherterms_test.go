package annealer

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
				model.ProductTerms, model.ParityTerms, quadraticTerms | model.ProductTerms, modeltest.AllTerms &^ model.ConstraintTerms,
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
			for lane := range lanes {
				for v := range spins {
					spins[v] |= uint64(lane>>v&1) << lane
				}
			}
			for code := range int32(2 * n * n) {
				swap := move{code % n, code / n % n, code < n*n}
				var sums [lanes]int32
				sum(maker.field(swap, maker.grain).appendGroup(nil, 1, func(weight int64) int32 { return int32(weight) }), spins, &sums)
				for lane, field := range sums {
					before, after, eligible := modeltest.State(lane, n), modeltest.State(lane, n), true
					for _, v := range swap.flipped() {
						after.Flip(int(v))
						eligible = eligible && (after.Bit(int(v)) == 1) == swap.sets(v)
					}
					if want := m.Energy(after).Sub(m.Energy(before)).Float(); eligible && want != float64(field)*maker.grain*maker.factor {
						t.Fatalf("%s, seed %d: %+v in state %d costs %g, but its field is %d", name, seed, swap, lane, want, field)
					}
				}
			}
		}
	}
}

func TestEveryKernelReadsHigherTermsAlikeAndExactly(t *testing.T) {
	defer sayIfNothingIsCompared(t)
	models := higherModels(t, rand.New(rand.NewPCG(3, 3)), 20, map[string]modeltest.Weight{
		"ones": modeltest.Whole(1), "hundreds": modeltest.Whole(300), "billions": modeltest.Whole(1e9), "real": modeltest.Real,
	})
	models["autocorrelation"] = lowAutocorrelation(t, 20)
	for name, m := range models {
		reference := newProblem(m, 0, &portable)
		for _, spec := range []Spec{fullRange(reference, Annealing, 12, true), fullRange(reference, Tempering, 8, false)} {
			want := draw(t, reference, spec, 7, lanes)
			for i := range want.Len() {
				require.Equal(t, m.Energy(want.State(i)), want.Energy(i), name)
			}
			for _, k := range vectorKernels() {
				require.Equal(t, want, draw(t, newProblem(m, 0, k), spec, 7, lanes), "%s on %s: %+v", name, k.name, spec)
			}
		}
	}
}

func TestAnnealedSetsOfHigherTermsEqualBruteForce(t *testing.T) {
	models := higherModels(t, rand.New(rand.NewPCG(4, 4)), 9, map[string]modeltest.Weight{"small": modeltest.Whole(3), "real": modeltest.Real})
	models["autocorrelation"] = lowAutocorrelation(t, 13)
	for name, m := range models {
		lowest, want := modeltest.GroundStates(m)
		p := fastest(m)
		for _, spec := range []Spec{fullRange(p, Annealing, 50, false), fullRange(p, Annealing, 50, true), fullRange(p, Tempering, 16, true)} {
			found := hitsAt(m, draw(t, p, spec, 1, 1000+40*len(want)), lowest)
			require.Equal(t, want, slices.Sorted(maps.Keys(found)), "%s: %+v", name, spec)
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
		require.Equal(t, name == "nothing", fastest(m).NeedsSwaps(), name)
	}
}
