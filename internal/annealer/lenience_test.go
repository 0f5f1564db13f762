package annealer

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/annealer/lenience"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func TestLenienceReachesTheOptimumUnderHardParitiesMoreOften(t *testing.T) {
	const n, count = 40, 640
	for name, weight := range map[string]modeltest.Weight{"whole": modeltest.Whole(20), "real": modeltest.Real} {
		random := rand.New(rand.NewPCG(1, 1))
		var b model.Builder
		for v := range n {
			require.NoError(t, b.AddTerm(v, v, weight(random)))
		}
		for range 12 {
			var literals []model.Literal
			for _, v := range random.Perm(n)[:5] {
				literals = append(literals, model.NewLiteral(v, true))
			}
			require.NoError(t, b.AddParity("", literals, nil))
		}
		m, err := b.Build(model.Shape{Kind: model.Constrained, Vartype: model.Binary, Labels: model.IndexLabels(0, n)})
		require.NoError(t, err)
		p := fastest(m)
		molten, frozen := p.Range()
		strict := Spec{Method: Annealing, Sweeps: 256, Hot: molten, Cold: min(frozen, 3000*molten)}
		spec := strict
		spec.Swaps, spec.Settings = true, lenience.Settings{Lenience: 1}
		lenient := draw(t, p, spec, 1, count)
		for i := range count {
			require.Equal(t, m.Energy(lenient.State(i)), lenient.Energy(i), name)
		}
		lowest := lowestOf(lenient)
		require.False(t, m.Infeasible(lowest), name)
		hits := func(reads Reads) (hits int) {
			for i := range count {
				if reads.Energy(i).Cmp(lowest) <= 0 {
					hits++
				}
			}
			return hits
		}
		require.Greater(t, hits(lenient), 5*(1+hits(draw(t, p, strict, 1, count))), name)
	}
}
