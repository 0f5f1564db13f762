package parity

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method"
	"fairenum/internal/exact/method/methodtest"
	"fairenum/internal/model"
)

func TestAgreesWithBruteForceOrStandsAside(t *testing.T) {
	solved := map[model.Terms]int{}
	for seed := range uint64(6000) {
		g := methodtest.NewModels(t, seed)
		n := 3 + g.IntN(7)
		m := []func(int) *model.Model{g.Parities, g.General}[seed%2](n)
		p := g.Problem(m)
		if planned, err := Plan(t.Context(), p); err == nil {
			methodtest.Check(t, g.Rand, p, planned)
			for _, kind := range []model.Terms{model.LinearTerms, model.CouplingTerms, model.ProductTerms, model.ParityTerms} {
				solved[m.Terms()&kind]++
			}
		}
	}
	for _, kind := range []model.Terms{model.LinearTerms, model.CouplingTerms, model.ProductTerms, model.ParityTerms} {
		require.Greater(t, solved[kind], 20, kind)
	}
}

func TestSolvesLongParitiesAndTheirProjections(t *testing.T) {
	const n, equations = 200, 190
	var b model.Builder
	methodtest.NewModels(t, 1).AddLongParities(&b, n, equations)
	m, err := b.Build(model.Shape{Vartype: model.Binary, Labels: model.IndexLabels(0, n)})
	require.NoError(t, err)
	whole, err := method.NewProblem(m, model.Int{})
	require.NoError(t, err)
	for want, projection := range map[int]model.Projection{1 << (n - equations): nil, 4: model.NewProjection(n, []int32{195, 199})} {
		p := whole.Asking(method.Question{Projection: projection})
		planned, err := Plan(t.Context(), p)
		require.NoError(t, err)
		meter, distinct := method.NewMeter(t.Context(), math.MaxInt64), model.NewProjectedSet(n, projection)
		found := method.NewCollector(p, method.NoThreshold, meter)
		_, err = planned.Search(method.Whole, 1, found, meter)
		require.NoError(t, err)
		require.Equal(t, want, found.Groups()[0].Count)
		for state := range found.Groups()[0].States() {
			require.Empty(t, m.Broken(state))
			distinct.Add(state)
		}
		require.Equal(t, want, distinct.Len())
	}
}
