package render

import (
	"encoding/json"
	"math/big"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/audit"
	"fairenum/internal/engine"
	"fairenum/internal/model"
	"fairenum/internal/store"
)

type change = func(*store.RunSummary)

func unchanged(*store.RunSummary) {}

func shown(run store.RunSummary) string {
	return drawn(0, func(s *Screen) { s.Results([]store.RunSummary{run}, store.RunCounts{}) })
}

// fields returns the JSON of some fields of a value, with spaces between them.
func fields[T any](t *testing.T, value T, names ...string) string {
	t.Helper()
	var line strings.Builder
	require.NoError(t, JSONLines(&line, value))
	var object map[string]json.RawMessage
	require.NoError(t, json.Unmarshal([]byte(line.String()), &object))
	values := make([]string, len(names))
	for i, name := range names {
		values[i] = string(object[name])
	}
	return strings.Join(values, " ")
}

func TestVerdictLine(t *testing.T) {
	for want, change := range map[string]change{
		"likely: The guarded rule stopped at ε = 0.01,":                        unchanged,
		"proved: An exact method showed that this is the optimum, and that no": func(r *store.RunSummary) { r.Verdict = engine.Proved },
		"proved: An exact method showed that this is the optimum, and that the total is exact.": func(r *store.RunSummary) {
			r.Verdict, r.Settings.Within = engine.Proved, 0.01
		},
		"likely: These states exist. The guarded rule stopped at ε = 0.01 with the total short by at most 7%,": func(r *store.RunSummary) {
			r.Settings.Within = 0.07
		},
		"suspect: The rule stopped, but there is evidence of bias": func(r *store.RunSummary) { r.Verdict = engine.Suspect },
		"truncated: The run ended before the rule could stop":      func(r *store.RunSummary) { r.Verdict = engine.Truncated },
		"truncated: An exact method showed that this is the optimum and proved the total, but the states are too many": func(r *store.RunSummary) {
			r.Verdict, r.Total, r.TotalExact = engine.Truncated, big.NewInt(5000), true
		},
		"failed: The run failed: out of helium": func(r *store.RunSummary) { r.Status, r.Verdict, r.Error = store.Failed, "", "out of helium" },
		"cancelled: The run was cancelled":      func(r *store.RunSummary) { r.Status, r.Verdict = store.Cancelled, "" },
		"stalled: The run is still running":     func(r *store.RunSummary) { r.Status, r.Verdict, r.Stalled = store.Running, "", true },
	} {
		assert.Contains(t, shown(likelyRun(change)), "\n"+want)
	}
}

func TestOnlyAProofIsCalledOne(t *testing.T) {
	kinds := []model.Kind{model.Quadratic, model.Polynomial, model.MaxCut, model.Clique, model.Independent, model.CNF, model.WCNF, model.Constrained}
	for _, kind := range kinds {
		for _, verdict := range []engine.Verdict{engine.Proved, engine.Likely, engine.Suspect, engine.Truncated} {
			for _, within := range []float64{0, 0.01} {
				for _, infeasible := range []bool{false, true} {
					run := likelyRun(func(r *store.RunSummary) {
						r.Kind, r.Verdict, r.Settings.Within, r.Infeasible, r.TotalExact = kind, verdict, within, infeasible, verdict == engine.Proved
					})
					text, proved := Answer(run)+" "+Trust(run), verdict == engine.Proved
					assert.Equal(t, proved, strings.Contains(text, "An exact method"), text)
					unanswered := infeasible && (kind.OfVertices()) // a graph always has a feasible state
					assert.Equal(t, unanswered, strings.HasPrefix(text, "No answer yet"), text)
					assert.Equal(t, proved && infeasible && !unanswered, strings.Contains(text, "by proof"), text)
					assert.Equal(t, !proved && within > 0 && !unanswered, strings.Contains(strings.ToLower(text), "at least"), text)
					if verdict == engine.Truncated || infeasible {
						assert.NotRegexp(t, "ground|maximum|optim", text)
					}
				}
			}
		}
	}
}

