package runner

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
	"fairenum/internal/model/structure/structuretest"
)

// constrainedFamily makes a random model, and all its ground states by a search that shares no code with the samplers.
type constrainedFamily struct {
	name string
	make func(tb testing.TB, random *rand.Rand) (*model.Model, *model.StateSet)
}

type puzzleMaker func(random *rand.Rand) structuretest.Puzzle

func tourOf(cities int) puzzleMaker {
	return func(r *rand.Rand) structuretest.Puzzle { return structuretest.Tour(r, cities, 9, true) }
}

func assignment(r *rand.Rand) structuretest.Puzzle {
	return structuretest.Assignment(r, 7, 8).Without(r.Perm(56)[:6]...)
}

func crystal(r *rand.Rand) structuretest.Puzzle   { return structuretest.Crystal(r, 12, 3, 4) }
func bisection(r *rand.Rand) structuretest.Puzzle { return structuretest.Bisection(r, 20) }

var constrainedFamilies = []constrainedFamily{
	{"tour-8", withPenalty(tourOf(8), 0)},
	{"assignment-7x8", withPenalty(assignment, 0)},
	{"crystal-12x2", withPenalty(crystal, 0)},
	{"bisection-20", withPenalty(bisection, 0)},
	{"queens-9", withPenalty(weightedQueens, 0)},
	{"knapsack-18", knapsack},
	{"mixed-16", func(tb testing.TB, random *rand.Rand) (*model.Model, *model.StateSet) {
		tb.Helper()
		for {
			m := modeltest.Mixed(tb, random, model.Binary, 16, modeltest.AllTerms, modeltest.Whole(3))
			if states := bestOf(m, allStates(m.Variables())); !m.Infeasible(m.Energy(states.At(0))) {
				return m, states
			}
		}
	}},
	{"penalised-tour-8", withPenalty(tourOf(8), 100)},
	{"penalised-assignment-7x8", withPenalty(assignment, 500)},
	{"penalised-crystal-12x2", withPenalty(crystal, 500)},
	{"penalised-bisection-20", withPenalty(bisection, 50)},
	{"borderline-tour-7", borderlineTour},
	{"borderline-crystal-9x2", borderline(func(r *rand.Rand) structuretest.Puzzle { return structuretest.Crystal(r, 9, 3, 4) })},
	{"borderline-assignment-3x6", borderline(func(r *rand.Rand) structuretest.Puzzle { return structuretest.Assignment(r, 3, 6) })},
}

// BenchmarkConstrainedReliability is BenchmarkReliability for models with constraints, stated or penalised by hand. Use -benchtime 100x.
func BenchmarkConstrainedReliability(b *testing.B) {
	for _, f := range constrainedFamilies {
		b.Run(f.name, func(b *testing.B) {
			random, counts := rand.New(rand.NewPCG(2026, 1)), map[string]float64{}
			for seed := int64(1); b.Loop(); seed++ {
				m, want := f.make(b, random)
				settings := engine.DefaultSettings()
				settings.Rule, settings.Seed, settings.Prove = enum.Guarded, seed, engine.ProveOff
				found, end := enumerate(b, m, settings)
				right := found.Len() == want.Len()
				for place := range want.Len() {
					_, listed := found.Find(want.At(place))
					right = right && listed
				}
				switch likely := end.Outcome.Verdict == engine.Likely; {
				case !right && likely:
					counts["silent"]++
					assert.Fail(b, "a silent wrong answer", "model %d", seed)
				case !right:
					counts["admitted"]++
				case !likely:
					counts["doubted"]++
				}
			}
			for name, count := range counts {
				b.ReportMetric(count, name)
			}
		})
	}
}

func allStates(n int) func(visit func(model.State)) {
	return func(visit func(model.State)) {
		for index := range 1 << n {
			visit(modeltest.State(index, n))
		}
	}
}

func bestOf(m *model.Model, each func(visit func(model.State))) (best *model.StateSet) {
	var lowest model.Int
	each(func(s model.State) {
		energy := m.Energy(s)
		if best == nil || energy.Cmp(lowest) < 0 {
			best, lowest = model.NewStateSet(m.Variables()), energy
		}
		if energy == lowest {
			best.Add(s)
		}
	})
	return best
}

// withPenalty states the counts if the penalty is 0. Any other must be so high that the ground states keep them.
func withPenalty(puzzle puzzleMaker, penalty int) func(testing.TB, *rand.Rand) (*model.Model, *model.StateSet) {
	return func(tb testing.TB, random *rand.Rand) (*model.Model, *model.StateSet) {
		tb.Helper()
		p := puzzle(random)
		m := p.Stated(tb)
		if penalty > 0 {
			m = p.Penalised(penalty, 2*penalty).Spins(tb, 1)
		}
		return m, bestOf(m, p.EachSolution)
	}
}

// borderline takes a penalty just below, at or just above the one at which ground states begin to keep the counts.
func borderline(puzzle puzzleMaker) func(testing.TB, *rand.Rand) (*model.Model, *model.StateSet) {
	return func(tb testing.TB, random *rand.Rand) (*model.Model, *model.StateSet) {
		tb.Helper()
		p := puzzle(random).Shuffled(random)
		scaled, tie := threshold(tb, p, allStates(p.Variables))
		m := scaled.Penalised(max(1, tie-1+random.IntN(3))).Stated(tb)
		return m, bestOf(m, allStates(m.Variables()))
	}
}

// borderlineTour searches only the tours with gaps. Clearing a variable of an overfull group never raises
// the energy, so flips that cost nothing lead from the best of those to all other ground states.
func borderlineTour(tb testing.TB, random *rand.Rand) (*model.Model, *model.StateSet) {
	tb.Helper()
	p := structuretest.Tour(random, 7, 30, false)
	gaps := structuretest.Puzzle{Variables: p.Variables}
	for _, count := range p.Counts {
		gaps.Counts = append(gaps.Counts, structuretest.Count{Members: count.Members, High: 1})
	}
	scaled, tie := threshold(tb, p, gaps.EachSolution)
	m := scaled.Penalised(tie - 1 + random.IntN(3)).Stated(tb)
	best := bestOf(m, gaps.EachSolution)
	for place := 0; place != best.Len(); place++ { // the set grows
		for v := range p.Variables {
			s := slices.Clone(best.At(place))
			if s.Flip(v); m.Energy(s) == m.Energy(best.At(0)) {
				best.Add(s)
			}
		}
	}
	return m, best
}

func weightedQueens(random *rand.Rand) structuretest.Puzzle {
	p := structuretest.Queens(9)
	for v := range p.Variables {
		p.Terms = append(p.Terms, structuretest.Term{I: v, J: v, Weight: random.IntN(3)})
	}
	return p
}

func knapsack(tb testing.TB, random *rand.Rand) (*model.Model, *model.StateSet) {
	tb.Helper()
	const n = 18
	var b model.Builder
	limits := []model.Condition{{High: new(model.NewDecimal(60))}, {High: new(model.NewDecimal(70))}}
	for v := range n {
		require.NoError(tb, b.AddTerm(v, v, model.NewDecimal(-1-random.Int64N(4))))
		for i := range limits {
			size := model.Summand{Literals: []model.Literal{model.NewLiteral(v, true)}, Coefficient: model.NewDecimal(1 + random.Int64N(20))}
			limits[i].Summands = append(limits[i].Summands, size)
		}
	}
	for _, limit := range limits {
		require.NoError(tb, b.AddConstraint(limit))
	}
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: model.Binary, Labels: model.IndexLabels(0, n)})
	require.NoError(tb, err)
	return m, bestOf(m, allStates(m.Variables()))
}
