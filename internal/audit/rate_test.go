package audit

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/engine"
	"fairenum/internal/model"
	"fairenum/internal/store"
)

// stoppedRun returns a likely run with so many states at the objective 0, whose peer has four.
func stoppedRun(seed, count int64) Audit {
	a := Audit{Consensus: &store.Consensus{Runs: 2, Total: big.NewInt(4)}}
	a.Run.Settings = engine.DefaultSettings()
	a.Run.Settings.Seed, a.Run.Status, a.Run.Outcome.Verdict = seed, store.Finished, engine.Likely
	a.Run.Objective, a.Run.Count = new(model.NewDecimal(0)), count
	return a
}

func TestATargetExcusesOnlyTheStatesThatItCutsOff(t *testing.T) {
	for _, c := range []struct {
		tolerance, target, peerObjective int64
		lowest                           int
		outdone                          bool
	}{
		{tolerance: 2, target: 1},
		{lowest: 2, target: 1},
		{tolerance: 2, target: 2, outdone: true},
		{target: 0, outdone: true},
		{tolerance: 2, target: 1, peerObjective: -1, outdone: true},
	} {
		a := stoppedRun(1, 3)
		s := &a.Run.Settings
		s.Tolerance, s.Target, s.Lowest = new(model.NewDecimal(c.tolerance)), new(model.NewDecimal(c.target)), c.lowest
		a.Consensus.Objective = model.NewDecimal(c.peerObjective)
		assert.Equal(t, c.outdone, a.Outdone(), "%+v", c)
	}
}

func TestRatesCountEachJudgeableRunOnce(t *testing.T) {
	right, short, warned, refuted := stoppedRun(1, 4), stoppedRun(2, 3), stoppedRun(3, 3), stoppedRun(4, 4)
	warned.Run.Outcome.Verdict = engine.Suspect
	refuted.Run.Outcome = engine.Outcome{Verdict: engine.Proved, RuleVerdict: engine.Likely, Refuted: true}

	alone, damaged, truncated := stoppedRun(5, 3), stoppedRun(6, 3), stoppedRun(7, 3)
	alone.Consensus, truncated.Run.Outcome.Verdict = nil, engine.Truncated
	damaged.fault("set", "a state is missing")

	count := stoppedRun(8, 3)
	count.Run.Settings.Within = 0.25

	rates := Rates([]Audit{right, short, short, warned, refuted, alone, damaged, truncated, count})
	require.Len(t, rates, 2)
	lists, counts := rates[0], rates[1]
	assert.Equal(t, []int{4, 3, 2}, []int{lists.Runs, lists.Failures, lists.Silent})
	assert.InDelta(t, 0.75, lists.Rate, 1e-9)
	assert.InDelta(t, 0.194, lists.Low, 1e-3)
	assert.InDelta(t, 0.994, lists.High, 1e-3)
	assert.True(t, counts.Counting)
	assert.Equal(t, []int{1, 0}, []int{counts.Runs, counts.Failures})
}
