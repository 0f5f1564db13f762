package settings

import (
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method"
	"fairenum/internal/exact/method/methodtest"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func TestPiecesCoverTheirRange(t *testing.T) {
	require.Equal(t, []method.Piece{{Part: "3-6", Work: 6}, {Part: "6-9", Work: 6}, {Part: "9-13", Work: 8}}, Range{3, 13}.Split(3, 2))
	require.Equal(t, []method.Piece{{Part: "3-4", Work: 2}}, Range{3, 4}.Split(3, 2))
	require.Empty(t, Range{4, 4}.Split(3, 2))
}

func TestParse(t *testing.T) {
	for part, want := range map[method.Part]Range{method.Whole: {0, 16}, "9-16": {9, 16}} {
		got, err := Parse(part, 16)
		require.NoError(t, err)
		require.Equal(t, want, got)
	}
	for _, part := range []method.Part{"7", "3-3", "4-3", "a-b", "0-17", "-1-2", "1-2-3"} {
		_, err := Parse(part, 16)
		require.ErrorContains(t, err, "is no range of 16 settings")
	}
}

func TestClausesSumToTheEnergy(t *testing.T) {
	for seed := range uint64(200) {
		g := methodtest.NewModels(t, seed)
		p, err := method.NewProblem(g.Any(8), model.Int{})
		require.NoError(t, err)
		state, energy := modeltest.State(g.IntN(256), 8), int64(0)
		for weight, clause := range Clauses(p) {
			if !state.Satisfies(clause) {
				energy += weight
			}
		}
		require.Equal(t, p.Energy(state), energy)
	}
}
