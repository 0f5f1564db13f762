package runner

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/engine"
	"fairenum/internal/engine/effort"
	"fairenum/internal/enum"
	"fairenum/internal/model"
)

// formula returns the model of hard clauses whose variables count from 1, and are negated by a minus.
func formula(t *testing.T, variables int, clauses [][]int) *model.Model {
	t.Helper()
	var b model.Builder
	for _, numbers := range clauses {
		var clause []model.Literal
		for _, number := range numbers {
			clause = append(clause, model.NewLiteral(max(number, -number)-1, number > 0))
		}
		require.NoError(t, b.AddHardClause(clause))
	}
	m, err := b.Build(model.Shape{Kind: model.WCNF, Vartype: model.Binary, Labels: model.IndexLabels(0, variables)})
	require.NoError(t, err)
	return m
}

// implicationChain forces all its variables but the last two, of which one must be set.
func implicationChain(t *testing.T, length int) *model.Model {
	t.Helper()
	clauses := [][]int{{1}, {2 - length, length - 1, length}}
	for v := 1; v < length-2; v++ {
		clauses = append(clauses, []int{-v, v + 1})
	}
	return formula(t, length, clauses)
}

func TestSamplersGetTheReducedModelAndTheRunWholeStates(t *testing.T) {
	j := newMemoryStore(t, implicationChain(t, 500), quick(enum.Guarded), nil).finish(t, engine.Budget{})
	j.requireEnd(t, engine.Likely)
	require.Len(t, j.answer(), 3)
	require.Contains(t, j.stored.Outcome.Evidence, engine.Note{Code: engine.ReductionNote, Text: "2 of 500 variables are left (498 fixed)."})
	require.Regexp(t, `cross-check .*"unreduced"`, j.trace(t))
}

func TestASamplerOfTheUsersChoiceGetsTheModelAsItWasGiven(t *testing.T) {
	for name, change := range map[string]func(*engine.Settings){
		"paper":    func(s *engine.Settings) { s.Rule, s.Sampler = enum.Paper, "sa" },
		"beta":     func(s *engine.Settings) { s.BetaHot, s.BetaCold = 1, 2 },
		"external": func(s *engine.Settings) { s.Sampler = "mine" },
	} {
		settings := quick(enum.Guarded)
		change(&settings)
		require.Nil(t, newMemoryStore(t, implicationChain(t, 50), settings, nil).setup.reduction.Lifting, name)
	}
}

// pigeons has one more than there are holes.
func pigeons(holes int) (variables int, clauses [][]int) {
	for pigeon := range holes + 1 {
		var somewhere []int
		for hole := 1; hole <= holes; hole++ {
			somewhere = append(somewhere, pigeon*holes+hole)
			for other := range pigeon {
				clauses = append(clauses, []int{-(pigeon*holes + hole), -(other*holes + hole)})
			}
		}
		clauses = append(clauses, somewhere)
	}
	return holes * (holes + 1), clauses
}

func TestAnInfeasibleRunPausesOnceAmongItsClosestStates(t *testing.T) {
	variables, clauses := pigeons(9)
	settings := quick(enum.Guarded)
	settings.Prove, settings.Effort = engine.ProveOn, 0.01
	j := newMemoryStore(t, formula(t, variables+1, append(clauses, []int{variables + 1}, []int{-variables - 1})), settings, nil).finish(t, engine.Budget{})
	j.requireEnd(t, engine.Truncated, engine.ClosestNote)
	require.True(t, j.stored.Outcome.Unsatisfiable && j.stored.Outcome.Resumable)

	reads := j.progress.Reads
	j.finish(t, engine.Budget{})
	require.Greater(t, j.progress.Reads, reads)
	require.False(t, j.stored.Outcome.Resumable)
}

func TestWhatAnUnfinishedProofHasCountedRaisesTheTotal(t *testing.T) {
	variables, clauses := pigeons(11)
	settings := quick(enum.Guarded)
	settings.Prove, settings.Within = engine.ProveOn, 0.01
	j := newMemoryStore(t, formula(t, variables, clauses[:len(clauses)-1]), settings, nil)
	run, counted := j.open(t, engine.Budget{MaxSeconds: 1}), new(big.Int)
	for counted.Cmp(big.NewInt(1000)) < 0 || run.proof.Work < 20*effort.Millisecond {
		j.step(t, run)
		if states := run.proof.Counted(t.Context(), model.Int{}); states != nil {
			counted = states.Total()
		}
	}
	run.SpendRest()
	j.commit(run.Flush())
	total, _ := new(big.Int).SetString(j.stored.Outcome.Total, 10)
	require.False(t, j.stored.Outcome.TotalExact)
	require.GreaterOrEqual(t, total.Cmp(counted), 0)
	require.NoError(t, j.set.Check(variables, total))
}

func TestTheSearchForAFeasibleStateDoesNotDependOnABudget(t *testing.T) {
	settings := quick(enum.Guarded)
	settings.Prove = engine.ProveOn
	m := implicationChain(t, 20)
	for seed := range int64(6) {
		settings.Seed = seed
		whole := newMemoryStore(t, m, settings, nil).finish(t, engine.Budget{})
		resumed := newMemoryStore(t, m, settings, nil).finish(t, engine.Budget{MaxReads: 1}).finish(t, engine.Budget{})
		require.Equal(t, whole.stored.Levels, resumed.stored.Levels, "seed %d", seed)
		require.Equal(t, whole.stored.States, resumed.stored.States, "seed %d", seed)
	}
}
