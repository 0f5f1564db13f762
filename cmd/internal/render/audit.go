package render

import (
	"fmt"
	"math/big"
	"slices"

	"fairenum/internal/audit"
	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/store"
)

// shownStates is how many missed states a person is shown.
const shownStates = 20

// AuditObject is a run object with what an audit found.
type AuditObject struct {
	RunObject
	audit.Audit
	Assumptions []string `json:"assumptions"`
	Next        []Step   `json:"next"`
}

// NewAuditObject returns the object of an audit.
func NewAuditObject(audited audit.Audit) AuditObject {
	return AuditObject{NewRunObject(audited.Run), audited, orEmpty(assumptions(audited.Run)), orEmpty(nextSteps(&audited))}
}

// Audit writes the verdict on one run, its evidence, what it assumes and what to try next.
func (s *Screen) Audit(audited audit.Audit) {
	run := audited.Run
	if audited.Has(audit.Damaged) {
		s.Say("Run %d: %s", run.ID, run.Source)
		s.paragraph(red, "damaged: ", "Its stored rows do not agree with its model, its rule or each other. Do not use its answer.")
		for _, fault := range audited.Faults {
			s.bullet(fault.Text)
		}
		s.steps(nextSteps(&audited))
		return
	}
	s.verdict(run)
	if audited.Outdone() {
		s.paragraph(red, "disagreeing: ", consensusText(&audited))
	}
	if audited.Has(audit.Stalled) {
		s.Warn("%s", stalledText(run))
	}
	s.warnings(slices.Concat(run.FileWarnings, run.Outcome.Warnings))
	s.section("Evidence", evidence(&audited))
	s.comparison("Exact solution", audited.Exact)
	s.comparison("Known set", audited.Against)
	s.section("What the guarantee assumes", assumptions(run))
	s.steps(nextSteps(&audited))
}

func (s *Screen) section(title string, sentences []string) {
	if len(sentences) > 0 {
		s.heading(title)
	}
	for _, sentence := range sentences {
		s.bullet(sentence)
	}
}

func evidence(audited *audit.Audit) (sentences []string) {
	run := audited.Run
	if run.Proof != nil && run.Proof.Confirmed && audited.Exact == nil {
		sentences = append(sentences, run.Proof.Text)
	}
	for _, note := range run.Outcome.Evidence {
		sentences = append(sentences, note.Text)
	}
	switch {
	case audited.Replayed:
		sentences = append(sentences, fmt.Sprintf("The energy of every stored state was recomputed, and the rule was replayed over %s. "+
			"All agrees with what is stored.", Plural(run.Reads, "read")))
	case audited.EarlierEngine > 0 && !run.Pruned:
		sentences = append(sentences, fmt.Sprintf("Its energies, states, hit counts and deadlines were checked, and agree. The guard's "+
			"decisions were not replayed, since engine version %d began the run and this is version %d.", audited.EarlierEngine, engine.Version))
	case run.Pruned:
		sentences = append(sentences, "Its reads have been deleted, so the rule's decisions cannot be replayed.")
	}
	if audited.SetChecks > 0 {
		sentences = append(sentences, fmt.Sprintf("Its stored set is well formed and has as many states as its total says. "+
			"The energies of %s from it were recomputed, and agree.", Plural(audited.SetChecks, "state")))
	}
	if audited.Peers() > 0 && !audited.Outdone() {
		sentences = append(sentences, consensusText(audited))
	}
	return sentences
}

func consensusText(audited *audit.Audit) string {
	c, run := audited.Consensus, &audited.Run
	switch {
	case !audited.Reaches(c.Objective):
		return fmt.Sprintf("Run %d of the same model reached a better objective, %s.", c.BestRun, c.Objective)
	case audited.Outdone():
		return fmt.Sprintf("Together, the runs of this model found %s, and this one only %s.", BigPlural(c.Total, "state"), engine.BigCount(run.Known()))
	case run.Settings.Counting():
		return fmt.Sprintf("It was compared with %s of this model. The highest total of any is %s.",
			Plural(audited.Peers(), "independent run"), engine.BigCount(c.Total))
	}
	return fmt.Sprintf("It was compared with %s of this model, and lacks none of their states.", Plural(audited.Peers(), "independent run"))
}

