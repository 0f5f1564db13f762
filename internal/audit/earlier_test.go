package audit

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/format/modelfile"
	"fairenum/internal/model"
	"fairenum/internal/store"
)

// triangles returns a model of ten frustrated triangles, each with one weak bond and two strong ones.
func triangles(t *testing.T, weak, strong string) *model.Model {
	t.Helper()
	var text strings.Builder
	for v := 0; v < 30; v += 3 {
		fmt.Fprintf(&text, "%d %d %s\n%d %d %s\n%d %d %s\n", v, v+1, weak, v+1, v+2, strong, v, v+2, strong)
	}
	problems, err := modelfile.Read("triangles", strings.NewReader(text.String()), modelfile.Options{Format: modelfile.COO, Vartype: model.Spin})
	require.NoError(t, err)
	return problems[0].Model
}

// provedCount returns a count of ten triangles as engine 3 stored it, with one listed state.
func provedCount(t *testing.T, m *model.Model, bits string) (*Audit, holding) {
	t.Helper()
	state, err := model.ParseState(strings.Repeat(bits, 10))
	require.NoError(t, err)
	listed := model.NewStateSet(m.Variables())
	listed.Add(state)
	a := runWith(m, listed, 0)
	a.Run.Settings.Tolerance, a.Run.Settings.Within = decimal(t, "0.1"), 0.01
	a.Run.EngineVersion, a.Run.Total, a.Run.Outcome.TotalExact = 3, big.NewInt(60_466_176), true
	return a, holding{listed: listed}
}

func TestAnOptimumThatAToleranceHidIsFound(t *testing.T) {
	m := triangles(t, "1", "1.0001")
	for bits, want := range map[string]Result{"001": Same, "011": Better} {
		a, held := provedCount(t, m, bits)
		restoreRounding(m, &a.Run)
		assert.True(t, mayHideOptimum(m, &a.Run))
		got := solveFor(t, m, a, held)
		assert.Equal(t, want, got.Result)
		assert.Equal(t, "-10.002", got.Objective.String())
	}
}

func TestASoundOptimumIsNotDoubted(t *testing.T) {
	m := triangles(t, "1", "1.0001")
	for name, change := range map[string]func(*store.RunSummary){
		"a later engine":             func(r *store.RunSummary) { r.EngineVersion = firstSoundEngine },
		"a proof judged every state": func(r *store.RunSummary) { r.Total = big.NewInt(earlierJudged) },
		"every state is listed":      func(r *store.RunSummary) { r.Total, r.Outcome.TotalExact = big.NewInt(r.Count), false },
		"no weight was rounded":      func(r *store.RunSummary) { r.Settings.Tolerance = decimal(t, "0.0001") },
		"the file rounded as much":   func(r *store.RunSummary) { r.Settings.Rounding = decimal(t, "0.01") },
	} {
		a, _ := provedCount(t, m, "011")
		change(&a.Run)
		assert.False(t, mayHideOptimum(m, &a.Run), name)
	}
}

func TestAnEarlierRunIsNotHeldToTheLastDigitOfAFloat(t *testing.T) {
	m := triangles(t, "0.3", "0.30000000000000004")
	a, held := provedCount(t, m, "011")
	restoreRounding(m, &a.Run)
	assert.False(t, mayHideOptimum(m, &a.Run))
	assert.Equal(t, Same, solveFor(t, m, a, held).Result)
}
