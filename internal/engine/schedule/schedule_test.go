package schedule

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestWorkIsSharedByOutlook(t *testing.T) {
	const near, jobs = 100, 9000
	for name, c := range map[string]struct {
		party Party
		share float64
	}{
		"unknown":        {Party{}, 1.0 / 2},
		"guessed near":   {Party{Outlook: Guessed, Left: near}, 2.0 / 3},
		"guessed middle": {Party{Outlook: Guessed, Left: 2 * near}, 1.0 / 2},
		"guessed far":    {Party{Outlook: Guessed, Left: 100 * near}, 1.0 / 3},
		"known near":     {Party{Outlook: Known, Left: near}, 1},
		"known far":      {Party{Outlook: Known, Left: 2 * near}, 0},
		"stalled":        {Party{Outlook: Stalled}, 1.0 / 9},
	} {
		parties := []Party{c.party, {}}
		for range jobs {
			parties[Turn(near, parties...)].Spent += 10
		}
		require.InDelta(t, c.share, float64(parties[0].Spent)/10/jobs, 0.001, name)
	}
}

func TestALongJobWaitsForShortOnes(t *testing.T) {
	require.Equal(t, 1, Turn(0, Party{Next: 1000}, Party{Spent: 400, Next: 10}))
	require.Equal(t, 0, Turn(0, Party{Next: 1000}, Party{Spent: 600, Next: 10}))
}