func TestAProofSettlesDoubtsEitherWay(t *testing.T) {
	bias, missed := engine.Note{Code: "bias", Text: "Biased."}, engine.Note{Code: "missed", Text: "Missed two."}
	run := likelyRun(func(r *store.RunSummary) { r.Verdict, r.Outcome.Doubts = engine.Suspect, []engine.Note{bias} })
	assert.Contains(t, shown(run), "\n  - Biased.\n")
	run.Proof = &store.Proof{Note: missed}
	assert.Equal(t, []engine.Note{missed, bias}, Doubts(run))
	run.Proof.Confirmed = true
	assert.Empty(t, Doubts(run))
}

func TestWhoeverGetsPartOfAnAnswerIsWarned(t *testing.T) {
	caveats := func(wholeSet bool, change change) string {
		return drawn(0, func(s *Screen) { s.Caveats(likelyRun(change), wholeSet) })
	}
	provedSet := func(r *store.RunSummary) { r.Verdict, r.Total, r.TotalExact = engine.Truncated, big.NewInt(5000), true }
	assert.Empty(t, caveats(false, unchanged))
	assert.Empty(t, caveats(true, provedSet))
	assert.Contains(t, caveats(false, provedSet), "warning: run 4 lists only 1,200 of the 5,000 states")
	assert.NotContains(t, caveats(false, provedSet), "not known to be complete")
	for want, change := range map[string]change{
		"not known to be complete (truncated)":    func(r *store.RunSummary) { r.Verdict, r.Total = engine.Truncated, big.NewInt(5000) },
		"not known to be complete (suspect)":      func(r *store.RunSummary) { r.Verdict = engine.Suspect },
		"not known to be complete (running)":      func(r *store.RunSummary) { r.Status, r.Verdict = store.Running, "" },
		"Satisfying assignments: none found yet.": func(r *store.RunSummary) { r.Kind, r.Infeasible = model.CNF, true },
	} {
		assert.Contains(t, caveats(true, change), want)
	}
}

func TestListMarksTotalsThatAreBounds(t *testing.T) {
	var lines []store.RunLine
	for _, change := range []change{
		func(r *store.RunSummary) { r.Total = big.NewInt(5000) },
		func(r *store.RunSummary) { r.Verdict, r.Total, r.TotalExact = engine.Proved, big.NewInt(6000), true },
		func(r *store.RunSummary) { r.Kind, r.Infeasible = model.Constrained, true },
		func(r *store.RunSummary) { r.Kind, r.Infeasible, r.Verdict = model.Constrained, true, engine.Proved },
	} {
		lines = append(lines, likelyRun(change).RunLine)
	}
	list := drawn(0, func(s *Screen) {
		s.RunList(lines, store.RunCounts{Runs: 9, Proved: 2, Likely: 7}, store.RunFilter{Latest: 4})
	})
	for _, row := range []string{
		`objective +listed +total`, `likely +3 +1,200 +≥ 5,000 `, `proved +3 +1,200 +6,000 `, `likely +none found +0 `, `proved +none +0 `,
		`9 runs: 2 proved, 7 likely\.\nThese are the latest 4;`,
	} {
		assert.Regexp(t, row, list)
	}
}

func TestClassesSayWhenTheyMayBeFewer(t *testing.T) {
	classes := func(n int64, maySplit bool) string {
		return ClassesText(likelyRun(func(r *store.RunSummary) { r.Outcome.Classes, r.Outcome.ClassesMaySplit = n, maySplit }))
	}
	assert.Empty(t, classes(0, false))
	assert.Empty(t, classes(1200, false))
	assert.Contains(t, classes(1, true), "all alike")
	assert.Contains(t, classes(12, false), "form 12 classes")
	assert.Contains(t, classes(12, true), "form at most 12 classes")
}

