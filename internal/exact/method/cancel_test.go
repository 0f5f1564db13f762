package method_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/constrained"
	"fairenum/internal/exact/method"
	"fairenum/internal/exact/sat"
	"fairenum/internal/model"
	"fairenum/internal/model/structure/structuretest"
)

// workAfterCancel returns what a search does although its context has ended.
func workAfterCancel(t *testing.T, m *model.Model, plan func(context.Context, *method.Problem) (method.Method, error)) int64 {
	t.Helper()
	p, err := method.NewProblem(m, model.Int{})
	require.NoError(t, err)
	search, err := plan(t.Context(), p)
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	meter := method.NewMeter(ctx, 1<<40)
	_, _ = search.Search(method.Whole, 1, method.NewCollector(p, method.NoThreshold, meter), meter) // a cancelled search may say anything
	return meter.Spent()
}

func TestLongParityDoesNotHoldUpACancelledSearch(t *testing.T) {
	const n = 10_000
	var b model.Builder
	var literals []model.Literal
	for v := range n {
		literals = append(literals, model.NewLiteral(v, true))
	}
	require.NoError(t, b.AddParity("odd", literals, new(model.NewDecimal(1))))
	m, err := b.Build(model.Shape{Kind: model.CNF, Vartype: model.Binary, Labels: model.IndexLabels(1, n)})
	require.NoError(t, err)
	require.Less(t, workAfterCancel(t, m, sat.Plan), int64(30e6))
}

func TestBoundsDoNotHoldUpACancelledSearch(t *testing.T) {
	grid := structuretest.Grid(100, 100)
	for v := range grid.Variables {
		grid.Terms = append(grid.Terms, structuretest.Term{I: v, J: v, Weight: v * v % 101})
	}
	require.Less(t, workAfterCancel(t, grid.Stated(t), constrained.Plan), int64(3e6))
}
