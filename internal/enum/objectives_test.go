package enum

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// sampleTwoObjectives runs a rule on 4 states that get nearly all samples and 30 that get few. It returns the states seen.
func sampleTwoObjectives(config Config, random *rand.Rand, awaits bool) int {
	rule, numbers := New(config), map[int]int{}
	var structure Structure
	if rule.OpenLevel(); awaits {
		rule.AwaitObjectives()
	}
	for !rule.Ended() {
		state, objective := random.IntN(4), int32(0)
		if len(numbers) > 0 && random.IntN(5) == 0 {
			state, objective = 4+random.IntN(30), 1
		}
		if _, known := numbers[state]; !known {
			numbers[state], structure.Objectives = len(numbers), append(structure.Objectives, objective)
			rule.AddState()
		}
		if rule.Sample(numbers[state]); rule.Status == Reviewing {
			rule.ReviewObjectives(structure, false)
		}
	}
	return len(numbers)
}

func TestOwnSamplesKeepTheBoundWherePooledOnesDoNot(t *testing.T) {
	t.Parallel()
	const runs = 400
	config, random, failures := DefaultConfig(), rand.New(rand.NewPCG(1, 1)), map[bool]int{}
	config.Rule, config.Epsilon = Paper, 0.05
	for range runs {
		for _, awaits := range []bool{false, true} {
			if sampleTwoObjectives(config, random, awaits) < 34 {
				failures[awaits]++
			}
		}
	}
	require.LessOrEqual(t, float64(failures[true]), config.Epsilon*runs)
	require.Greater(t, float64(failures[false]), 2*config.Epsilon*runs)
}

func TestEvennessIsJudgedWithinEachObjective(t *testing.T) {
	t.Parallel()
	structure := Structure{Objectives: []int32{0, 0, 1, 1}}
	require.True(t, Assess([]int64{1000, 1010, 100, 104}, Structure{}, 0.01).Biased())
	require.False(t, Assess([]int64{1000, 1010, 100, 104}, structure, 0.01).Biased())
	require.True(t, Assess([]int64{1000, 1010, 200, 4}, structure, 0.01).Biased())
}
