package closure

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
)

// longClause returns the closure of one ground state of a model in which exactly one of n variables is best set.
func longClause(t *testing.T, n int) *Closure {
	t.Helper()
	var b model.Builder
	var clause []model.Literal
	for v := range n {
		require.NoError(t, b.AddTerm(v, v, model.NewDecimal(1)))
		clause = append(clause, model.NewLiteral(v, true))
	}
	require.NoError(t, b.AddClause(clause, model.NewDecimal(5)))
	m, err := b.Build(model.Shape{Kind: model.Polynomial, Vartype: model.Binary, Labels: model.IndexLabels(0, n)})
	require.NoError(t, err)
	set, last := model.NewStateSet(n), model.NewState(n)
	last.Flip(n - 1)
	set.Add(last)
	return NewNeighbourhood(m, nil, model.Int{}).NewClosure(set, m.Energy(last), m.Energy(last))
}

func TestMovesFromOneStateReadABoundedPartOfALongTerm(t *testing.T) {
	const n = 10_000
	c := longClause(t, n)
	_, err := c.CloseWithin(t.Context(), n, 2*entryWork*mostPairSteps)
	require.NoError(t, err)
	require.Greater(t, c.set.Len(), 100)
	require.Less(t, c.costs.read, 4*mostPairSteps)
	require.False(t, c.costs.reversible)
}

// endingContext ends after it has been asked so many times.
type endingContext struct {
	context.Context
	looks int
}

func (c *endingContext) Err() error {
	if c.looks--; c.looks < 0 {
		return context.Canceled
	}
	return nil
}

func TestClosingStopsAmongTheMovesOfOneState(t *testing.T) {
	c := longClause(t, 1000)
	_, err := c.Close(&endingContext{t.Context(), 10}, 1000)
	require.ErrorIs(t, err, context.Canceled)
	require.LessOrEqual(t, c.set.Len(), 11)
}
