package render

import (
	"fmt"
	"strings"

	"fairenum/internal/audit"
	"fairenum/internal/store"
)

// shownPerFinding is how many runs a person is shown under each finding.
const shownPerFinding = 25

// Survey is the audit of many runs.
type Survey struct {
	store.RunCounts
	Findings     map[audit.Finding][]int64 `json:"findings"` // the runs that each applies to
	FailureRates []audit.Rate              `json:"failure_rates"`
	Audits       []AuditObject             `json:"audits"` // of the runs with a finding or a comparison

	replayed int
}

// NewSurvey sums up the audits.
func NewSurvey(audits []audit.Audit, counts store.RunCounts) Survey {
	survey := Survey{RunCounts: counts, Findings: map[audit.Finding][]int64{}, FailureRates: audit.Rates(audits), Audits: []AuditObject{}}
	for _, finding := range audit.Findings {
		survey.Findings[finding] = []int64{}
	}
	for _, audited := range audits {
		for _, finding := range audited.Findings {
			survey.Findings[finding] = append(survey.Findings[finding], audited.Run.ID)
		}
		if len(audited.Findings) > 0 || audited.Exact != nil || audited.Against != nil {
			survey.Audits = append(survey.Audits, NewAuditObject(audited))
		}
		if audited.Replayed {
			survey.replayed++
		}
	}
	return survey
}

// Survey writes the runs that need attention, and the failure rates.
func (s *Screen) Survey(survey Survey) {
	if survey.Runs == 0 {
		s.Say("There are no runs to audit.")
		return
	}
	s.counts(survey.RunCounts)
	if survey.replayed > 0 {
		s.Say("Energies were recomputed, and the reads replayed through the rule, for %s.", Plural(survey.replayed, "run"))
	}
	var steps []Step
	for _, finding := range audit.Findings {
		if ids := survey.Findings[finding]; len(ids) > 0 {
			s.section(fmt.Sprintf("%s%s: %s", strings.ToUpper(string(finding[:1])), finding[1:], Plural(len(ids), "run")), survey.causes(finding))
			steps = append(steps, surveyStep(finding, ids))
		}
	}
	if len(steps) == 0 {
		s.Say("No run is failed, stalled or in doubt.")
	}
	s.section("Not solved exactly", survey.unsolved())
	s.section("Failure rate", rateTexts(survey.FailureRates))
	s.steps(steps)
}

func (survey *Survey) causes(finding audit.Finding) (causes []string) {
	for i := range survey.Audits {
		if audited := &survey.Audits[i].Audit; audited.Has(finding) {
			causes = append(causes, fmt.Sprintf("run %d, %s: %s", audited.Run.ID, audited.Run.Source, cause(audited, finding)))
		}
	}
	if left := len(causes) - shownPerFinding; left > 0 {
		return append(causes[:shownPerFinding], fmt.Sprintf("and %s more, which --json lists", Count(int64(left))))
	}
	return causes
}

func cause(audited *audit.Audit, finding audit.Finding) string {
	doubts := Doubts(audited.Run)
	switch {
	case finding == audit.Damaged:
		return audited.Faults[0].Text
	case finding == audit.Failed:
		return audited.Run.Error
	case finding == audit.Stalled:
		return stalledText(audited.Run)
	case finding == audit.Disagreeing && audited.Outdone():
		return consensusText(audited)
	case finding == audit.Disagreeing:
		return audited.Against.Text
	case len(doubts) > 0:
		return doubts[0].Text
	}
	return Trust(audited.Run)
}

func (survey *Survey) unsolved() []string {
	var ids []int64
	for i := range survey.Audits {
		if audited := &survey.Audits[i].Audit; audited.Exact != nil && audited.Exact.Result == audit.TooHard {
			ids = append(ids, audited.Run.ID)
		}
	}
	if len(ids) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("The exact solver gave up on %s. --effort gives it more time.", Runs(ids))}
}

func surveyStep(finding audit.Finding, ids []int64) Step {
	switch finding {
	case audit.Failed:
		return Step{"Retry the failed runs, once the cause is gone", "report retry " + RunIDs(ids)}
	case audit.Stalled:
		return Step{"Get the stalled runs done", "report resume --wait " + RunIDs(ids)}
	}
	return Step{fmt.Sprintf("Look into a %s run", finding), fmt.Sprintf("report audit %d", ids[0])}
}

func rateTexts(rates []audit.Rate) (texts []string) {
	if len(rates) == 0 {
		return []string{"There is nothing to measure it by. That takes independent runs of a model (enqueue --repeat N), --exact or --against."}
	}
	for _, r := range rates {
		conclusion := "That is too few runs to tell whether it is below ε."
		switch {
		case r.Low > r.Epsilon:
			conclusion = "That is above ε: the sampler breaks the rule's assumptions."
		case r.High <= r.Epsilon:
			conclusion = "That is within ε."
		}
		failure := "missed states"
		if r.Counting {
			failure = "counted too few"
		}
		texts = append(texts, fmt.Sprintf("The %s rule at ε = %g %s in %s of %s%s: a rate of %.3g, "+
			"with a %g%% confidence interval from %.3g to %.3g. %s",
			r.Rule, r.Epsilon, failure, Count(int64(r.Failures)), Plural(r.Runs, "run"), when(r.Failures > 0, fmt.Sprintf(" (%d with no warning)", r.Silent)),
			r.Rate, 100*audit.Confidence, r.Low, r.High, conclusion))
	}
	return append(texts, "Comparing runs cannot show a state that all of them miss. Only --exact can.")
}
