package methodtest

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

// mostSearches is far more than any method needs for a model that brute force can solve.
const mostSearches = 1_000_000

// Check compares a method with brute force. It interrupts the method at random, takes the parts in
// random order, lowers the threshold now and then as a sampler would, and repeats some searches to
// see that they give the same.
func Check(tb testing.TB, random *rand.Rand, p *method.Problem, m method.Method) {
	tb.Helper()
	energies := make([]int64, 1<<p.Variables)
	for index := range energies {
		energies[index] = p.Energy(modeltest.State(index, p.Variables))
	}
	final := slices.Min(energies) + p.Slack
	if p.Lowest > 1 {
		objectives := p.Objectives()
		for _, energy := range energies {
			objectives.Add(energy)
		}
		final = min(final, objectives.Ceiling())
	}
	threshold := []int64{method.NoThreshold, final, final + 1, final - 1, slices.Min(energies) - 1}[random.IntN(5)]
	mostWork := []int64{1, 1000, 30_000, math.MaxInt64}[random.IntN(4)]
	offered, lowest := map[string]bool{}, map[string]int64{}
	projection := func(state model.State) string { return string(p.Projection.Append(nil, state)) }
	open := []method.Piece{{Part: method.Whole}}
	for searches := 0; len(open) > 0; searches++ {
		require.Less(tb, searches, mostSearches, "%s does not come to an end", m.Name())
		at, pieces, work := random.IntN(len(open)), 1+random.IntN(4), 1+random.Int64N(mostWork)
		result := search(tb, p, m, open[at].Part, pieces, threshold, work)
		if random.IntN(8) == 0 {
			require.Equal(tb, result, search(tb, p, m, open[at].Part, pieces, threshold, work), "%s is not repeatable", m.Name())
		}
		open = append(slices.Delete(open, at, at+1), result.Rest...)
		threshold = result.Threshold
		for _, group := range result.Groups {
			for state := range group.States() {
				bits := state.Bits(p.Variables)
				if offered[bits] || p.Energy(state) != group.Energy {
					tb.Fatalf("%s offers %s twice, or at the wrong energy %d", m.Name(), bits, group.Energy)
				}
				offered[bits] = true
				if known, found := lowest[projection(state)]; !found || group.Energy < known {
					lowest[projection(state)] = group.Energy
				}
			}
		}
		if random.IntN(4) == 0 {
			threshold = min(threshold, energies[random.IntN(len(energies))]+p.Slack)
		}
	}
	for index, energy := range energies {
		if energy > min(threshold, final) {
			continue
		}
		state := modeltest.State(index, p.Variables)
		if known, found := lowest[projection(state)]; !found || known > energy {
			tb.Fatalf("%s misses %s, at the energy %d", m.Name(), state.Bits(p.Variables), energy)
		}
	}
}

type searchResult struct {
	Groups    []method.Group
	Rest      []method.Piece
	Work      int64
	Threshold int64
}

func search(tb testing.TB, p *method.Problem, m method.Method, part method.Part, pieces int, threshold, work int64) searchResult {
	tb.Helper()
	meter := method.NewMeter(tb.Context(), work)
	collector := method.NewCollector(p, threshold, meter)
	rest, err := m.Search(part, pieces, collector, meter)
	require.NoError(tb, err)
	require.LessOrEqual(tb, len(rest), pieces)
	for _, piece := range rest {
		require.True(tb, piece.Work >= 0 && !math.IsInf(piece.Work, 0), "the estimate %g", piece.Work)
	}
	return searchResult{collector.Groups(), rest, meter.Spent(), collector.Threshold()}
}
