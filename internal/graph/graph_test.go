package graph_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/graph"
)

func TestForestsAgreeWithRelabelling(t *testing.T) {
	const n = 40
	random := rand.New(rand.NewPCG(1, 2))
	var plain graph.Forest
	var signed graph.ParityForest
	lowest, spins := make([]int32, n), make([]bool, n)
	for v := range int32(n) {
		lowest[v], spins[v] = v, random.IntN(2) == 0
	}
	for range n {
		a, b := random.Int32N(n), random.Int32N(n)
		kept, dropped := min(lowest[a], lowest[b]), max(lowest[a], lowest[b])
		require.Equal(t, kept != dropped, plain.Join(a, b))
		require.Equal(t, kept != dropped, signed.Join(a, b, spins[a] != spins[b]))
		require.False(t, signed.Join(a, b, spins[a] == spins[b]), "a contradiction changes nothing")
		for v := range lowest {
			if lowest[v] == dropped {
				lowest[v] = kept
			}
		}
		blocks := plain.Blocks(n)
		members, firsts := blocks.Members(), slices.Compact(slices.Sorted(slices.Values(lowest)))
		require.Len(t, slices.Concat(members...), n)
		for v := range int32(n) {
			root, opposite := signed.Root(v)
			require.Equal(t, []int32{lowest[v], lowest[v], lowest[v]}, []int32{plain.Root(v), root, firsts[blocks.Of[v]]})
			require.Equal(t, spins[v] != spins[root], opposite)
			require.Contains(t, members[blocks.Of[v]], v)
		}
	}
}

func TestGroupedListsAreThoseAppendedInOrder(t *testing.T) {
	var appended graph.Lists[string]
	require.Zero(t, appended.Len())
	appended.Append("b")
	appended.Append()
	appended.Append("a", "c")
	require.Equal(t, appended, graph.Group(3, func(g *graph.Grouper[string]) {
		g.Add(2, "a")
		g.Add(0, "b")
		g.Add(2, "c")
	}))
	require.Equal(t, 3, appended.Len())
	require.Equal(t, []string{"a", "c"}, appended.At(2))
	require.Equal(t, [][]int32{{2}, {0}}, graph.Blocks{Of: []int32{1, -1, 0}, Count: 2}.Members())
}
