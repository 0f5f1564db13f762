package clique

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
)

// testGraph is a graph whose cliques are wanted.
type testGraph struct {
	adjacent [][]bool
	weights  []int64
}

func newRandom(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 2)) }

func graphOf(n int, adjacent func(i, j int) bool) testGraph {
	g := testGraph{make([][]bool, n), make([]int64, n)}
	for i := range n {
		g.adjacent[i], g.weights[i] = make([]bool, n), 1
		for j := range i {
			g.adjacent[i][j] = adjacent(i, j)
			g.adjacent[j][i] = g.adjacent[i][j]
		}
	}
	return g
}

func randomGraph(random *rand.Rand, n int, density float64) testGraph {
	return graphOf(n, func(int, int) bool { return random.Float64() < density })
}

func hammingGraph(length, distance int) testGraph {
	return graphOf(1<<length, func(i, j int) bool { return bits.OnesCount(uint(i^j)) >= distance })
}

func johnsonGraph(length, ones, distance int) testGraph {
	var words []uint
	for word := range uint(1) << length {
		if bits.OnesCount(word) == ones {
			words = append(words, word)
		}
	}
	return graphOf(len(words), func(i, j int) bool { return bits.OnesCount(words[i]^words[j]) >= distance })
}

// ringGraph joins the vertices of equal and of neighbouring groups, as the c-fat graphs do.
func ringGraph(n, groups int) testGraph {
	return graphOf(n, func(i, j int) bool { return (i-j+1)%groups <= 2 })
}

// plantedGraph hides a partition into colours, and a clique with a vertex of each. Edges within
// each half of the colours are likelier, which makes countless cliques of half the size.
func plantedGraph(random *rand.Rand, n, colours int, density float64) testGraph {
	places := random.Perm(n)
	return graphOf(n, func(i, j int) bool {
		switch a, b := places[i], places[j]; {
		case a%colours == b%colours:
			return false
		case max(a, b) < colours:
			return true
		case min(a, b) < colours:
			return random.Float64() < density-0.04
		case a%colours%2 == b%colours%2:
			return random.Float64() < 0.97
		}
		return random.Float64() < 2*density-0.97
	})
}

func (g testGraph) weighted(random *rand.Rand, lightest, heaviest int64) testGraph {
	g.weights = make([]int64, len(g.weights))
	for v := range g.weights {
		g.weights[v] = lightest + random.Int64N(heaviest-lightest+1)
	}
	return g
}

// problem returns a QUBO for the cliques whose weight is within the tolerance of the greatest.
func (g testGraph) problem(tb testing.TB, tolerance int64) *method.Problem {
	tb.Helper()
	var b model.Builder
	for i, row := range g.adjacent {
		err := b.AddTerm(i, i, model.NewDecimal(-g.weights[i]))
		for j := 0; j < i && err == nil; j++ {
			if !row[j] {
				err = b.AddTerm(j, i, model.NewDecimal(max(0, min(g.weights[i], g.weights[j]))+2*tolerance+1))
			}
		}
		require.NoError(tb, err)
	}
	m, err := b.Build(model.Shape{Vartype: model.Binary, Labels: model.IndexLabels(0, len(g.weights))})
	require.NoError(tb, err)
	p, err := method.NewProblem(m, m.Units(model.NewDecimal(tolerance)))
	require.NoError(tb, err)
	return p
}

// outcome is what a whole series of searches gave.
type outcome struct {
	groups      []method.Group // within the final threshold
	threshold   int64
	work        int64
	forecasts   []float64 // of all the work, after each search
	longestPart int
}

// searchAll works through the parts in turn, with so much work for each search.
func searchAll(tb testing.TB, p *method.Problem, threshold, work int64, mostOpen int) outcome {
	tb.Helper()
	m, err := Plan(tb.Context(), p)
	require.NoError(tb, err)
	o := outcome{threshold: threshold}
	for open := []method.Piece{{Part: method.Whole}}; len(open) > 0; {
		meter := method.NewMeter(tb.Context(), work)
		found := method.NewCollector(p, o.threshold, meter)
		rest, err := m.Search(open[0].Part, min(4, mostOpen-len(open)+1), found, meter)
		require.NoError(tb, err)
		if found.Threshold() < o.threshold {
			o.groups = slices.DeleteFunc(o.groups, func(g method.Group) bool { return g.Energy > found.Threshold() })
		}
		open, o.groups, o.threshold = append(open[1:], rest...), append(o.groups, found.Groups()...), found.Threshold()
		o.work += meter.Spent()
		forecast := float64(o.work)
		for _, piece := range open {
			forecast, o.longestPart = forecast+piece.Work, max(o.longestPart, len(piece.Part))
		}
		o.forecasts = append(o.forecasts, forecast)
	}
	return o
}

// states returns the states as sorted lines of 0 and 1, and checks their energies.
func (o outcome) states(tb testing.TB, p *method.Problem) (lines []string) {
	tb.Helper()
	for _, group := range o.groups {
		checked := false
		for state := range group.States() {
			if !checked {
				require.Equal(tb, p.Energy(state), group.Energy)
			}
			lines, checked = append(lines, state.Bits(p.Variables)), true
		}
	}
	slices.Sort(lines)
	return lines
}
