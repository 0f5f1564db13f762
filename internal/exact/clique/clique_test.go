package clique

import (
	"bytes"
	"context"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method"
	"fairenum/internal/exact/method/methodtest"
	"fairenum/internal/model"
)

func TestAgreesWithBruteForce(t *testing.T) {
	planned := 0
	for seed := range uint64(6000) {
		models := methodtest.NewModels(t, seed)
		n := 1 + models.IntN(12)
		var m *model.Model
		switch seed % 4 {
		case 0:
			m = models.Any(n)
		case 1:
			m = models.Cliques(n)
		default:
			m = penaltyModel(t, models, n)
		}
		p, err := method.NewProblem(m, models.Tolerance(m))
		require.NoError(t, err)
		if solver, err := Plan(t.Context(), p); err == nil {
			planned++
			methodtest.Check(t, models.Rand, p, solver)
		}
	}
	require.Greater(t, planned, 3000)
}

// penaltyModel draws a QUBO with few conflicts, whose penalties may be too small, just enough, or large.
func penaltyModel(t *testing.T, models methodtest.Models, n int) *model.Model {
	var b model.Builder
	density, lightest := models.Float64()/2, 1-models.IntN(3)
	weights := make([]model.Decimal, n)
	for i := range n {
		weights[i] = models.Weight(-3, -lightest)
		require.NoError(t, b.AddTerm(i, i, weights[i]))
		for j := range i {
			if models.Float64() < density {
				penalty := model.Decimal{Mantissa: model.NewInt(2 + models.Int64N(30)), Exponent: max(weights[i].Exponent, weights[j].Exponent)}
				require.NoError(t, b.AddTerm(j, i, penalty))
			}
		}
	}
	m, err := b.Build(model.Shape{Vartype: model.Binary, Labels: model.IndexLabels(0, n)})
	require.NoError(t, err)
	return m
}

func TestStandsAsideUnlessAConflictCostsMoreThanTheSlack(t *testing.T) {
	for _, c := range []struct {
		penalty, tolerance int64
		planned            bool
	}{{-1, 0, false}, {2, 0, false}, {3, 0, false}, {4, 0, true}, {4, 1, false}, {5, 1, true}} {
		var b model.Builder
		require.NoError(t, b.AddTerm(0, 0, model.NewDecimal(-3)))
		require.NoError(t, b.AddTerm(1, 1, model.NewDecimal(-7)))
		require.NoError(t, b.AddTerm(0, 1, model.NewDecimal(c.penalty)))
		m, err := b.Build(model.Shape{Vartype: model.Binary, Labels: model.IndexLabels(0, 2)})
		require.NoError(t, err)
		p, err := method.NewProblem(m, model.NewInt(c.tolerance))
		require.NoError(t, err)
		_, err = Plan(t.Context(), p)
		require.Equal(t, c.planned, err == nil, "%+v", c)
	}
}

// plainCliques finds the cliques within the tolerance, with no bound but the weight of all candidates.
func plainCliques(g testGraph, tolerance int64) (lines []string) {
	var best int64
	found, state := map[int64][]string{}, bytes.Repeat([]byte{'0'}, len(g.weights))
	var extend func(candidates []int, weight int64)
	extend = func(candidates []int, weight int64) {
		if best = max(best, weight); weight >= best-tolerance {
			found[weight] = append(found[weight], string(state))
		}
		for i, v := range candidates {
			var next []int
			reach := weight + g.weights[v]
			for _, u := range candidates[:i] {
				if g.adjacent[v][u] {
					next, reach = append(next, u), reach+max(g.weights[u], 0)
				}
			}
			if reach >= best-tolerance {
				state[v] = '1'
				extend(next, weight+g.weights[v])
				state[v] = '0'
			}
		}
	}
	extend(newRandom(0).Perm(len(g.weights)), 0)
	for weight := best - tolerance; weight <= best; weight++ {
		lines = append(lines, found[weight]...)
	}
	slices.Sort(lines)
	return lines
}

func TestAgreesWithAPlainSearchOnLargerGraphs(t *testing.T) {
	shapes := []struct {
		n       int
		density float64
	}{
		{24, 0.9}, {30, 0.85}, {40, 0.75}, {63, 0.6}, {64, 0.6}, {65, 0.6}, {127, 0.4}, {128, 0.45},
		{129, 0.45}, {192, 0.35}, {193, 0.3}, {257, 0.3}, {450, 0.15}, {700, 0.03},
	}
	for seed := range uint64(6 * len(shapes)) {
		random, shape := newRandom(seed), shapes[int(seed)%len(shapes)]
		g := randomGraph(random, shape.n, shape.density)
		if random.IntN(2) == 0 {
			g = g.weighted(random, 1-random.Int64N(3), []int64{3, 10, 1000}[random.IntN(3)])
		}
		tolerance := []int64{0, 0, 1}[random.IntN(3)]
		p := g.problem(t, tolerance)
		o := searchAll(t, p, method.NoThreshold, []int64{3000, 50_000, math.MaxInt64}[random.IntN(3)], 1+random.IntN(16))
		require.Equal(t, plainCliques(g, tolerance), o.states(t, p), "seed %d", seed)
	}
}