func TestLongSpectrumSaysWhatIsLeftOut(t *testing.T) {
	run := likelyRun(func(r *store.RunSummary) {
		r.Settings.Lowest = shownObjectives + 3
		for i := range int64(r.Settings.Lowest) {
			count := new(big.Int).Lsh(big.NewInt(1), uint(100*i))
			r.Outcome.Spectrum = append(r.Outcome.Spectrum, engine.Objective{Objective: model.NewDecimal(3 + i), Count: count.String()})
		}
	})
	text := shown(run)
	assert.Contains(t, text, "at the 23 best objectives, from energy 3 to 25.")
	assert.Regexp(t, `\n +3 +1  #\n +4 +1\.26765e30  ##\n`, text)
	assert.Contains(t, text, " "+strings.Repeat("#", longestBar)+"\nLeft out: 3 more objectives.")
	assert.Contains(t, fields(t, NewRunObject(run), "spectrum"), `{"objective":4,"count":1267650600228229401496703205376}`)
}

func TestPartialSpectrumSaysSo(t *testing.T) {
	run := likelyRun(func(r *store.RunSummary) { r.Settings.Tolerance = new(model.NewDecimal(5)) })
	assert.NotContains(t, shown(run), "partial")
	assert.Equal(t, "false", fields(t, NewRunObject(run), "spectrum_partial"))
	run.Total = big.NewInt(5000)
	assert.Contains(t, shown(run), "The spectrum is partial: it has only the 1,200 listed states.")
	assert.Equal(t, "true", fields(t, NewRunObject(run), "spectrum_partial"))
}

func TestRunObjectHasNullForWhatIsAbsent(t *testing.T) {
	queued := likelyRun(func(r *store.RunSummary) { r.Status, r.Verdict, r.Objective = store.Queued, "", nil })
	assert.Equal(t, "null null null null null null [] [] [] []", fields(t, NewRunObject(queued),
		"verdict", "objective", "batch", "error", "spectrum", "classes", "doubts", "warnings", "evidence", "broken"))

	infeasible := likelyRun(func(r *store.RunSummary) { r.Kind, r.Infeasible = model.Constrained, true })
	assert.Equal(t, "null true", fields(t, NewRunObject(infeasible), "objective", "infeasible"), "the cost of broken constraints is no objective")
}

func TestAuditOfADamagedRunWithholdsItsAnswer(t *testing.T) {
	audited := audit.Audit{Run: likelyRun(unchanged), Findings: []audit.Finding{audit.Damaged}, Faults: []engine.Note{{Text: "A state is wrong."}}}
	text := drawn(0, func(s *Screen) { s.Audit(audited) })
	assert.Regexp(t, `(?s)damaged: .*  - A state is wrong\.\n.*enqueue --wait`, text)
	assert.NotRegexp(t, "likely|1,200", text)
}

func TestAuditNamesAssumptionsUnlessProved(t *testing.T) {
	audited := func(change change) string {
		return drawn(0, func(s *Screen) { s.Audit(audit.Audit{Run: likelyRun(change)}) })
	}
	assert.Contains(t, audited(unchanged), "that is an estimate, not a proof")
	assert.Contains(t, audited(func(r *store.RunSummary) { r.Settings.Rule = "paper" }), "this rule does not allow for it")
	assert.Contains(t, audited(func(r *store.RunSummary) { r.Settings.Within = 0.05 }), "short by more than 5% with probability at most ε = 0.01")
	assert.NotContains(t, audited(func(r *store.RunSummary) { r.Verdict = engine.Proved }), "assumes")
	assert.NotContains(t, audited(unchanged), "replayed", "nothing was")
}

func TestFailureRateIsJudgedByItsInterval(t *testing.T) {
	for want, interval := range map[string][2]float64{"That is within ε.": {0, 0.01}, "too few runs": {0.01, 0.3}, "That is above ε": {0.011, 0.3}} {
		assert.Contains(t, rateTexts([]audit.Rate{{Epsilon: 0.01, Low: interval[0], High: interval[1]}})[0], want)
	}
}
