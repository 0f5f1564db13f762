package model_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

// heaviestSets searches the sets in which every two members are adjacent, or none are.
func heaviestSets(weights []int64, edges []model.Pair, adjacent bool) (best int64, sets []string) {
	n := len(weights)
	for index := range 1 << n {
		s, weight, valid := modeltest.State(index, n), int64(0), true
		for i := range int32(n) {
			weight += int64(s.Bit(int(i))) * weights[i]
			for j := range i {
				joined := slices.Contains(edges, model.Pair{I: i, J: j}) || slices.Contains(edges, model.Pair{I: j, J: i})
				valid = valid && (s.Bit(int(i))*s.Bit(int(j)) == 0 || joined == adjacent)
			}
		}
		if valid && weight > best {
			best, sets = weight, nil
		}
		if valid && weight == best {
			sets = append(sets, s.Bits(n))
		}
	}
	slices.Sort(sets)
	return best, sets
}

func TestGroundStatesAreExactlyTheHeaviestSets(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(7, 7))
	for trial := range 150 {
		n := 1 + random.IntN(7)
		graph, weights := model.Graph{Labels: model.IndexLabels(1, n)}, slices.Repeat([]int64{1}, n)
		for i := 0; i < n && trial%2 == 0; i++ {
			weights[i] = random.Int64N(6) - 1
			graph.Weights = append(graph.Weights, model.NewDecimal(weights[i]))
		}
		for range random.IntN(n * n) { // with loops and repeats
			graph.Edges = append(graph.Edges, model.Pair{I: random.Int32N(int32(n)), J: random.Int32N(int32(n))})
		}
		for adjacent, build := range map[bool]func() (*model.Model, error){true: graph.Cliques, false: graph.IndependentSets} {
			m, err := build()
			require.NoError(t, err)
			wantWeight, want := heaviestSets(weights, graph.Edges, adjacent)
			energy, states := modeltest.GroundStates(m)
			require.Equal(t, want, states)
			require.Zero(t, m.Objective(energy).Cmp(model.NewDecimal(wantWeight)))
		}
	}
}

func TestCliquesRefuseAHugeComplement(t *testing.T) {
	t.Parallel()
	_, err := model.Graph{Labels: make([]model.Label, 20_000)}.Cliques()
	assert.ErrorIs(t, err, model.ErrTooManyTerms)
}
