package frontier

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method"
	"fairenum/internal/exact/method/methodtest"
	"fairenum/internal/model"
)

// grouped returns the problem of some groups of three, with the terms that add gives them.
func grouped(t *testing.T, groups int, add func(b *model.Builder)) *method.Problem {
	t.Helper()
	var b model.Builder
	one := model.NewDecimal(1)
	for g := range groups {
		c := model.Condition{Low: &one, High: &one}
		for v := 3 * g; v < 3*g+3; v++ {
			c.Summands = append(c.Summands, model.Summand{Literals: []model.Literal{model.NewLiteral(v, true)}, Coefficient: one})
		}
		require.NoError(t, b.AddConstraint(c))
	}
	add(&b)
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: model.Binary, Labels: make([]model.Label, 3*groups)})
	require.NoError(t, err)
	p, err := method.NewProblem(m, model.Int{})
	require.NoError(t, err)
	return p
}

func TestEveryKindOfTermAgreesWithBruteForce(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 1))
		groups := 1 + random.IntN(4)
		literals := func() (some []model.Literal) {
			for _, v := range random.Perm(3 * groups)[:1+random.IntN(3)] {
				some = append(some, model.NewLiteral(v, random.IntN(2) == 0))
			}
			return some
		}
		weight := func() model.Decimal { return model.NewDecimal(random.Int64N(7) - 3) }
		cost := func() *model.Decimal { return []*model.Decimal{nil, new(model.NewDecimal(2))}[random.IntN(2)] }
		p := grouped(t, groups, func(b *model.Builder) {
			for range random.IntN(4 * groups) {
				require.NoError(t, []func() error{
					func() error { return b.AddTerm(random.IntN(3*groups), random.IntN(3*groups), weight()) },
					func() error { return b.AddProduct([]int32{0, 2, int32(random.IntN(3 * groups))}, weight()) },
					func() error { return b.AddClause(literals(), weight()) },
					func() error { return b.AddHardClause(literals()) },
					func() error { return b.AddParity("", literals(), cost()) },
					func() error {
						summands := []model.Summand{{Literals: literals(), Coefficient: weight()}, {Literals: literals(), Coefficient: weight()}}
						return b.AddConstraint(model.Condition{Summands: summands, Low: new(model.NewDecimal(0)), Cost: cost()})
					},
				}[random.IntN(6)]())
			}
		})
		planned, err := Plan(t.Context(), p)
		require.NoError(t, err)
		methodtest.Check(t, random, p, planned)
	}
}

func TestColouringsOfAGridAreCounted(t *testing.T) {
	const side = 8
	p := grouped(t, side*side, func(b *model.Builder) {
		for v := range 3 * side * side {
			for _, other := range []int{v + 3, v + 3*side} {
				if other < 3*side*side && (other > v+3 || other/3%side > 0) {
					require.NoError(t, b.AddHardClause([]model.Literal{model.NewLiteral(v, false), model.NewLiteral(other, false)}))
				}
			}
		}
	})
	planned, err := Plan(t.Context(), p)
	require.NoError(t, err)
	meter := method.NewMeter(t.Context(), 1)
	found := method.NewCollector(p, method.NoThreshold, meter)
	_, err = planned.Search(method.Whole, 1, found, meter)
	require.NoError(t, err)
	require.Equal(t, "40724629633188", found.Groups()[0].Total().String()) // OEIS A068253
	require.InEpsilon(t, planned.Cost(), float64(meter.Spent()), 0.6)
}
