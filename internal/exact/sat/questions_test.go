package sat

import (
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method"
	"fairenum/internal/exact/method/methodtest"
	"fairenum/internal/model"
)

func TestFindsOneExtensionOfEachProjection(t *testing.T) {
	hard := threeSAT(1, 300, 500)
	for name, d := range map[string]dimacs{"hard": hard, "weighted": hard.withRandom(seeded(2), 300, 12, 1, 3)} {
		e := plan(t, d.model(t), model.Int{})
		shown := []int32{0, 1, 2, 3, 4, 5}
		e.problem = e.problem.Asking(method.Question{Projection: model.NewProjection(d.variables, shown)})
		o := drive(t, e, d.threshold(), runSchedule)
		require.Less(t, o.work, int64(100e6), name)
		require.LessOrEqual(t, o.total().Int64(), int64(1<<len(shown)), name)
		require.Positive(t, o.total().Int64(), name)
	}
}

// Clause learning alone takes exponential time on long parities.
func TestSolvesLongParitiesAmongClauses(t *testing.T) {
	const n, equations = 108, 100
	var b model.Builder
	methodtest.NewModels(t, 1).AddLongParities(&b, n, equations)
	require.NoError(t, b.AddHardClause([]model.Literal{model.NewLiteral(n-1, true), model.NewLiteral(n-2, true)}))
	m, err := b.Build(model.Shape{Vartype: model.Binary, Labels: model.IndexLabels(0, n)})
	require.NoError(t, err)
	o := drive(t, plan(t, m, model.Int{}), 0, runSchedule)
	require.Equal(t, int64(3<<(n-equations-2)), o.total().Int64())
	require.Less(t, o.work, int64(50e6))
}