func TestAgreesWithAPlainSearchOnSparseConflictsAndComponents(t *testing.T) {
	for seed := range uint64(600) {
		random := newRandom(seed)
		components, density := 1+random.IntN(3), random.Float64()/2
		g := graphOf(14+random.IntN(10), func(i, j int) bool { return (i-j)%components != 0 || random.Float64() > density })
		g = g.weighted(random, []int64{-1, 1, 10}[random.IntN(3)], 10+random.Int64N(4))
		tolerance := []int64{0, 0, 1, 3}[random.IntN(4)]
		p := g.problem(t, tolerance)
		require.Equal(t, plainCliques(g, tolerance), searchAll(t, p, method.NoThreshold, 2000, 3).states(t, p), "seed %d", seed)
	}
}

func TestSearchesAComponentThatIsTooMuchForPlanning(t *testing.T) {
	// The cliques of the first part are the 13·11·…·1 matchings of 14 things. All of the second part conflicts.
	matchings := johnsonGraph(14, 2, 4).adjacent
	n := len(matchings)
	g := graphOf(3*n, func(i, j int) bool { return j < n && (i >= n || matchings[i][j]) })
	g.weights[2*n] = 2
	p := g.problem(t, 0)
	require.Len(t, searchAll(t, p, -9, 10_000_000, 4).states(t, p), 135135)
}

func TestStandsAsideFromALargeSparseKernel(t *testing.T) {
	const n = alwaysVertices + 1 // no rule reduces a ring
	g := model.Graph{Labels: model.IndexLabels(0, n)}
	for v := range int32(n) {
		g.Edges = append(g.Edges, model.Pair{I: v, J: (v + 1) % n})
	}
	m, err := g.IndependentSets()
	require.NoError(t, err)
	p, err := method.NewProblem(m, model.Int{})
	require.NoError(t, err)
	_, err = Plan(t.Context(), p)
	require.ErrorContains(t, err, "too many")
}

func TestFindsAPlantedCliqueWithoutAThreshold(t *testing.T) {
	o := searchAll(t, plantedGraph(newRandom(1), 600, 15, 0.55).problem(t, 0), method.NoThreshold, 250_000, 16)
	require.Equal(t, int64(-15), o.threshold)
	require.Less(t, o.work, int64(50_000_000))
}

func TestPartsAreShortWellForecastAndAddLittleWork(t *testing.T) {
	for _, g := range []testGraph{randomGraph(newRandom(1), 400, 0.5), randomGraph(newRandom(2), 200, 0.75).weighted(newRandom(3), 1, 100)} {
		p := g.problem(t, 0)
		optimum := searchAll(t, p, method.NoThreshold, math.MaxInt64, 1).threshold
		whole, split := searchAll(t, p, optimum, math.MaxInt64, 1), searchAll(t, p, optimum, 3_000_000, 16)
		require.Greater(t, len(split.forecasts), 10)
		require.Less(t, float64(split.work), 1.1*float64(whole.work))
		require.InDelta(t, 0, math.Log2(split.forecasts[4]/float64(split.work)), 1.5)
		require.Less(t, split.longestPart, 500)
	}
}

func TestRefusesADamagedPart(t *testing.T) {
	p := randomGraph(newRandom(1), 100, 0.7).problem(t, 0)
	solver, err := Plan(t.Context(), p)
	require.NoError(t, err)
	search := func(part method.Part) ([]method.Piece, error) {
		meter := method.NewMeter(t.Context(), 100_000)
		return solver.Search(part, 1, method.NewCollector(p, 0, meter), meter)
	}
	rest, err := search(method.Whole)
	require.NoError(t, err)
	part := rest[0].Part
	for _, damaged := range []method.Part{part[:len(part)-1], part[:len(part)/2], part + "0", "!" + part, "______________"} {
		_, err := search(damaged)
		require.ErrorContains(t, err, "damaged")
	}
}

func TestStopsWhenCancelled(t *testing.T) {
	p := randomGraph(newRandom(1), 500, 0.9).problem(t, 0)
	ctx, cancel := context.WithCancel(t.Context())
	solver, err := Plan(ctx, p)
	require.NoError(t, err)
	cancel()
	meter := method.NewMeter(ctx, math.MaxInt64)
	_, _ = solver.Search(method.Whole, 1, method.NewCollector(p, 0, meter), meter)
	require.Less(t, meter.Spent(), int64(5_000_000))
	_, err = Plan(ctx, p)
	require.ErrorIs(t, err, context.Canceled)
}
