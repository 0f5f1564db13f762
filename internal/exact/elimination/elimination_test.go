package elimination

import (
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method/methodtest"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

// withoutFields draws spins with couplings alone.
func withoutFields(tb testing.TB, g methodtest.Models, n int) *model.Model {
	tb.Helper()
	var terms []modeltest.Term
	density := g.Float64()
	for i := range n {
		for j := range i {
			if g.Float64() < density {
				terms = append(terms, modeltest.Term{I: j, J: i, Weight: g.Weight(-2, 2).String()})
			}
		}
	}
	return modeltest.Build(tb, model.Spin, n, terms...)
}

func TestAgreesWithBruteForce(t *testing.T) {
	seen := map[string]int{}
	lanes := map[int]int{}
	for seed := range uint64(4000) {
		g := methodtest.NewModels(t, seed)
		n := 1 + g.IntN(12)
		m := g.Any(n)
		if seed%5 == 0 {
			m = withoutFields(t, g, n)
		}
		p, l := newProblem(t, m, g.Tolerance(m)), defaultLimits
		if seed%4 > 0 {
			l.tableBytes, l.keptBytes, l.plannedBytes = float64(int(8)<<g.IntN(8)), float64(g.IntN(20)), float64(g.IntN(100))
		}
		planned, err := plan(t.Context(), p, l)
		require.NoError(t, err, "seed %d", seed)
		methodtest.Check(t, g.Rand, p, planned)

		lanes[planned.laneBytes]++
		passes := planned.checkpointing(l).passes
		for name, happened := range map[string]bool{
			"split": planned.settings() > 1, "mirrored": planned.mirrored, "slack": p.Slack > 0, "two passes": passes == 2, "more passes": passes > 2,
		} {
			if happened {
				seen[name]++
			}
		}
	}
	for _, name := range []string{"split", "mirrored", "slack", "two passes", "more passes"} {
		require.Greater(t, seen[name], 10, name)
	}
	for _, size := range []int{1, 2, 4, 8} {
		require.Greater(t, lanes[size], 50, "lanes of %d bytes", size)
	}
}
