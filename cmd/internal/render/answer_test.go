package render

import (
	"math/big"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"fairenum/internal/engine"
	"fairenum/internal/model"
	"fairenum/internal/store"
)

// likelyRun returns a finished run of a COO file, after a change.
func likelyRun(change func(*store.RunSummary)) store.RunSummary {
	run := store.RunSummary{
		RunLine: store.RunLine{
			ID: 4, Status: store.Finished, Verdict: engine.Likely, Objective: new(model.NewDecimal(3)), Count: 1200, Reads: 5_000_000,
			Kind: model.Quadratic, Source: "my model.coo",
		},
		Settings: engine.DefaultSettings(), Format: "coo", Vartype: model.Spin,
	}
	change(&run)
	return run
}

func TestAnswerClaimsNoMoreThanIsKnown(t *testing.T) {
	for want, change := range map[string]func(*store.RunSummary){
		"1,200 ground states at energy 3.":                 func(*store.RunSummary) {},
		"1,200 states at energy 3, the best found so far.": func(r *store.RunSummary) { r.Verdict = engine.Truncated },
		"1,200 cliques of weight 3, the best found so far.": func(r *store.RunSummary) {
			r.Kind, r.Status, r.Verdict = model.Clique, store.Running, ""
		},
		"1,200 states at the maximum value 3.":              func(r *store.RunSummary) { r.Maximize = true },
		"1,200 states within 1 of energy 3.":                func(r *store.RunSummary) { r.Settings.Tolerance = new(model.NewDecimal(1)) },
		"1 satisfying assignment.":                          func(r *store.RunSummary) { r.Kind, r.Count = model.CNF, 1 },
		"1,200 optimal assignments with violated weight 3.": func(r *store.RunSummary) { r.Kind = model.WCNF },
		"Assignments that satisfy every hard clause: none found yet. The closest found: 1,200 assignments.": func(r *store.RunSummary) {
			r.Kind, r.Infeasible = model.WCNF, true
		},
		"At least 1,200 ground states at energy 3.": func(r *store.RunSummary) { r.Settings.Within = 0.01 },
		"9.99999e39 ground states at energy 3.": func(r *store.RunSummary) {
			r.Total, _ = new(big.Int).SetString(strings.Repeat("9", 40), 10)
			r.Settings.Within, r.Verdict, r.TotalExact = 0.01, engine.Proved, true
		},
		"5,000 ground states at energy 3. The list holds 1,200 of them.": func(r *store.RunSummary) {
			r.Total, r.Verdict, r.TotalExact = big.NewInt(5000), engine.Truncated, true
		},
		"At least 5,000 states at energy 3, the best found so far. The list holds 1,200 of them.": func(r *store.RunSummary) {
			r.Total, r.Verdict = big.NewInt(5000), engine.Truncated
		},
		"None found: no read of 5,000,000 reached the target -9.": func(r *store.RunSummary) {
			r.Objective, r.Settings.Target = nil, new(model.NewDecimal(-9))
		},
	} {
		assert.Equal(t, want, Answer(likelyRun(change)))
	}
}

func TestRemedyAsksTheSameQuestion(t *testing.T) {
	assert.Empty(t, Remedies(likelyRun(func(*store.RunSummary) {})))
	for want, change := range map[string]func(*store.RunSummary){
		"enqueue --wait --count --format dict --vartype spin 'my model.coo'": func(r *store.RunSummary) {
			r.Verdict, r.Outcome.Log2CountAtLeast, r.Format = engine.Truncated, 49, "dict"
		},
		"enqueue --wait --effort 10 --count --within 0.05 --format maxcut 'my model.coo'": func(r *store.RunSummary) {
			r.Verdict, r.Settings.Within, r.Total, r.Format, r.Kind = engine.Suspect, 0.05, big.NewInt(1e12), "matrix", model.MaxCut
		},
		"enqueue --wait --effort 10 --format coo --vartype spin --maximize --target=-9 'my model.coo'": func(r *store.RunSummary) {
			r.Verdict, r.Maximize, r.Settings.Target = engine.Suspect, true, new(model.NewDecimal(-9))
		},
		"enqueue --wait --format orlib bqp.txt": func(r *store.RunSummary) {
			r.Verdict, r.Maximize, r.Format, r.Source, r.Settings.Rule = engine.Suspect, true, "orlib", "bqp.txt#2", "paper"
		},
		"report resume --wait --max-time 600s 4": func(r *store.RunSummary) {
			r.Verdict, r.Outcome.Resumable, r.SamplerSeconds, r.Budget = engine.Truncated, true, 60, engine.Budget{MaxReads: 1e9, MaxSeconds: 60}
		},
		"enqueue --wait --effort 10 --format coo --vartype spin -": func(r *store.RunSummary) { r.Verdict, r.Source = engine.Truncated, "stdin" },
		"report retry --wait 4": func(r *store.RunSummary) { r.Status, r.Verdict = store.Failed, "" },
	} {
		assert.Equal(t, want, Remedies(likelyRun(change))[0].Command)
	}
}
