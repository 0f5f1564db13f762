package elimination

import (
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method"
	"fairenum/internal/exact/method/methodtest"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

// Small limits make these models fix variables, mirror, and list their states.
func TestQuestionsAgreeWithBruteForce(t *testing.T) {
	for seed := range uint64(1500) {
		g := methodtest.NewModels(t, seed)
		n := 3 + g.IntN(9)
		m := []*model.Model{g.General(n), withoutFields(t, g, n), scattered(g.Rand, n, n).glass(t, g.Rand, 2).Model}[seed%3]
		q := method.Question{Lowest: 2 + g.IntN(6)}
		if seed%2 == 0 {
			q = method.Question{Projection: model.NewProjection(n, []int32{0, int32(g.IntN(n)), int32(g.IntN(n))})}
		}
		p, l := newProblem(t, m, model.Int{}).Asking(q), defaultLimits
		if p.Rounded {
			continue
		}
		l.tableBytes, l.keptBytes, l.mostEnergies = float64(int(8)<<g.IntN(8)), float64(g.IntN(20)), 1+g.IntN(30)
		planned, err := plan(t.Context(), p, l)
		require.NoError(t, err, "seed %d", seed)
		groups, _ := solve(t, p, planned)
		got, highest := map[string]model.Int{}, p.HighestLike(groups[0].Energy)
		for _, group := range groups {
			for state := range group.States() {
				key := q.Projection.Append(nil, state).Bits(n)
				_, twice := got[key]
				require.True(t, p.Energy(state) == group.Energy && (!twice || q.Projection != nil), "seed %d", seed)
				if group.Energy <= highest {
					got[key] = m.Energy(state)
				}
			}
		}
		want := modeltest.Answer(m, modeltest.Question{Lowest: q.Lowest, Projection: q.Projection})
		require.Equal(t, slices.Sorted(maps.Keys(want)), slices.Sorted(maps.Keys(got)), "seed %d", seed)
	}
}

func counts(t *testing.T, p *method.Problem, q method.Question) (totals []string) {
	t.Helper()
	p = p.Asking(q)
	planned, err := Plan(t.Context(), p)
	require.NoError(t, err)
	groups, _ := solve(t, p, planned)
	for _, group := range groups {
		require.NoError(t, group.Check(p.Variables, group.Total()))
		totals = append(totals, group.Total().String())
	}
	return totals
}

// Each bond of a tree can be broken by itself, so its spectrum is twice the binomial coefficients.
func TestCountsTheSpectrumOfATree(t *testing.T) {
	const bonds, lowest = 2000, 5
	random, tree := rand.New(rand.NewPCG(1, 1)), network{vertices: bonds + 1}
	for v := 1; v <= bonds; v++ {
		tree.join(random.IntN(v), v)
	}
	var want []string
	for broken := range int64(lowest) {
		ways := new(big.Int).Binomial(bonds, broken)
		want = append(want, ways.Lsh(ways, 1).String())
	}
	require.Equal(t, want, counts(t, tree.glass(t, random, 1), method.Question{Lowest: lowest}))
}

func TestHiddenVariablesGoFirstWhereTheyCan(t *testing.T) {
	const n = 1001 // the one frustrated bond of the ring can lie in any of the four stretches between these spins
	shown := model.NewProjection(n, []int32{0, 10, 500, 777})
	require.Equal(t, []string{"8"}, counts(t, newProblem(t, modeltest.Ring(t, n), model.Int{}), method.Question{Projection: shown}))
}
