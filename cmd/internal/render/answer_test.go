package render

import (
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
		"Assignments that satisfy every hard clause: none found. The closest found: 1,200 assignments.": func(r *store.RunSummary) {
			r.Kind, r.Infeasible = model.WCNF, true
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
	assert.Empty(t, Remedies(likelyRun(func(r *store.RunSummary) { r.Verdict, r.Outcome.Log2CountAtLeast = engine.Truncated, 49 })))
	for want, change := range map[string]func(*store.RunSummary){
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
