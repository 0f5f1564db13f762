package audit

import (
	"math/big"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/engine"
	"fairenum/internal/format/modelfile"
	"fairenum/internal/model"
	"fairenum/internal/store"
)

// steps returns a maximised model whose objective is 2 for 110 and 111, 1 for 100 and 101 and so on.
func steps(t *testing.T) *model.Model {
	t.Helper()
	problems, err := modelfile.Read("steps", strings.NewReader("0 0 1\n1 1 1\n2 2 0\n"), modelfile.Options{Format: modelfile.COO, Vartype: model.Binary, Maximize: true})
	require.NoError(t, err)
	return problems[0].Model
}

func stateSet(t *testing.T, lines string) *model.StateSet {
	t.Helper()
	set := model.NewStateSet(3)
	for line := range strings.FieldsSeq(lines) {
		state, err := model.ParseState(line)
		require.NoError(t, err)
		set.Add(state)
	}
	return set
}

// runWith returns a run that has these states, the first of which is its best.
func runWith(m *model.Model, states *model.StateSet, tolerance int64) *Audit {
	run := store.RunSummary{Settings: engine.DefaultSettings()}
	run.Count = int64(states.Len())
	run.Settings.Tolerance = new(model.NewDecimal(tolerance))
	if states.Len() > 0 {
		run.Objective = new(m.Objective(m.Energy(states.At(0))))
	}
	return &Audit{Run: run}
}

func solveFor(t *testing.T, m *model.Model, a *Audit, held holding) *Comparison {
	t.Helper()
	c, err := (&examiner{solutions: map[string]solved{}}).compareWithSolver(t.Context(), m, a, held)
	require.NoError(t, err)
	return c
}

func TestKnownStatesCountOnlyByTheirEnergy(t *testing.T) {
	m := steps(t)
	for _, c := range []struct {
		run, known string
		tolerance  int64
		result     Result
		missed     string
	}{
		{"110 111", "111 110", 0, Same, ""},
		{"110", "110 111", 0, Missed, "111"},
		{"100 101", "100 111", 0, Better, "111"},
		{"", "000", 0, Better, "000"},
		{"110 111", "110", 0, Different, ""},
		{"110 111", "110 111 100", 0, Different, ""},
		{"110 111", "110 111 100 000", 1, Missed, "100"},
	} {
		states := stateSet(t, c.run)
		got := runWith(m, states, c.tolerance).compareSets(m, holding{listed: states}, stateSet(t, c.known))
		assert.Equal(t, c.result, got.Result, "%+v", c)
		assert.Equal(t, c.missed, strings.Join(got.Missed, " "), "%+v", c)
	}
}

func TestKnownStatesShortOfTheTargetRefuteNothing(t *testing.T) {
	m, none := steps(t), stateSet(t, "")
	run := runWith(m, none, 0)
	run.Run.Settings.Target = new(model.NewDecimal(2))
	assert.Equal(t, Different, run.compareSets(m, holding{listed: none}, stateSet(t, "100")).Result)
	assert.Equal(t, Better, run.compareSets(m, holding{listed: none}, stateSet(t, "110")).Result)
}

func TestExactComparison(t *testing.T) {
	m := steps(t)
	for _, c := range []struct {
		run               string
		tolerance, target int64
		result            Result
	}{
		{"110 111", 0, 0, Same},
		{"110 111", 1, 0, Missed},
		{"110 111 100 101 010 011", 1, 0, Same},
		{"110 111", 1, 2, Same},
		{"110", 1, 2, Missed},
		{"100 101 010 011", 0, 0, Better},
		{"", 0, 2, Better},
		{"", 0, 3, Unreachable},
	} {
		states := stateSet(t, c.run)
		run := runWith(m, states, c.tolerance)
		run.Run.Settings.Target = new(model.NewDecimal(c.target))
		got := solveFor(t, m, run, holding{listed: states})
		assert.Equal(t, c.result, got.Result, "%+v", c)
		assert.Equal(t, "2", got.Objective.String())
	}
}

func TestRunsWithOtherTargetsDoNotShareASolution(t *testing.T) {
	m, best := steps(t), stateSet(t, "110 111")
	e := examiner{solutions: map[string]solved{}}
	for target, want := range map[int64]Result{1: Missed, 2: Same} {
		run := runWith(m, best, 1)
		run.Run.Settings.Target = new(model.NewDecimal(target))
		got, err := e.compareWithSolver(t.Context(), m, run, holding{listed: best})
		require.NoError(t, err)
		assert.Equal(t, want, got.Result, "target %d", target)
	}
}

func TestATotalIsHeldAgainstTheExactOne(t *testing.T) {
	m, best := steps(t), stateSet(t, "110")
	for _, c := range []struct {
		total  int64
		within float64
		exact  bool
		result Result
	}{
		{6, 0.01, false, Same},
		{6, 0, true, Agrees},
		{5, 0.01, false, Missed},
		{5, 0.2, false, Agrees},
		{5, 0.2, true, Missed},
	} {
		a := runWith(m, best, 1)
		a.Run.Total, a.Run.Settings.Within, a.Run.TotalExact = big.NewInt(c.total), c.within, c.exact
		assert.Equal(t, c.result, solveFor(t, m, a, holding{listed: best}).Result, "%+v", c)
	}

	tooHigh := runWith(m, best, 1)
	tooHigh.Run.Total = big.NewInt(7)
	assert.Nil(t, solveFor(t, m, tooHigh, holding{listed: best}))
	assert.Len(t, tooHigh.Faults, 1)
}