func stalledText(run store.RunSummary) string {
	if run.Stalled {
		return "Its worker has gone, and no other has taken over."
	}
	return "No live worker can take it." + when(run.Settings.External(), fmt.Sprintf(" It needs the sampler %q.", run.Settings.Sampler))
}

func (s *Screen) comparison(title string, c *audit.Comparison) {
	if c == nil {
		return
	}
	s.section(title, []string{c.Text})
	s.someStates("Missed by the run", c.Missed, c.MissedCount)
	if c.Result != audit.Better {
		s.someStates("Only in the run", c.Extra, c.ExtraCount)
	}
}

func (s *Screen) someStates(title string, states []string, count *big.Int) {
	if len(states) == 0 {
		return
	}
	shown := states[:min(len(states), shownStates)]
	if count.Cmp(big.NewInt(int64(len(shown)))) > 0 {
		title += fmt.Sprintf(" (%d of %s; --json lists up to %s)", len(shown), engine.BigCount(count), Count(audit.MaxListed))
	}
	s.bullet(title + ":")
	for _, state := range shown {
		s.write("      " + state + "\n")
	}
}

const unguardedFairness = "The sampler draws every ground state equally often. Annealers often do not, and this rule does not allow for it."

func assumptions(run store.RunSummary) []string {
	if run.Verdict == engine.Proved || run.TotalExact && run.HasSet() {
		return nil
	} else if run.Settings.Counting() {
		return countAssumptions(run.Settings)
	}
	fairness := unguardedFairness
	if run.Settings.Rule == enum.Guarded {
		fairness = "The sampler draws no ground state much more rarely than the others. The guarded rule measures the bias " +
			"and samples for longer to match, but that is an estimate, not a proof."
	}
	return []string{
		fmt.Sprintf("The samples are independent. With that and the next two points, the rule misses a state with probability at most ε = %g.",
			run.Settings.Epsilon),
		fairness,
		fmt.Sprintf("The best objective found is the optimum, and fewer than %s states have it.", Count(run.Settings.Limit())),
		"No statistic can exclude a state, or a better objective, that the sampler never reaches. Only an exact method can.",
	}
}

func countAssumptions(settings engine.Settings) []string {
	fairness := unguardedFairness
	if settings.Rule == enum.Guarded {
		fairness = "The states that the total lacks are not drawn much more rarely than the others. The guarded rule measures the bias " +
			"in local choices, samples for longer to match and hunts for rare choices, but that is an estimate, not a proof."
	}
	return []string{
		"Nothing is assumed for the lower bound: every state that the total counts exists, and has this objective.",
		fmt.Sprintf("The samples are independent. With that and the next two points, the total is short by more than %s with probability at most ε = %g.",
			percent(settings.Within), settings.Epsilon),
		fairness,
		"The best objective found is the optimum.",
		"No statistic can exclude states, or a better objective, that the sampler never reaches. Only an exact method can.",
	}
}

func nextSteps(audited *audit.Audit) []Step {
	run := audited.Run
	if audited.Has(audit.Damaged) {
		return []Step{{"Restore a backup, or compute it again", rerun(run)}}
	}
	if audited.Exact != nil && audited.Exact.Result == audit.Unreachable {
		return nil
	}
	steps := Remedies(run)
	if run.Status != store.Finished || run.Verdict == engine.Proved {
		return steps
	}
	if len(steps) == 0 && audited.Outdone() {
		steps = append(steps, lookHarder(run))
	}
	switch proofTried := run.Settings.Prove == engine.ProveOn; {
	case run.Verdict == engine.Likely && run.Outcome.ProofSecondsLeft > 0 && run.Outcome.ProofSecondsLeft <= nightSeconds:
		steps = append(steps, finishProof(run))
	case !proofTried && !run.TotalExact && audited.Exact == nil && run.Proof == nil:
		steps = append(steps, Step{"Try for a proof, which a small or sparse model allows", fmt.Sprintf("report audit --exact %d", run.ID)})
	}
	if run.Verdict == engine.Likely && audited.Peers() == 0 {
		steps = append(steps, Step{"Make independent runs, for the audit to compare this one with", rerun(run, "--repeat 10")})
	}
	return steps
}
