package sat

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method"
	"fairenum/internal/exact/method/methodtest"
	"fairenum/internal/model"
)

func plan(tb testing.TB, m *model.Model, tolerance model.Int) enumerator {
	tb.Helper()
	p, err := method.NewProblem(m, tolerance)
	require.NoError(tb, err)
	planned, err := Plan(tb.Context(), p)
	require.NoError(tb, err)
	return planned.(enumerator)
}

// smallLimits makes small formulas meet what otherwise only large ones do.
func smallLimits(random *rand.Rand) limits {
	return limits{
		setUps: random.Int64N(3), splitWork: random.Int64N(2) * 20_000, mostGrant: random.Int64N(2) * 100_000,
		learnt: 2 + random.IntN(30), conflicts: 1 << random.IntN(10), cacheBytes: 1 << (8 + random.IntN(12)),
		keptDepth: 1 + random.IntN(30), longestPath: defaultLimits.longestPath,
	}
}

func TestAgreesWithBruteForce(t *testing.T) {
	for seed := range uint64(4000) {
		g := methodtest.NewModels(t, seed)
		m := g.Formula(1 + g.IntN(11))
		e := plan(t, m, g.Tolerance(m))
		if seed%4 > 0 {
			e.limits = smallLimits(g.Rand)
		}
		methodtest.Check(t, g.Rand, e.problem, e)
	}
}
