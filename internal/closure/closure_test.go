package closure_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/closure"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func setOf(t *testing.T, lines ...string) *model.StateSet {
	t.Helper()
	set := model.NewStateSet(len(lines[0]))
	for _, line := range lines {
		s, err := model.ParseState(line)
		require.NoError(t, err)
		set.Add(s)
	}
	return set
}

func TestClosedSetHasEveryGroundStateWithinTwoFlips(t *testing.T) {
	const n = 10
	grown := 0
	for seed := range uint64(30) {
		for name, m := range modeltest.Assorted(t, rand.New(rand.NewPCG(seed, 1)), n) {
			lowest, ground := modeltest.GroundStates(m)
			set, moves := setOf(t, ground[0]), closure.NewNeighbourhood(m, nil, model.Int{})
			closed, err := moves.NewClosure(set, lowest, lowest).Close(t.Context(), 1<<n)
			require.NoError(t, err)
			require.Zero(t, closed)
			grown += set.Len() - 1
			require.LessOrEqual(t, 1<<moves.Log2Degeneracy(set.At(0)), set.Len(), name)
			require.Zero(t, set.Len()%int(moves.Symmetry()), name)
			for number := range set.Len() {
				require.Contains(t, ground, set.At(number).Bits(n), name)
				for pair := range n * n {
					near := slices.Clone(set.At(number))
					if near.Flip(pair / n); pair/n != pair%n {
						near.Flip(pair % n)
					}
					_, found := set.Find(near)
					require.Equal(t, m.Energy(near) == lowest, found, "%s, seed %d", name, seed)
				}
			}
		}
	}
	require.Greater(t, grown, 500)
}

func TestMirrorImageOfABinaryCutAndItsClusters(t *testing.T) {
	var terms []modeltest.Term // the cuts of a four-ring, in bits
	for i := range 4 {
		terms = append(terms, modeltest.Term{I: i, J: i, Weight: "-2"}, modeltest.Term{I: i, J: (i + 1) % 4, Weight: "2"})
	}
	set, lowest := setOf(t, "0101"), model.NewInt(-4)
	closure := closure.NewNeighbourhood(modeltest.Build(t, model.Binary, 4, terms...), nil, model.Int{}).NewClosure(set, lowest, lowest)

	closed, err := closure.Close(t.Context(), 1)
	require.NoError(t, err)
	require.True(t, closed.Full)
	require.Equal(t, 1, set.Len())

	_, err = closure.Close(t.Context(), 10)
	require.NoError(t, err)
	require.Equal(t, "1010", set.At(1).Bits(4))
	require.Equal(t, []int32{0, 0}, closure.Clusters())
}

func TestClosureReportsALowerState(t *testing.T) {
	m := modeltest.Ring(t, 3)
	closed, err := closure.NewNeighbourhood(m, nil, model.Int{}).NewClosure(setOf(t, "000"), model.NewInt(3), model.NewInt(3)).Close(t.Context(), 10)
	require.NoError(t, err)
	require.Equal(t, model.NewInt(-1), m.Energy(closed.Lower))
}
