package modeltest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
)

// AllTerms has every kind of term.
const AllTerms = model.LinearTerms | model.CouplingTerms | model.ClauseTerms | model.ProductTerms | model.ParityTerms | model.ConstraintTerms

// Mixed returns a model of n ≥ 3 variables with a few terms of each given kind. Its constraints are of every
// sort, hard and soft, and now and then no state keeps them all.
func Mixed(tb testing.TB, random *rand.Rand, vartype model.Vartype, n int, kinds model.Terms, weight Weight) *model.Model {
	tb.Helper()
	var b model.Builder
	repeat := func(kind model.Terms, most int, add func() error) {
		if kinds&kind != 0 {
			for range 1 + random.IntN(most) {
				require.NoError(tb, add())
			}
		}
	}
	variables := func(count int) (chosen []int32) {
		for _, variable := range random.Perm(n)[:min(count, n)] {
			chosen = append(chosen, int32(variable))
		}
		return chosen
	}
	cost := func() *model.Decimal {
		if random.IntN(4) > 0 {
			return nil
		}
		return new(model.NewDecimal(1 + random.Int64N(3)))
	}
	repeat(model.LinearTerms, n, func() error { return b.AddProduct(variables(1), weight(random)) })
	repeat(model.CouplingTerms, 2*n, func() error { return b.AddProduct(variables(2), weight(random)) })
	repeat(model.ProductTerms, 2*n, func() error { return b.AddProduct(variables(3+random.IntN(3)), weight(random)) })
	repeat(model.ClauseTerms, n, func() error { return b.AddClause(signed(random, variables(1+random.IntN(4))), weight(random)) })
	repeat(model.ParityTerms, 3, func() error { return b.AddParity("parity", signed(random, variables(1+random.IntN(6))), cost()) })
	constraints := 0
	repeat(model.ConstraintTerms, 4, func() error {
		constraints++
		condition := randomCondition(random, variables(2+random.IntN(n-1)))
		condition.Name, condition.Cost = fmt.Sprint("c", constraints), cost()
		return b.AddConstraint(condition)
	})
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: vartype, Maximize: random.IntN(4) == 0, Labels: model.IndexLabels(0, n)})
	require.NoError(tb, err)
	return m
}

func signed(random *rand.Rand, variables []int32) (literals []model.Literal) {
	for _, variable := range variables {
		literals = append(literals, model.NewLiteral(int(variable), random.IntN(2) == 0))
	}
	return literals
}

// randomCondition returns a cardinality, a knapsack or a quadratic condition, whose bounds lie at a sum that some terms reach.
func randomCondition(random *rand.Rand, variables []int32) (condition model.Condition) {
	sort, sum := random.IntN(4), int64(0)
	for _, variable := range variables {
		literals, coefficient := []model.Literal{model.NewLiteral(int(variable), true)}, int64(1)
		if sort >= 2 {
			coefficient = random.Int64N(9) - 3
		}
		if sort == 3 && random.IntN(2) == 0 {
			literals = signed(random, []int32{variable, variables[random.IntN(len(variables))]})
		}
		condition.Summands = append(condition.Summands, model.Summand{Literals: literals, Coefficient: model.NewDecimal(coefficient)})
		sum += coefficient * random.Int64N(2)
	}
	if sort == 0 {
		sum = 1
	}
	bound, relation := model.NewDecimal(sum), random.IntN(3)
	if relation != 0 {
		condition.Low = &bound
	}
	if relation != 1 {
		condition.High = &bound
	}
	return condition
}

// Choose adds the hard constraint that exactly count of the variables are set.
func Choose(tb testing.TB, b *model.Builder, name string, count int, variables ...int) {
	tb.Helper()
	bound := model.NewDecimal(int64(count))
	condition := model.Condition{Name: name, Low: &bound, High: &bound}
	for _, variable := range variables {
		literals := []model.Literal{model.NewLiteral(variable, true)}
		condition.Summands = append(condition.Summands, model.Summand{Literals: literals, Coefficient: model.NewDecimal(1)})
	}
	require.NoError(tb, b.AddConstraint(condition))
}

// Question is what Answer is asked.
type Question struct {
	Tolerance  model.Int
	Lowest     int // energies; above 1, it takes the place of Tolerance
	Projection model.Projection
}

// Answer returns, by brute force, the lowest energy of each projection that belongs to the answer. Its
// keys are lines of 0 and 1 in which the hidden variables are 0. Lowest counts those energies.
func Answer(m *model.Model, q Question) map[string]model.Int {
	n, answer := m.Variables(), map[string]model.Int{}
	for index := range 1 << n {
		s := State(index, n)
		key, energy := q.Projection.Append(nil, s).Bits(n), m.Energy(s)
		if known, found := answer[key]; !found || energy.Cmp(known) < 0 {
			answer[key] = energy
		}
	}
	var energies []model.Int
	for _, energy := range answer {
		energies = append(energies, energy)
	}
	slices.SortFunc(energies, model.Int.Cmp)
	energies = slices.Compact(energies)
	ceiling, highest := energies[0].Add(q.Tolerance), m.HighestLike(energies[0])
	if q.Lowest > 1 {
		ceiling = energies[min(q.Lowest, len(energies))-1]
	}
	for key, energy := range answer {
		if energy.Cmp(ceiling) > 0 || energy.Cmp(highest) > 0 {
			delete(answer, key)
		}
	}
	return answer
}
