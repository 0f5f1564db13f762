package sat

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method"
	"fairenum/internal/exact/method/methodtest"
	"fairenum/internal/model"
)

func plan(tb testing.TB, m *model.Model, tolerance model.Int) enumerator {
	tb.Helper()
	p, err := method.NewProblem(m, tolerance)
	require.NoError(tb, err)
	planned, err := Plan(tb.Context(), p)
	require.NoError(tb, err)
	return planned.(enumerator)
}

// smallLimits makes small formulas meet what otherwise only large ones do.
func smallLimits(random *rand.Rand) limits {
	return limits{
		setUps: random.Int64N(3), splitWork: random.Int64N(2) * 20_000, mostGrant: random.Int64N(2) * 100_000,
		learnt: 2 + random.IntN(30), conflicts: 1 << random.IntN(10), cacheBytes: 1 << (8 + random.IntN(12)),
		sharedNodes: random.IntN(100), keptDepth: 1 + random.IntN(30), longestPath: defaultLimits.longestPath,
		carried: 1 << random.IntN(12), matrixWords: random.IntN(20),
	}
}

func TestAgreesWithBruteForce(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	for seed := range uint64(4000) {
		g := methodtest.NewModels(t, seed)
		m := g.Formula(1 + g.IntN(11))
		switch seed % 3 {
		case 0:
			m = g.Parities(1 + g.IntN(11))
		case 1:
			m = g.Linear(1 + g.IntN(10))
		}
		planner := Plan
		if !m.HasOnly(ruleTerms) {
			planner = PlanWithObjective
		}
		planned, err := planner(t.Context(), g.Problem(m))
		if err != nil {
			require.Empty(t, m.Constraints, "only an objective without constraints is refused")
			continue
		}
		e := planned.(enumerator)
		if seed%4 > 0 {
			e.limits = smallLimits(g.Rand)
		}
		methodtest.Check(t, g.Rand, e.problem, e)
	}
}

func TestStandsAside(t *testing.T) {
	g := methodtest.NewModels(t, 1)
	var gaining model.Builder
	require.NoError(t, gaining.AddClause([]model.Literal{0, 2}, model.Decimal{Mantissa: model.NewInt(-1)}))
	negative, err := gaining.Build(model.Shape{Vartype: model.Binary, Labels: model.IndexLabels(0, 2)})
	require.NoError(t, err)
	for reason, m := range map[string]*model.Model{"other than clauses": g.Cliques(8), "negative weight": negative} {
		p, err := method.NewProblem(m, model.Int{})
		require.NoError(t, err)
		_, err = Plan(t.Context(), p)
		require.ErrorContains(t, err, reason)
	}
}

func TestRefusesDamagedParts(t *testing.T) {
	e := plan(t, queens(4).model(t), model.Int{})
	for _, text := range []method.Part{"0", "0,0,0,", "0,0,0,-1", "0,0,0,zzzz", "0,0,0,4,6", "?,0,0", "0,0,0;", "0,0,0;?"} {
		meter := method.NewMeter(t.Context(), 1000)
		_, err := e.Search(text, 2, method.NewCollector(e.problem, 0, meter), meter)
		require.ErrorIs(t, err, errDamagedPart, text)
	}
}

func TestLeavesWorkWhenCancelled(t *testing.T) {
	e := plan(t, pigeons(13, 12).model(t), model.Int{})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	meter := method.NewMeter(ctx, 1e12)
	rest, err := e.Search(method.Whole, 2, method.NewCollector(e.problem, 0, meter), meter)
	require.NoError(t, err)
	require.NotEmpty(t, rest)
	require.Less(t, meter.Spent(), int64(10e6))
}

// Each decision here computes a lower bound over thousands of literals, and none meets a conflict.
func TestKeepsToItsAllowanceInALongDescent(t *testing.T) {
	var d dimacs
	d.add(1, 12_001) // so that not every clause can hold
	d.add(1, -12_001)
	for v := 1; v < 12_000; v += 3 {
		d.add(1, v, v+1, v+2)
	}
	e := plan(t, d.model(t), model.Int{})
	e.limits.setUps = 0
	meter := method.NewMeter(t.Context(), 10e6)
	_, err := e.Search(method.Whole, 1, method.NewCollector(e.problem, 5, meter), meter)
	require.NoError(t, err)
	require.Less(t, meter.Spent(), int64(100e6))
}

func TestGivesUpOnPartsThatGrowTooLong(t *testing.T) {
	e := plan(t, threeSAT(1, 300, 700).model(t), model.Int{})
	e.limits.longestPath = 10
	meter := method.NewMeter(t.Context(), 5e6)
	_, err := e.Search(method.Whole, 2, method.NewCollector(e.problem, 0, meter), meter)
	require.ErrorContains(t, err, "small enough")
}
