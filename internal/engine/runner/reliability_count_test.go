package runner

import (
	"cmp"
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/exact"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
	"fairenum/internal/question"
)

// grid calls bond for each pair of neighbours in a lattice with open edges.
func grid(rows, columns int, bond func(i, j int)) {
	for i := range rows * columns {
		if (i+1)%columns > 0 {
			bond(i, i+1)
		}
		if i+columns < rows*columns {
			bond(i, i+columns)
		}
	}
}

func sign(random *rand.Rand) int { return 2*random.IntN(2) - 1 }

// degenerateFamilies have many ground states, and are thin or small enough to count exactly.
var degenerateFamilies = []family{
	{"lattice-14x14", func(tb testing.TB, random *rand.Rand) *model.Model {
		tb.Helper()
		var terms []term
		grid(14, 14, func(i, j int) { terms = append(terms, weighted(i, j, sign(random))) })
		return modeltest.Build(tb, model.Spin, 14*14, terms...)
	}},
	{"fields-12x12", func(tb testing.TB, random *rand.Rand) *model.Model {
		tb.Helper()
		var terms []term
		grid(12, 12, func(i, j int) { terms = append(terms, weighted(i, j, sign(random))) })
		for i := range 12 * 12 {
			terms = append(terms, weighted(i, i, 2*(random.IntN(3)-1)))
		}
		return modeltest.Build(tb, model.Spin, 12*12, terms...)
	}},
	{"cut-120", func(tb testing.TB, random *rand.Rand) *model.Model {
		tb.Helper()
		var terms []term
		for range 180 {
			pair := random.Perm(120)
			terms = append(terms, weighted(pair[0], pair[1], 1))
		}
		return modeltest.Build(tb, model.Spin, 120, terms...)
	}},
	{"independent-13x13", func(tb testing.TB, random *rand.Rand) *model.Model {
		tb.Helper()
		graph := model.Graph{Labels: model.IndexLabels(1, 13*13)}
		grid(13, 13, func(i, j int) {
			if random.IntN(10) < 7 {
				graph.Edges = append(graph.Edges, model.Pair{I: int32(i), J: int32(j)})
			}
			if j == i+1 && j+13 < 13*13 && random.IntN(2) == 0 {
				graph.Edges = append(graph.Edges, model.Pair{I: int32(i), J: int32(j + 13)})
			}
		})
		m, err := graph.IndependentSets()
		require.NoError(tb, err)
		return m
	}},
	{"clique-100", func(tb testing.TB, random *rand.Rand) *model.Model {
		tb.Helper()
		return modeltest.Cliques(tb, random, 100, 0.8)
	}},
	{"local-3-sat-100", func(tb testing.TB, random *rand.Rand) *model.Model {
		tb.Helper()
		var b model.Builder
		for range 250 {
			var clause []model.Literal
			first := random.IntN(100 - 11)
			for _, v := range random.Perm(12)[:3] {
				clause = append(clause, model.NewLiteral(first+v, random.IntN(2) == 1))
			}
			require.NoError(tb, b.AddClause(clause, model.NewDecimal(1)))
		}
		m, err := b.Build(model.Shape{Kind: model.CNF, Vartype: model.Binary, Labels: model.IndexLabels(1, 100)})
		require.NoError(tb, err)
		return m
	}},
}

// BenchmarkCountReliability counts new random models by sampling alone, one for each iteration, and
// holds each total against the exact one. It fails if a total is too high, or if the guarded rule calls
// a short one likely more often than ε explains. Use -benchtime 50x.
func BenchmarkCountReliability(b *testing.B) {
	for _, f := range degenerateFamilies {
		b.Run(f.name, func(b *testing.B) {
			random, counts := rand.New(rand.NewPCG(2026, 1)), map[string]float64{}
			settings := engine.DefaultSettings()
			settings.Within = 0.01
			for ; b.Loop(); settings.Seed++ {
				m := f.make(b, random)
				solution, err := exact.Solve(b.Context(), m, question.Asked{}, nil, exact.Limits{Work: exact.DefaultLimits().Work})
				require.NoError(b, err)
				_, end := enumerate(b, m, settings)
				total, _ := new(big.Int).SetString(cmp.Or(end.Progress.Total, fmt.Sprint(end.Progress.Count)), 10)
				share, _ := new(big.Rat).SetFrac(total, solution.Total).Float64()
				if end.Progress.Objective.Cmp(m.Objective(solution.Energy)) != 0 {
					share = 0
				} else if assert.LessOrEqual(b, total.Cmp(solution.Total), 0, "model %d", settings.Seed) && total.Cmp(solution.Total) == 0 {
					counts["exact"]++
				}
				switch short, likely := share < 1-settings.Within, end.Outcome.Verdict == engine.Likely; {
				case short && likely:
					counts["silent"]++
				case short:
					counts["admitted"]++
				case !likely:
					counts["doubted"]++
					b.Log(settings.Seed, end.Outcome.Doubts)
				}
				counts["worst-%-short"] = max(counts["worst-%-short"], 100*(1-share))
			}
			for name, count := range counts {
				b.ReportMetric(count, name)
			}
			low, _ := enum.Binomial(int(counts["silent"]), int(settings.Seed), 0.95)
			assert.LessOrEqual(b, low, settings.Epsilon)
		})
	}
}
