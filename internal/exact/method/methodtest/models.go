// Package methodtest holds any exact method against brute force.
package methodtest

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

// Models draws random models whose weights tie often, and may be huge and tiny at once.
type Models struct {
	*rand.Rand
	tb     testing.TB
	scales []int // the powers of ten that weights come in
}

// NewModels returns a source of models. The seed also decides the sizes of their weights.
func NewModels(tb testing.TB, seed uint64) Models {
	random := rand.New(rand.NewPCG(seed, 1))
	return Models{random, tb, [][]int{{0}, {0}, {0}, {0, 2}, {0, 4}, {0, 10}, {0, 16, 17}, {-20, 0, 20}}[random.IntN(8)]}
}

// Weight draws a whole number from low to high, times a power of ten.
func (g Models) Weight(low, high int) model.Decimal {
	return model.Decimal{Mantissa: model.NewInt(int64(low + g.IntN(high-low+1))), Exponent: g.scales[g.IntN(len(g.scales))]}
}

// Tolerance draws a tolerance for the model, which is mostly zero.
func (g Models) Tolerance(m *model.Model) model.Int {
	if g.IntN(3) > 0 {
		return model.Int{}
	}
	return m.Units(g.Weight(1, 3))
}

// Problem draws a tolerance and a question for the model. Half of the questions are a projection or the lowest objectives.
func (g Models) Problem(m *model.Model) *method.Problem {
	p, err := method.NewProblem(m, g.Tolerance(m))
	require.NoError(g.tb, err)
	var q method.Question
	switch n := m.Variables(); g.IntN(4) {
	case 0:
		q.Lowest = 2 + g.IntN(4)
	case 1:
		var shown []int32
		for _, variable := range g.Perm(n)[:g.IntN(n+1)] {
			shown = append(shown, int32(variable))
		}
		q.Projection = model.NewProjection(n, shown)
	}
	return p.Asking(q)
}

// Quadratic draws a model of linear terms and couplings, of any density.
func (g Models) Quadratic(n int) *model.Model {
	var b model.Builder
	g.addTerms(&b, n, g.Float64())
	return g.build(&b, n)
}

// Formula draws hard and soft clauses of up to four literals.
func (g Models) Formula(n int) *model.Model {
	var b model.Builder
	g.addClauses(&b, n, 1)
	return g.build(&b, n)
}

// Parities draws hard and soft parities of any length, and mostly some clauses.
func (g Models) Parities(n int) *model.Model {
	var b model.Builder
	if g.IntN(3) > 0 {
		g.addClauses(&b, n, 1)
	}
	hardShare := []float64{0, 0.5, 1, 1}[g.IntN(4)]
	for range 1 + g.IntN(n+1) {
		literals := make([]model.Literal, g.IntN(n+2))
		for i := range literals {
			literals[i] = model.NewLiteral(g.IntN(n), g.IntN(2) == 0)
		}
		var cost *model.Decimal
		if g.Float64() >= hardShare {
			cost = new(g.Weight(1, 3))
		}
		require.NoError(g.tb, b.AddParity("parity", literals, cost))
	}
	return g.build(&b, n)
}

// Linear draws hard and soft linear constraints, often with a linear objective, and now and then with clauses.
func (g Models) Linear(n int) *model.Model {
	var b model.Builder
	for v := range n * g.IntN(2) {
		require.NoError(g.tb, b.AddTerm(v, v, g.Weight(-2, 2)))
	}
	if g.IntN(4) == 0 {
		g.addClauses(&b, n, 1)
	}
	for range 1 + g.IntN(n) {
		condition, heaviest, sum := model.Condition{Name: "linear"}, []int64{1, 4, 1 << 50}[g.IntN(3)], int64(0)
		for _, v := range g.Perm(n)[:1+g.IntN(n)] {
			weight, literals := 1+g.Int64N(heaviest), []model.Literal{model.NewLiteral(v, g.IntN(4) > 0)}
			condition.Summands = append(condition.Summands, model.Summand{Literals: literals, Coefficient: model.NewDecimal(weight)})
			sum += weight * g.Int64N(2)
		}
		relation := g.IntN(3)
		if relation != 0 {
			condition.Low = new(model.NewDecimal(sum - g.Int64N(2)))
		}
		if relation != 1 {
			condition.High = new(model.NewDecimal(sum))
		}
		if g.IntN(5) == 0 {
			condition.Cost = new(g.Weight(1, 3))
		}
		require.NoError(g.tb, b.AddConstraint(condition))
	}
	return g.build(&b, n)
}

