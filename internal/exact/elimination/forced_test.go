package elimination

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method/methodtest"
	"fairenum/internal/model"
)

// inFields returns spins with couplings of either sign and size 1, in fields of at most so much.
func (g network) inFields(tb testing.TB, random *rand.Rand, strongest int64) *model.Model {
	tb.Helper()
	var b model.Builder
	for _, edge := range g.edges {
		require.NoError(tb, b.AddTerm(int(edge.I), int(edge.J), model.NewDecimal(2*random.Int64N(2)-1)))
	}
	for v := range g.vertices {
		require.NoError(tb, b.AddTerm(v, v, model.NewDecimal(random.Int64N(2*strongest+1)-strongest)))
	}
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: model.Spin, Labels: model.IndexLabels(0, g.vertices)})
	require.NoError(tb, err)
	return m
}

func TestForcingKeepsEveryTie(t *testing.T) {
	reduced := 0
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 1))
		p, l := newProblem(t, scattered(random, 10, 15).inFields(t, random, 5), model.NewInt(2*random.Int64N(3))), defaultLimits
		l.tableBytes = float64(int(8) << random.IntN(4))
		planned, err := plan(t.Context(), p, l)
		require.NoError(t, err)
		methodtest.Check(t, random, p, planned)
		if planned.problem != p {
			reduced++
		}
	}
	require.Greater(t, reduced, 300)
}

func TestStrongFieldsMakeAWideLatticeThin(t *testing.T) {
	p := newProblem(t, torus(100).inFields(t, rand.New(rand.NewPCG(1, 1)), 5), model.Int{})
	planned, err := PlanWithin(t.Context(), p, 1e9)
	require.NoError(t, err)
	require.Less(t, planned.width+len(planned.fixed), 16)
	groups, _ := solve(t, p, planned)
	for state := range groups[0].States() {
		require.Equal(t, groups[0].Energy, p.Energy(state))
		break
	}
}
