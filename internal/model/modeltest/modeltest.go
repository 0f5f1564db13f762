// Package modeltest makes small random models and solves them by brute force, for tests.
package modeltest

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
)

// Weight draws a coefficient.
type Weight func(random *rand.Rand) model.Decimal

// Whole draws whole numbers from −limit to limit.
func Whole(limit int64) Weight {
	return func(random *rand.Rand) model.Decimal { return model.NewDecimal(random.Int64N(2*limit+1) - limit) }
}

// Real draws numbers of 17 digits and mixed sizes, as a float64 prints.
func Real(random *rand.Rand) model.Decimal {
	return model.Decimal{Mantissa: Whole(1e17)(random).Mantissa, Exponent: -17 - random.IntN(2)}
}

// Term is a coupling, or a linear term when I == J.
type Term struct {
	I, J   int
	Weight string
}

// Build returns the model with these terms.
func Build(tb testing.TB, vartype model.Vartype, n int, terms ...Term) *model.Model {
	tb.Helper()
	var b model.Builder
	for _, term := range terms {
		weight, err := model.ParseDecimal([]byte(term.Weight))
		require.NoError(tb, err)
		require.NoError(tb, b.AddTerm(term.I, term.J, weight))
	}
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: vartype, Labels: model.IndexLabels(0, n)})
	require.NoError(tb, err)
	return m
}

// Ring returns n spins in a ring of antiferromagnetic bonds. An odd ring has 2n ground states.
func Ring(tb testing.TB, n int) *model.Model {
	tb.Helper()
	terms := make([]Term, n)
	for i := range terms {
		terms[i] = Term{i, (i + 1) % n, "1"}
	}
	return Build(tb, model.Spin, n, terms...)
}

// Quadratic returns a model in which each coupling and linear term is present with the given chance.
func Quadratic(tb testing.TB, random *rand.Rand, vartype model.Vartype, n int, density float64, weight Weight) *model.Model {
	tb.Helper()
	var terms []Term
	for i := range n {
		for j := range i + 1 {
			if random.Float64() < density {
				terms = append(terms, Term{i, j, weight(random).String()})
			}
		}
	}
	return Build(tb, vartype, n, terms...)
}

// Formula returns weighted clauses of one to five literals.
func Formula(tb testing.TB, random *rand.Rand, n, clauses int, heaviest int64) *model.Model {
	tb.Helper()
	var b model.Builder
	for range clauses {
		clause := make([]model.Literal, 1+random.IntN(5))
		for i := range clause {
			clause[i] = model.NewLiteral(random.IntN(n), random.IntN(2) == 1)
		}
		require.NoError(tb, b.AddClause(clause, model.NewDecimal(1+random.Int64N(heaviest))))
	}
	m, err := b.Build(model.Shape{Kind: model.WCNF, Vartype: model.Binary, Labels: model.IndexLabels(1, n)})
	require.NoError(tb, err)
	return m
}

// Cliques returns the clique model of a random graph.
func Cliques(tb testing.TB, random *rand.Rand, n int, density float64) *model.Model {
	tb.Helper()
	graph := model.Graph{Labels: model.IndexLabels(1, n)}
	for i := range int32(n) {
		for j := range i {
			if random.Float64() < density {
				graph.Edges = append(graph.Edges, model.Pair{I: j, J: i})
			}
		}
	}
	m, err := graph.Cliques()
	require.NoError(tb, err)
	return m
}

// Assorted returns one model of n variables of each sort, by name.
func Assorted(tb testing.TB, random *rand.Rand, n int) map[string]*model.Model {
	tb.Helper()
	return map[string]*model.Model{
		"sparse spin":  Quadratic(tb, random, model.Spin, n, 3/float64(n), Whole(1)),
		"dense spin":   Quadratic(tb, random, model.Spin, n, 1, Whole(2)),
		"binary":       Quadratic(tb, random, model.Binary, n, 0.3, Whole(3)),
		"hundreds":     Quadratic(tb, random, model.Spin, n, 0.3, Whole(300)),
		"millions":     Quadratic(tb, random, model.Binary, n, 0.3, Whole(3e6)),
		"real":         Quadratic(tb, random, model.Spin, n, 0.3, Real),
		"formula":      Formula(tb, random, n, 3*n, 1),
		"weighted SAT": Formula(tb, random, n, 4*n, 1e6),
		"cliques":      Cliques(tb, random, n, 0.6),
	}
}

// State returns the state whose variable i is bit i of index.
func State(index, n int) model.State {
	s := model.NewState(n)
	for i := range n {
		if index>>i&1 == 1 {
			s.Flip(i)
		}
	}
	return s
}

// GroundStates returns the lowest energy and its states, as sorted lines of 0 and 1.
func GroundStates(m *model.Model) (lowest model.Int, states []string) {
	n := m.Variables()
	for index := range 1 << n {
		s := State(index, n)
		energy := m.Energy(s)
		if index == 0 || energy.Cmp(lowest) < 0 {
			lowest, states = energy, nil
		}
		if energy == lowest {
			states = append(states, s.Bits(n))
		}
	}
	slices.Sort(states)
	return lowest, states
}
