package runner

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
	"fairenum/internal/model/structure/structuretest"
)

func goldenRuns(t *testing.T) []goldenRun {
	t.Helper()
	return slices.Concat(goldenQuestions(t), goldenSamplers(t), goldenProofs(t))
}

// guarded returns quick settings of the guarded rule, with a change.
func guarded(change func(*engine.Settings)) engine.Settings {
	settings := quick(enum.Guarded)
	change(&settings)
	return settings
}

func shows(patterns ...string) []string { return patterns }

func goldenQuestions(t *testing.T) []goldenRun {
	t.Helper()
	glass := modeltest.Quadratic(t, goldenRandom(), model.Spin, 20, 0.3, modeltest.Whole(9))
	floats := modeltest.Build(t, model.Binary, 3, term{Weight: "-0.1"}, term{I: 1, J: 1, Weight: "-0.2"},
		term{I: 2, J: 2, Weight: "-0.30000000000000004"}, term{J: 2, Weight: "1"}, term{I: 1, J: 2, Weight: "1"})
	var b model.Builder
	modeltest.Choose(t, &b, "one", 1, 0, 1, 2)
	modeltest.Choose(t, &b, "two", 2, 0, 1, 2)
	modeltest.Choose(t, &b, "free", 1, 3, 4)
	infeasible := built(t, &b, 5)
	recording := &model.Recording{Variables: 3}
	for _, s := range states(t, append([]string{"000"}, triangleStates...)...) {
		recording.Add(s, 200)
	}
	runs := []goldenRun{
		{name: "a count", model: degenerateFamilies[0].make(t, goldenRandom()), settings: counting(enum.Guarded)},
		{name: "the next best", model: glass, settings: guarded(func(s *engine.Settings) { s.Lowest = 3 })},
		{name: "a projection", model: rings(t, 3), settings: guarded(func(s *engine.Settings) { s.Shown = firstPositions(7) })},
		{name: "a narrow tolerance", model: floats, settings: guarded(func(s *engine.Settings) { s.Tolerance = decimal(t, "1e-9") })},
		{name: "a wide tolerance", model: glass, settings: guarded(func(s *engine.Settings) { s.Tolerance = decimal(t, "10") })},
		{name: "rounded floats", model: floats, settings: guarded(func(s *engine.Settings) { s.Rounding = decimal(t, "1e-15") })},
		{name: "a target", model: rings(t, 2), settings: guarded(func(s *engine.Settings) { s.Target = decimal(t, "-6") })},
		{name: "infeasible", model: infeasible, settings: quick(enum.Guarded), shows: shows("infeasible ")},
	}
	for _, g := range runs {
		g.name, g.settings.Prove, g.shows = g.name+", with a proof", engine.ProveOn, shows("verdict proved")
		runs = append(runs, g)
	}
	return append(runs,
		goldenRun{name: "the paper's rule", model: rings(t, 2), settings: quick(enum.Paper)},
		goldenRun{name: "the ordered rule", model: rings(t, 2), settings: quick(enum.Ordered)},
		goldenRun{name: "too many states", model: rings(t, 15), settings: quick(enum.Guarded), shows: shows("too-many ")},
		goldenRun{name: "recorded reads", model: modeltest.Ring(t, 3), recording: recording,
			settings: guarded(func(s *engine.Settings) { s.Sampler = engine.SamplerRecorded }), shows: shows(`sampling .*"recorded"`)},
	)
}

func goldenSamplers(t *testing.T) []goldenRun {
	t.Helper()
	auto, brief := quick(enum.Guarded), guarded(func(s *engine.Settings) { s.Effort = enum.MinEffort })
	tempering := quick(enum.Paper)
	tempering.Sampler = "pt"
	tolerant := brief
	tolerant.Tolerance = decimal(t, "1")
	signs := func(i, j int) int { return 1 - 2*(i*i*j%7%2) }
	random := goldenRandom()
	longRange := func(i, j int) int { return int(1e5 * random.NormFloat64() / math.Pow(float64(i-j), 2.5)) }
	sacks, _ := knapsack(t, goldenRandom())
	return []goldenRun{
		{name: "single flips", model: modeltest.Quadratic(t, goldenRandom(), model.Spin, 60, 0.08, modeltest.Whole(9)), settings: auto,
			shows: shows(`sampling .*"sa"`, `cross-check .*"pt".*"yield"`, `cross-check .*"swaps"`)},
		{name: "real weights", model: modeltest.Quadratic(t, goldenRandom(), model.Binary, 24, 0.5, modeltest.Real), settings: quick(enum.Sequential)},
		{name: "given temperatures", model: rings(t, 2), settings: guarded(func(s *engine.Settings) { s.BetaHot, s.BetaCold = 0.1, 3 }), shows: shows(`sampling .*"plain"`)},
		{name: "tempering on clauses", model: modeltest.Formula(t, goldenRandom(), 20, 90, 5), settings: tempering, shows: shows(`sampling .*"pt"`)},
		{name: "cliques", model: modeltest.Cliques(t, goldenRandom(), 60, 0.7), settings: auto, shows: shows(`sampling .*"swaps"`)},
		{name: "slicing", model: allPairs(t, 60, signs), settings: brief, shows: shows(`cross-check .*"narrow"`)},
		{name: "subgraphs and contraction", model: torus(t, 14, 1000), settings: brief, maxReads: 20_000, shows: shows(`sampling .*"survey"`, `"contracts"`)},
		{name: "merging in pairs", model: torus(t, 12, 1000), settings: tolerant, maxReads: 20_000, shows: shows(`"merges"`)},
		{name: "coarsening", model: allPairs(t, 150, longRange), settings: brief, maxReads: 20_000, shows: shows(`"coarsens"`)},
		{name: "reduced to its gates' inputs", model: structuretest.Reduced(goldenRandom(), 12, 20, 50).Stated(t), settings: auto, shows: shows("reduction", "defined", `"unreduced"`)},
		{name: "reduced by dominance", model: allPairs(t, 150, longRange), settings: brief, shows: shows("reduction", "tied")},
		{name: "lenience", model: parities(t, 30, 9, 20), settings: brief, shows: shows(`sampling .*"lenience"`)},
		{name: "every term", model: modeltest.Mixed(t, goldenRandom(), model.Binary, 14, modeltest.AllTerms, modeltest.Whole(9)), settings: auto},
		{name: "a stated tour", model: structuretest.Tour(goldenRandom(), 7, 9, true).Stated(t), settings: brief, shows: shows(`sampling .*"kept"`, `cross-check .*"ungraded"`)},
		{name: "a stated table", model: crystal(goldenRandom()).Stated(t), settings: brief, shows: shows(`sampling .*"kept"`)},
		{name: "knapsacks", model: sacks, settings: brief, shows: shows(`"penalty"`)},
		{name: "a lowered cover", model: cover(t, 40), settings: brief, shows: shows(`sampling [^"]*("(method|sa|sweeps|hot|cold|swaps|structure|penalty)"[^"]*)*\n`)},
		{name: "a recognised tour", model: structuretest.Tour(goldenRandom(), 8, 50, false).Penalised(200).Stated(t), settings: brief, shows: shows(`sampling .*"loose"`)},
		{name: "recognised products", model: structuretest.Reduced(goldenRandom(), 12, 20, 50).Stated(t), settings: brief, shows: shows(`"loose"`)},
	}
}

