package closure

import (
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
)

// In a path of three whose middle weighs as much as its ends, flipping all three keeps every penalised energy.
func TestPenaltiesLendAGraphNoSymmetry(t *testing.T) {
	path := []model.Pair{{I: 0, J: 1}, {I: 1, J: 2}}
	for _, c := range []struct {
		weights []int64
		edges   []model.Pair
		answer  []string
		classes int
	}{
		{[]int64{1, 3, 2}, path, []string{"010", "101"}, 2},
		{[]int64{1, 1, 0}, path[:1], []string{"010", "100", "011", "101"}, 1},
	} {
		graph := model.Graph{Labels: model.IndexLabels(1, 3), Edges: c.edges}
		for _, weight := range c.weights {
			graph.Weights = append(graph.Weights, model.NewDecimal(weight))
		}
		m, err := graph.IndependentSets()
		require.NoError(t, err)
		set := model.NewStateSet(3)
		for _, bits := range c.answer {
			state, err := model.ParseState(bits)
			require.NoError(t, err)
			set.Add(state)
		}
		classes, err := NewNeighbourhood(m, nil, model.Int{}).Classes(t.Context(), set)
		require.NoError(t, err)
		require.Equal(t, c.classes, classes.Count, c.weights)
		require.False(t, classes.MaySplit, c.weights)
	}
}
