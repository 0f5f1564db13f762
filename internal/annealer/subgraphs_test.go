package annealer

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/annealer/cluster"
	"fairenum/internal/annealer/kernel"
	"fairenum/internal/annealer/merging"
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/exact/elimination"
	"fairenum/internal/exact/method"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func surveyed(t *testing.T, p *Samplers, hot, cold float64) Spec {
	t.Helper()
	rivals := p.Rivals(Spec{Method: Annealing, Hot: hot, Cold: cold}, sampler.Stuck)
	require.Len(t, rivals, 1)
	return rivals[0]
}

// groundStates returns the exact number of a thin model's ground states, and their energy.
func groundStates(t *testing.T, m *model.Model) (count int, energy model.Int) {
	t.Helper()
	problem, err := method.NewProblem(m, model.Int{})
	require.NoError(t, err)
	plan, err := elimination.PlanWithin(t.Context(), problem, 1e9)
	require.NoError(t, err)
	meter := method.NewMeter(t.Context(), 1e10)
	found := method.NewCollector(problem, problem.Energy(model.NewState(m.Variables())), meter)
	rest, err := plan.Search(method.Whole, 1, found, meter)
	require.NoError(t, err)
	require.Empty(t, rest)
	lowest := found.Groups()[0].Union
	for state := range lowest.States() {
		count, energy = count+1, m.Energy(state)
	}
	return count, energy
}

// chimera returns a square of cells with four spins on each side, and bonds of ±1, ±2 and ±4.
func chimera(t *testing.T, random *rand.Rand, side int) *model.Model {
	t.Helper()
	var terms []modeltest.Term
	bond := func(i, j int) {
		terms = append(terms, modeltest.Term{I: i, J: j, Weight: []string{"1", "-1", "2", "-2", "4", "-4"}[random.IntN(6)]})
	}
	for cell := range side * side {
		for i := 8 * cell; i < 8*cell+4; i++ {
			for j := range 4 {
				bond(i, 8*cell+4+j)
			}
			if cell%side+1 < side {
				bond(i+4, i+12)
			}
			if cell/side+1 < side {
				bond(i, i+8*side)
			}
		}
	}
	return modeltest.Build(t, model.Spin, 8*side*side, terms...)
}

func TestSubgraphsDrawEveryGroundStateEvenlyAndIndependently(t *testing.T) {
	const count = 2000
	for _, m := range []*model.Model{chimera(t, rand.New(rand.NewPCG(2, 3)), 4), chimera(t, rand.New(rand.NewPCG(1, 1)), 5)} {
		states, lowest := groundStates(t, m)
		p := fastest(m)
		reads := draw(t, p, surveyed(t, p, 0.2, 0.6), 1, count)
		requireEven(t, hitsAt(m, reads, lowest), states)

		repeats := 0.0
		for i := 1; i < count; i++ {
			if slices.Equal(reads.State(i), reads.State(i-1)) {
				repeats++
			}
		}
		require.Less(t, repeats, 1.3*float64(count/states))
	}
}

// Any bias makes two samples the same state more often than one time in the number of states.
func TestSubgraphsAreNearlyFairAmongManyGroundStates(t *testing.T) {
	m := torus(t, rand.New(rand.NewPCG(1, 1)), 10)
	states, lowest := groundStates(t, m)
	require.Greater(t, states, 10_000)
	p, samples, collisions := fastest(m), 0.0, 0.0
	for _, times := range hitsAt(m, draw(t, p, surveyed(t, p, 0.6, 1.8), 1, 20_000), lowest) {
		samples, collisions = samples+times, collisions+times*(times-1)
	}
	require.Greater(t, samples, 15_000.0)
	require.InDelta(t, 1, collisions/(samples*(samples-1))*float64(states), 0.05)
}

func TestSubgraphsAddHitsOnEveryKernel(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	for name, m := range map[string]*model.Model{
		"chimera": chimera(t, random, 5),
		"fields":  modeltest.Quadratic(t, random, model.Spin, 120, 0.04, modeltest.Whole(4)),
		"bits":    modeltest.Quadratic(t, random, model.Binary, 120, 0.06, modeltest.Whole(9)),
	} {
		p := fastest(m)
		spec := surveyed(t, p, 0.2, 0.6)
		plain := Spec{Method: Annealing, Sweeps: 2 * spec.Sweeps, Hot: spec.Hot, Cold: spec.Cold}
		reads := draw(t, p, spec, 1, kernel.Lanes)
		hits := func(some Reads) (total float64) {
			for _, times := range hitsAt(m, some, lowestOf(reads)) {
				total += times
			}
			return total
		}
		require.Greater(t, hits(reads), hits(draw(t, p, plain, 1, kernel.Lanes)), name)
		for _, k := range kernel.Usable()[1:] {
			require.Equal(t, reads, draw(t, onKernel(sampler.Request{Model: m}, k), spec, 1, kernel.Lanes), "%s on %s", name, k.Name())
		}
	}
}

func TestCancelledSurveyLeavesNoTrace(t *testing.T) {
	t.Parallel()
	m := chimera(t, rand.New(rand.NewPCG(1, 1)), 4)
	draw := func(cancelFirst bool) Reads {
		p := fastest(m)
		spec := surveyed(t, p, 0.2, 0.6)
		if cancelFirst {
			ended, cancel := context.WithCancel(t.Context())
			cancel()
			for range 30 { // each has an even chance to begin the survey before it sees the end
				_, err := p.Draw(ended, spec, 1, kernel.Lanes)
				require.ErrorIs(t, err, context.Canceled)
			}
		}
		reads, err := p.Draw(t.Context(), spec, 1, kernel.Lanes)
		require.NoError(t, err)
		return reads
	}
	require.Equal(t, draw(false), draw(true))
}

func TestSubgraphsOfModelsWithoutClusters(t *testing.T) {
	const n = 128
	var chain, star, fields []modeltest.Term
	for v := 1; v < n; v++ {
		chain = append(chain, modeltest.Term{I: v - 1, J: v, Weight: "-9"})
		star, fields = append(star, modeltest.Term{J: v, Weight: "1"}), append(fields, modeltest.Term{I: v, J: v, Weight: "1"})
	}
	for lowest, terms := range map[int64][]modeltest.Term{0: nil, -9 * (n - 1): chain, 1 - n: fields, -2 * (n - 1): append(star, fields...)} {
		m := modeltest.Build(t, model.Spin, n, terms...)
		p := fastest(m)
		require.InDelta(t, lowest, m.Objective(lowestOf(draw(t, p, surveyed(t, p, 0.1, 1), 1, kernel.Lanes))).Float(), 0)
	}
}

func TestCrossCheckSharesNoSubgraphs(t *testing.T) {
	m := chimera(t, rand.New(rand.NewPCG(1, 1)), 4)
	p, check := fastest(m), Spec{Method: Annealing}
	own := surveyed(t, p, 1, 3)
	require.Equal(t, cluster.Settings{Contracts: 6}, p.ForSlowCheck(check, own, 0).Settings)
	require.Len(t, map[Spec]bool{own: true, p.ForSlowCheck(own, own, 1): true, p.ForSlowCheck(own, own, 3): true}, 3)
	own.Settings = merging.Settings{Merges: 2}
	require.Equal(t, own.Settings, inPairs(m, kernel.Usable()[0]).ForSlowCheck(check, own, 1).Settings)
}