func goldenProofs(t *testing.T) (runs []goldenRun) {
	t.Helper()
	random := goldenRandom()
	var formula model.Builder
	for range 225 {
		require.NoError(t, formula.AddHardClause(someLiterals(random.Perm(60)[:3], random.Uint64())))
	}
	patterns := make([][]int, 40)
	for v := range patterns {
		for range 24 {
			patterns[v] = append(patterns[v], random.IntN(19)-9)
		}
	}
	overlap := func(i, j int) (sum int) {
		for k := range patterns[i] {
			sum += patterns[i][k] * patterns[j][k]
		}
		return sum
	}
	for _, c := range []struct {
		method string
		model  *model.Model
	}{
		{"Gaussian elimination", parities(t, 40, 34, 0)},
		{"branch and bound", modeltest.Cliques(t, goldenRandom(), 120, 0.8)},
		{"clause-learning search", built(t, &formula, 60)},
		{"search under constraints", assignment(goldenRandom()).Stated(t)},
		{"branch and bound on a sum of squares", allPairs(t, 40, overlap)},
		{"exhaustive search", modeltest.Quadratic(t, goldenRandom(), model.Spin, 20, 1, modeltest.Whole(9))},
		{"variable elimination", torus(t, 7, 1)},
	} {
		runs = append(runs, goldenRun{name: c.method, model: c.model, settings: proving(enum.Guarded), shows: shows("verdict proved", "By "+c.method+",")})
	}
	return runs
}

func built(t *testing.T, b *model.Builder, variables int) *model.Model {
	t.Helper()
	m, err := b.Build(model.Shape{Kind: model.Constrained, Vartype: model.Binary, Labels: model.IndexLabels(0, variables)})
	require.NoError(t, err)
	return m
}

// someLiterals returns a literal of each variable, whose value is the next bit of values.
func someLiterals(variables []int, values uint64) (literals []model.Literal) {
	for i, v := range variables {
		literals = append(literals, model.NewLiteral(v, values>>i&1 == 1))
	}
	return literals
}

// torus has bonds from −most to most.
func torus(t *testing.T, side, most int) *model.Model {
	t.Helper()
	random := goldenRandom()
	var terms []term
	for v := range side * side {
		for _, neighbour := range []int{v/side*side + (v+1)%side, (v + side) % (side * side)} {
			terms = append(terms, weighted(v, neighbour, random.IntN(2*most+1)-most))
		}
	}
	return modeltest.Build(t, model.Spin, side*side, terms...)
}

func allPairs(t *testing.T, spins int, bond func(i, j int) int) *model.Model {
	t.Helper()
	var terms []term
	for i := range spins {
		for j := range i {
			terms = append(terms, weighted(i, j, bond(i, j)))
		}
	}
	return modeltest.Build(t, model.Spin, spins, terms...)
}

// parities has hard parities of five variables each, and linear terms up to heaviest.
func parities(t *testing.T, variables, count int, heaviest int64) *model.Model {
	t.Helper()
	random := goldenRandom()
	var b model.Builder
	for v := range variables {
		require.NoError(t, b.AddTerm(v, v, modeltest.Whole(heaviest)(random)))
	}
	for range count {
		require.NoError(t, b.AddParity("", someLiterals(random.Perm(variables)[:5], math.MaxUint64), nil))
	}
	return built(t, &b, variables)
}

// cover asks for the cheapest variables that leave at most one of each of some triples clear.
func cover(t *testing.T, variables int) *model.Model {
	t.Helper()
	random := goldenRandom()
	var b model.Builder
	for v := range variables {
		require.NoError(t, b.AddTerm(v, v, model.NewDecimal(1+random.Int64N(5))))
		condition := model.Condition{Low: new(model.NewDecimal(2))}
		for _, member := range random.Perm(variables)[:3] {
			condition.Summands = append(condition.Summands, model.Summand{Literals: someLiterals([]int{member}, 1), Coefficient: model.NewDecimal(1)})
		}
		require.NoError(t, b.AddConstraint(condition))
	}
	return built(t, &b, variables)
}
