package elimination

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
)

func TestFindsThinOrdersOfShuffledLattices(t *testing.T) {
	for seed := range uint64(5) {
		random := rand.New(rand.NewPCG(seed, 1))
		for name, c := range map[string]struct {
			network
			width int
		}{
			"square": {square(20, 20), 20}, "strip": {square(18, 100), 18}, "kings": {kings(18), 19}, "torus": {torus(11), 24},
			"chimera": {chimera(4), 24}, "wheel": {wheel(1000), 3},
		} {
			planned, err := PlanWithin(t.Context(), c.shuffled(random).glass(t, random, 1), 1e10)
			require.NoError(t, err, name)
			require.LessOrEqual(t, planned.width+len(planned.fixed), c.width, name)
		}
	}
}

func TestWideModelsAreSplitIntoSteps(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	p := torus(16).glass(t, random, 1)
	planned, err := plan(t.Context(), p, defaultLimits)
	require.NoError(t, err)
	require.Less(t, planned.Cost(), 60e9)
	require.Less(t, planned.step(), planned.limits.shortStep)
	again, err := plan(t.Context(), p, defaultLimits)
	require.NoError(t, err)
	require.Equal(t, planned.layout, again.layout)
}

func TestStandsAside(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for name, g := range map[string]network{
		"dense": scattered(random, 200, 30_000), "sparse": scattered(random, 1000, 5000),
		"torus": torus(40), "large torus": torus(150), "large and sparse": scattered(random, 50_000, 100_000),
	} {
		_, err := Plan(t.Context(), g.glass(t, random, 1))
		require.ErrorContains(t, err, "variable elimination", name)
	}
}

func TestPlanWithinKeepsToItsBound(t *testing.T) {
	p := square(16, 16).glass(t, rand.New(rand.NewPCG(1, 1)), 1)
	for _, bound := range []float64{0, 1e3, 3e5} {
		_, err := PlanWithin(t.Context(), p, bound)
		require.Error(t, err)
	}
	planned, err := PlanWithin(t.Context(), p, 1e7)
	require.NoError(t, err)
	require.LessOrEqual(t, planned.Cost(), 1e7)
	require.Empty(t, planned.fixed)
}

type benchmarkCase struct {
	name    string
	problem func() *method.Problem
}

func glassCase(b *testing.B, name string, g network, largest int64) benchmarkCase {
	return benchmarkCase{name, func() *method.Problem { return g.glass(b, rand.New(rand.NewPCG(1, 1)), largest) }}
}

// BenchmarkSolve plans and searches. It reports the foreseen and the counted work, which the time should be near.
func BenchmarkSolve(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, c := range []benchmarkCase{
		glassCase(b, "sparse-30", scattered(random, 30, 45), 3),
		glassCase(b, "torus-6", torus(6), 1),
		glassCase(b, "torus-12", torus(12), 1),
		glassCase(b, "torus-14", torus(14), 1),
		glassCase(b, "diluted-22", torus(22).diluted(random, 0.6), 3),
		glassCase(b, "square-22", square(22, 22).shuffled(random), 1),
		glassCase(b, "square-20-wide", square(20, 20), 1e12),
		glassCase(b, "chimera-5", chimera(5), 4),
		glassCase(b, "strip-100000", square(12_500, 8), 100),
		{"kings-16", func() *method.Problem { return kings(16).independentSets(b) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			p := c.problem()
			for b.Loop() {
				planned, err := Plan(b.Context(), p)
				require.NoError(b, err)
				_, work := solve(b, p, planned)
				b.ReportMetric(planned.Cost(), "cost")
				b.ReportMetric(float64(work), "work")
			}
		})
	}
}

// BenchmarkStandAside measures what a run loses to planning when elimination is hopeless.
func BenchmarkStandAside(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, c := range []benchmarkCase{
		glassCase(b, "degree-48", scattered(random, 800, 19_200), 1),
		glassCase(b, "degree-20", scattered(random, 1000, 10_000), 1),
		glassCase(b, "torus-50", torus(50), 1),
		glassCase(b, "torus-1000", torus(1000), 1),
	} {
		b.Run(c.name, func(b *testing.B) {
			p := c.problem()
			for b.Loop() {
				_, err := Plan(b.Context(), p)
				require.Error(b, err)
			}
		})
	}
}

func TestDepthsGrowFromTheMiddleOfAChain(t *testing.T) {
	const n = 41
	var b model.Builder
	for v := range n - 1 {
		require.NoError(t, b.AddTerm(v, v+1, model.NewDecimal(1)))
	}
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: model.Binary, Labels: make([]model.Label, n)})
	require.NoError(t, err)
	p, err := method.NewProblem(m, model.Int{})
	require.NoError(t, err)
	for v, depth := range Depths(p, 1) {
		require.InDelta(t, max(v-n/2, n/2-v), depth, 2, "variable %d", v)
	}
	require.Len(t, Depths(p, 1), n)
	require.Nil(t, Depths(p, 0))
}
