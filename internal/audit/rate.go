package audit

import (
	"encoding/json"
	"fmt"
	"slices"

	"fairenum/internal/engine"
	"fairenum/internal/enum"
)

// Confidence is the coverage of a Rate's interval.
const Confidence = 0.95

// Rate is how often a rule stopped without the whole set, among the runs that can be judged.
// It is a lower bound unless they were solved exactly, since all runs of a model may miss the same state.
type Rate struct {
	Rule     enum.Kind `json:"rule"`
	Epsilon  float64   `json:"epsilon"`
	Counting bool      `json:"counting"` // the runs count, and fail if they are short by more than they allow for
	Runs     int       `json:"runs"`
	Failures int       `json:"failures"`
	Silent   int       `json:"silent"` // failures that the run itself had called likely
	Rate     float64   `json:"rate"`
	Low      float64   `json:"low"` // the Clopper-Pearson interval
	High     float64   `json:"high"`
}

// Rates returns the failure rate of each rule and ε, for lists and counts apart. Runs that are copies of each other count once.
func Rates(audits []Audit) []Rate {
	rates := []Rate{}
	counted := map[string]bool{}
	for i := range audits {
		a := &audits[i]
		settings, _ := json.Marshal(a.Run.Settings) // they were read from JSON
		identity := fmt.Sprintf("%d %d %s", a.Run.ModelID, a.Run.RecordingID, settings)
		if !a.judgeable() || counted[identity] {
			continue
		}
		counted[identity] = true
		rule, epsilon, counting := a.Run.Settings.Rule, a.Run.Settings.Epsilon, a.Run.Settings.Counting()
		at := slices.IndexFunc(rates, func(r Rate) bool { return r.Rule == rule && r.Epsilon == epsilon && r.Counting == counting })
		if at < 0 {
			at, rates = len(rates), append(rates, Rate{Rule: rule, Epsilon: epsilon, Counting: counting})
		}
		rates[at].count(a)
	}
	for i := range rates {
		r := &rates[i]
		r.Rate = float64(r.Failures) / float64(r.Runs)
		r.Low, r.High = enum.Binomial(r.Failures, r.Runs, Confidence)
	}
	return rates
}

// ruleVerdict returns the verdict of a rule that stopped by itself, and nothing if a budget or a proof came first.
func (a *Audit) ruleVerdict() engine.Verdict {
	outcome := &a.Run.Outcome
	if outcome.RuleVerdict == "" && (outcome.Verdict == engine.Likely || outcome.Verdict == engine.Suspect) {
		return outcome.Verdict
	}
	return outcome.RuleVerdict
}

// judgeable reports whether the rule stopped, and there is something independent to hold its set against.
func (a *Audit) judgeable() bool {
	return len(a.Faults) == 0 && a.ruleVerdict() != "" &&
		(a.Run.Proof != nil || a.Run.Outcome.Refuted || a.Against != nil || a.Exact != nil && a.Exact.Result == Agrees || a.Peers() > 0 || a.Outdone())
}

func (r *Rate) count(a *Audit) {
	r.Runs++
	if a.Outdone() || a.Run.Outcome.Refuted || a.Run.Proof != nil && !a.Run.Proof.Confirmed {
		r.Failures++
		if a.ruleVerdict() == engine.Likely {
			r.Silent++
		}
	}
}
