package render

import (
	"fmt"
	"strings"

	"fairenum/internal/store"
	"fairenum/internal/tasks/inspect"
)

// shownPerFinding is how many runs a person is shown under each finding.
const shownPerFinding = 25

// Survey is the audit of many runs.
type Survey struct {
	store.Tally
	Findings     map[inspect.Finding][]int64 `json:"findings"` // the runs that each applies to
	FailureRates []inspect.Rate              `json:"failure_rates"`
	Audits       []AuditObject               `json:"audits"` // of the runs with a finding or a comparison

	replayed int
}

// NewSurvey sums up the audits.
func NewSurvey(audits []inspect.Audit, tally store.Tally) Survey {
	survey := Survey{Tally: tally, Findings: map[inspect.Finding][]int64{}, FailureRates: inspect.Rates(audits), Audits: []AuditObject{}}
	for _, finding := range inspect.Findings {
		survey.Findings[finding] = []int64{}
	}
	for _, audit := range audits {
		for _, finding := range audit.Findings {
			survey.Findings[finding] = append(survey.Findings[finding], audit.Run.ID)
		}
		if len(audit.Findings) > 0 || audit.Exact != nil || audit.Against != nil {
			survey.Audits = append(survey.Audits, NewAuditObject(audit))
		}
		if audit.Replayed {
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
	s.tally(survey.Tally)
	if survey.replayed > 0 {
		s.Say("Energies were recomputed, and the reads replayed through the rule, for %s.", Plural(survey.replayed, "run"))
	}
	var steps []Step
	for _, finding := range inspect.Findings {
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

func (survey *Survey) causes(finding inspect.Finding) (causes []string) {
	for i := range survey.Audits {
		if audit := &survey.Audits[i].Audit; audit.Has(finding) {
			causes = append(causes, fmt.Sprintf("run %d, %s: %s", audit.Run.ID, audit.Run.Source, cause(audit, finding)))
		}
	}
	if left := len(causes) - shownPerFinding; left > 0 {
		return append(causes[:shownPerFinding], fmt.Sprintf("and %s more, which --json lists", Count(int64(left))))
	}
	return causes
}

func cause(audit *inspect.Audit, finding inspect.Finding) string {
	doubts := Doubts(audit.Run)
	switch {
	case finding == inspect.Damaged:
		return audit.Faults[0].Text
	case finding == inspect.Failed:
		return audit.Run.Error
	case finding == inspect.Stalled:
		return stalledText(audit.Run)
	case finding == inspect.Disagreeing && audit.Outdone():
		return consensusText(audit)
	case finding == inspect.Disagreeing:
		return audit.Against.Text
	case len(doubts) > 0:
		return doubts[0].Text
	}
	return Trust(audit.Run)
}

func (survey *Survey) unsolved() []string {
	var ids []int64
	for i := range survey.Audits {
		if audit := &survey.Audits[i].Audit; audit.Exact != nil && audit.Exact.Result == inspect.TooHard {
			ids = append(ids, audit.Run.ID)
		}
	}
	if len(ids) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("The exact solver gave up on %s. --effort gives it more time.", Runs(ids))}
}

func surveyStep(finding inspect.Finding, ids []int64) Step {
	switch finding {
	case inspect.Failed:
		return Step{"Retry the failed runs, once the cause is gone", "report retry " + RunIDs(ids)}
	case inspect.Stalled:
		return Step{"Get the stalled runs done", "report resume --wait " + RunIDs(ids)}
	}
	return Step{fmt.Sprintf("Look into a %s run", finding), fmt.Sprintf("report audit %d", ids[0])}
}

func rateTexts(rates []inspect.Rate) (texts []string) {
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
		texts = append(texts, fmt.Sprintf("The %s rule at ε = %g missed states in %s of %s%s: a rate of %.3g, "+
			"with a %g%% confidence interval from %.3g to %.3g. %s",
			r.Rule, r.Epsilon, Count(int64(r.Failures)), Plural(r.Runs, "run"), when(r.Failures > 0, fmt.Sprintf(" (%d with no warning)", r.Silent)),
			r.Rate, 100*inspect.Confidence, r.Low, r.High, conclusion))
	}
	return append(texts, "Comparing runs cannot show a state that all of them miss. Only --exact can.")
}