// AddLongParities adds hard parities of about half of n variables, which leave those from count on free.
// Each is the one before it plus a row of a triangular system, so that none propagates by itself.
func (g Models) AddLongParities(b *model.Builder, n, count int) {
	has := make([]bool, n)
	for first := range count {
		for v := first; v < n; v += 1 + g.IntN(3) {
			has[v] = !has[v]
		}
		var literals []model.Literal
		for v := range n {
			if has[v] {
				literals = append(literals, model.NewLiteral(v, g.IntN(2) == 0))
			}
		}
		require.NoError(g.tb, b.AddParity("long", literals, nil))
	}
}

// Mixed draws couplings and clauses together, some of which gain when violated.
func (g Models) Mixed(n int) *model.Model {
	var b model.Builder
	g.addTerms(&b, n, 0.2)
	g.addClauses(&b, n, -3)
	return g.build(&b, n)
}

// Cliques draws the clique model of a graph of any density, with or without weights.
func (g Models) Cliques(n int) *model.Model {
	graph, density := model.Graph{Labels: model.IndexLabels(0, n)}, g.Float64()
	for i := range int32(n) {
		graph.Weights = append(graph.Weights, g.Weight(-1, 3))
		for j := range i {
			if g.Float64() < density {
				graph.Edges = append(graph.Edges, model.Pair{I: j, J: i})
			}
		}
	}
	if g.IntN(2) == 0 {
		graph.Weights = nil
	}
	m, err := graph.Cliques()
	require.NoError(g.tb, err)
	return m
}

// Any draws a model of any of those sorts, none of which has products or constraints.
func (g Models) Any(n int) *model.Model {
	return []func(int) *model.Model{g.Quadratic, g.Formula, g.Mixed, g.Cliques}[g.IntN(4)](n)
}

// Of draws a model of n ≥ 3 variables with a few terms of each given kind.
func (g Models) Of(n int, kinds model.Terms) *model.Model {
	vartype := []model.Vartype{model.Spin, model.Binary}[g.IntN(2)]
	return modeltest.Mixed(g.tb, g.Rand, vartype, n, kinds, func(*rand.Rand) model.Decimal { return g.Weight(-2, 3) })
}

// General draws a model of n ≥ 3 variables with any combination of terms, and products or constraints among them.
func (g Models) General(n int) *model.Model {
	const quadraticAndClauses = model.LinearTerms | model.CouplingTerms | model.ClauseTerms
	for {
		if kinds := model.Terms(g.Uint32()) & modeltest.AllTerms; kinds&^quadraticAndClauses != 0 {
			return g.Of(n, kinds)
		}
	}
}

func (g Models) addTerms(b *model.Builder, n int, density float64) {
	for i := range n {
		for j := i; j < n; j++ {
			if g.Float64() < density {
				require.NoError(g.tb, b.AddTerm(i, j, g.Weight(-2, 2)))
			}
		}
	}
}

func (g Models) addClauses(b *model.Builder, n, lightest int) {
	hardShare := []float64{0, 0.1, 0.5, 1}[g.IntN(4)]
	for range g.IntN(4*n + 1) {
		length := 1 + g.IntN(4)
		if g.IntN(100) == 0 {
			length = 0
		}
		clause := make([]model.Literal, length)
		for i := range clause {
			clause[i] = model.NewLiteral(g.IntN(n), g.IntN(2) == 0)
		}
		if g.Float64() < hardShare {
			require.NoError(g.tb, b.AddHardClause(clause))
		} else {
			require.NoError(g.tb, b.AddClause(clause, g.Weight(lightest, 3)))
		}
	}
}

func (g Models) build(b *model.Builder, n int) *model.Model {
	require.NoError(g.tb, b.AddOffset(g.Weight(-9, 9)))
	m, err := b.Build(model.Shape{Vartype: []model.Vartype{model.Spin, model.Binary}[g.IntN(2)], Labels: model.IndexLabels(0, n)})
	require.NoError(g.tb, err)
	return m
}
