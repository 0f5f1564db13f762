package model_test

import (
	"cmp"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func shapeOf(vartype model.Vartype, n int) model.Shape {
	return model.Shape{Kind: model.Quadratic, Vartype: vartype, Labels: model.IndexLabels(0, n)}
}

func TestObjectiveAgreesWithBigRat(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(4, 4))
	for range 200 {
		shape := shapeOf([]model.Vartype{model.Spin, model.Binary}[random.IntN(2)], 1+random.IntN(10))
		shape.Maximize = random.IntN(2) == 0
		n, digits := len(shape.Labels), 1+random.IntN(22)
		state, want := modeltest.State(random.IntN(1<<n), n), new(big.Rat)
		value := func(i int) int64 {
			if shape.Vartype == model.Spin {
				return int64(2*state.Bit(i) - 1)
			}
			return int64(state.Bit(i))
		}
		var b model.Builder
		for range random.IntN(100) {
			i, j, text, factor := random.IntN(n), random.IntN(n), randomNumber(random, digits, 5), int64(1)
			if random.IntN(10) == 0 {
				require.NoError(t, b.AddOffset(decimal(t, text)))
			} else {
				require.NoError(t, b.AddTerm(i, j, decimal(t, text)))
				if factor = value(i); i != j {
					factor *= value(j)
				}
			}
			want.Add(want, new(big.Rat).Mul(rational(t, text), big.NewRat(factor, 1)))
		}
		m, err := b.Build(shape)
		require.NoError(t, err)
		require.Equal(t, want.RatString(), exact(t, m.Objective(m.Energy(state))))
		require.Len(t, m.Couplings, m.Planes())
		require.Len(t, m.Penalties, m.Planes())
	}
}

func TestPairsAreAscendingAndSummed(t *testing.T) {
	t.Parallel()
	const n, terms = 70_000, 150_000 // three bytes of index, and several chunks
	random := rand.New(rand.NewPCG(5, 5))
	places, sums := make([]int32, n), map[model.Pair]int64{}
	for i, place := range random.Perm(n) {
		places[i] = int32(place)
	}
	var b model.Builder
	for range terms {
		i, weight := random.IntN(n-3), random.Int64N(5)-2
		j := i + 1 + random.IntN(3)
		require.NoError(t, b.AddTerm(j, i, model.NewDecimal(weight)))
		sums[model.Pair{I: min(places[i], places[j]), J: max(places[i], places[j])}] += weight
	}
	b.Renumber(places)
	m, err := b.Build(shapeOf(model.Spin, n))
	require.NoError(t, err)

	assert.Equal(t, terms-len(sums), b.Duplicates)
	assert.True(t, slices.IsSortedFunc(m.Pairs, func(a, b model.Pair) int { return cmp.Or(cmp.Compare(a.I, b.I), cmp.Compare(a.J, b.J)) }))
	for k, pair := range m.Pairs {
		require.NotZero(t, sums[pair])
		require.Equal(t, model.NewInt(sums[pair]), m.Couplings.At(k))
		delete(sums, pair)
	}
	for _, sum := range sums {
		require.Zero(t, sum, "only couplings that cancel are left out")
	}
}

func TestTiesAreThoseOfTheDecimals(t *testing.T) {
	t.Parallel()
	exclusive := func(weights ...string) []string {
		_, states := modeltest.GroundStates(modeltest.Build(t, model.Binary, 3,
			modeltest.Term{I: 0, J: 0, Weight: weights[0]}, modeltest.Term{I: 1, J: 1, Weight: weights[1]}, modeltest.Term{I: 2, J: 2, Weight: weights[2]},
			modeltest.Term{I: 0, J: 2, Weight: "1e20"}, modeltest.Term{I: 1, J: 2, Weight: "1e20"}))
		return states
	}
	assert.Equal(t, []string{"001", "110"}, exclusive("-0.1", "-0.2", "-0.3"))
	assert.Equal(t, []string{"001"}, exclusive("-0.1", "-0.2", "-0.30000000000000004"))
	assert.Equal(t, []string{"110"}, exclusive("-1e18", "-1e-18", "-1e18"))
}

func TestBuilderRefuses(t *testing.T) {
	t.Parallel()
	var b model.Builder
	require.NoError(t, b.AddTerm(0, 3, decimal(t, "1e30")))
	require.ErrorContains(t, b.AddTerm(0, 1, decimal(t, "1e-30")), "span 61 decimal places")
	require.ErrorContains(t, b.AddOffset(decimal(t, "1e-30")), "span 61 decimal places")
	require.ErrorIs(t, b.AddTerm(0, 1, model.Decimal{Mantissa: model.NewInt(1), Exponent: 500}), model.ErrExponent)
	require.ErrorContains(t, b.AddTerm(-1, 0, model.Decimal{}), "does not exist")
	require.ErrorContains(t, b.AddTerm(0, 1<<24, model.Decimal{}), "does not exist")
	_, err := b.Build(shapeOf(model.Spin, 3))
	require.ErrorContains(t, err, "does not exist")

	long := make([]model.Literal, 23_000)
	for i := range long {
		long[i] = model.NewLiteral(i, true)
	}
	assert.ErrorContains(t, new(model.Builder).AddHardClause(long), "too long")
}

func TestClausesCostTheirWeightAndHardOnesMore(t *testing.T) {
	t.Parallel()
	const n = 5
	random := rand.New(rand.NewPCG(6, 6))
	for range 200 {
		var b model.Builder
		state, soft, broken := modeltest.State(random.IntN(1<<n), n), int64(0), false
		for range random.IntN(8) {
			clause, holds := make([]model.Literal, random.IntN(5)), false // with repeats, opposites and none at all
			for i := range clause {
				variable, bit := random.IntN(n), random.IntN(2)
				clause[i], holds = model.NewLiteral(variable, bit == 1), holds || state.Bit(variable) == bit
			}
			if weight := random.Int64N(4) << 59; random.IntN(4) == 0 {
				require.NoError(t, b.AddHardClause(clause))
				broken = broken || !holds
			} else if require.NoError(t, b.AddClause(clause, model.NewDecimal(weight/2))); !holds {
				soft += weight / 2
			}
		}
		m, err := b.Build(model.Shape{Kind: model.WCNF, Vartype: model.Binary, Labels: model.IndexLabels(1, n)})
		require.NoError(t, err)
		require.Equal(t, broken, m.Infeasible(m.Energy(state)))
		if !broken {
			require.Zero(t, m.Objective(m.Energy(state)).Cmp(model.NewDecimal(soft)))
		}
	}
}
