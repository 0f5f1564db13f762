package store

import (
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/engine"
	"fairenum/internal/model"
)

func TestViewsKeepLevelsApart(t *testing.T) {
	f := newFixture(t)
	lease := f.held()
	require.NoError(t, f.apply(lease, firstChanges()))
	lower, better := nextChanges(), model.NewDecimal(-3)
	lower.Levels = []engine.Level{{Number: 2, Objective: better, Origin: engine.BySampling, FirstRead: 5, FirstState: 3}}
	lower.States = []engine.State{
		{Number: 3, Level: 2, Bits: model.State{0xa0}, Objective: better, Origin: engine.BySampling, FirstRead: 5},
		{Number: 4, Level: 2, Bits: model.State{0x40}, Objective: better, Origin: engine.ByClosure, FirstRead: 6},
	}
	lower.Batches[0].Entries = []int32{3, 3}
	lower.Hits = []engine.Hits{{Level: 2, FirstState: 3, Counts: []int64{2}, Reads: 6}}
	lower.Progress = engine.Progress{Level: 2, Objective: &better, Count: 2, Samples: 2, Reads: 6}
	require.NoError(t, f.apply(lease, lower))

	for query, want := range map[string]string{
		`SELECT state, bits, hits, origin FROM ground_states`:                  "(3,101,2,sampling) (4,010,0,closure)",
		`SELECT state, level, hits FROM states`:                                "(1,1,2) (2,1,1) (3,2,2) (4,2,0)",
		`SELECT read, state, objective FROM reads`:                             "(1,1,-2) (2,,2) (3,1,-2) (4,2,-2) (5,3,-3) (6,3,-3)",
		`SELECT level, sample, read, bits FROM samples`:                        "(1,1,1,111) (1,2,3,111) (1,3,4,000) (2,1,5,101) (2,2,6,101)",
		`SELECT state, label, value FROM state_values`:                         "(3,0,1) (3,1,-1) (3,2,1) (4,0,-1) (4,1,1) (4,2,-1)",
		`SELECT hamming(B'', B''), magnetisation(B''), magnetisation(B'0001')`: "(0,,-0.5)",
	} {
		require.Equal(t, want, f.text(`SELECT string_agg(q::text, ' ' ORDER BY q::text) FROM (`+query+`) q`), query)
	}
}
