package render

import (
	"fmt"

	"fairenum/internal/engine"
	"fairenum/internal/model"
	"fairenum/internal/store"
)

// ObjectiveName returns what the objective of a kind of model is called.
func ObjectiveName(kind model.Kind, maximize bool) string {
	switch kind {
	case model.MaxCut:
		return "cut weight"
	case model.Clique:
		return "clique weight"
	case model.Independent:
		return "set weight"
	case model.CNF:
		return "violated clauses"
	case model.WCNF:
		return "violated weight"
	}
	if maximize {
		return "value"
	}
	return "energy"
}

// Answer says what a run found, in the terms of the user's problem.
func Answer(run store.RunSummary) string {
	tolerance, target := run.Settings.Tolerance, run.Settings.Target
	switch {
	case run.Objective == nil && run.TotalExact:
		return fmt.Sprintf("No state reaches the target %s.", target)
	case run.Objective == nil && target != nil && run.Reads > 0:
		return fmt.Sprintf("None found: no read of %s reached the target %s.", Count(run.Reads), target)
	case run.Objective == nil:
		return "No state has been found so far."
	case run.Infeasible:
		return infeasibleAnswer(run)
	}

	// Only a rule that has stopped earns the words "ground" and "maximum".
	settled := run.Status == store.Finished && run.Verdict != engine.Truncated
	at := fmt.Sprintf("%s %s", ObjectiveName(run.Kind, run.Maximize), run.Objective)
	var text string
	switch {
	case tolerance != nil && tolerance.Sign() > 0:
		text = fmt.Sprintf("%s within %s of %s", Plural(run.Count, "state"), tolerance, at)
	case run.Kind == model.CNF:
		return Plural(run.Count, "satisfying assignment") + when(!settled, " found so far") + "."
	case run.Kind == model.WCNF:
		text = Plural(run.Count, when(settled, "optimal ")+"assignment") + " with " + at
	case run.Kind == model.Clique:
		text = fmt.Sprintf("%s of weight %s", Plural(run.Count, when(settled, "maximum ")+"clique"), run.Objective)
	case run.Kind == model.Independent:
		text = fmt.Sprintf("%s of weight %s", Plural(run.Count, when(settled, "maximum ")+"independent set"), run.Objective)
	case run.Maximize:
		text = Plural(run.Count, "state") + " at " + when(settled, "the maximum ") + at
	default:
		text = Plural(run.Count, when(settled, "ground ")+"state") + " at " + at
	}
	return text + when(!settled, ", the best found so far") + "." +
		when(run.Kind == model.MaxCut, " A cut counts as two states, one for each side.")
}

func infeasibleAnswer(run store.RunSummary) string {
	none := "none found"
	if run.Outcome.Unsatisfiable || run.Verdict == engine.Proved {
		none = "none, by proof"
	}
	closest := "The closest" + when(run.Verdict != engine.Proved, " found") + ": " + Plural(run.Count, "assignment")
	if run.Kind != model.CNF {
		return fmt.Sprintf("Assignments that satisfy every hard clause: %s. %s.", none, closest)
	}
	return fmt.Sprintf("Satisfying assignments: %s. %s, with %s violated %s.", none, closest, run.Objective, "clause"+when(run.Objective.String() != "1", "s"))
}

// Trust says how far the answer of a run can be relied on.
func Trust(run store.RunSummary) string {
	switch run.Status {
	case store.Failed:
		return "The run failed: " + run.Error
	case store.Cancelled:
		return "The run was cancelled before the rule could stop."
	case store.Queued, store.Running:
		return "The run is still " + string(run.Status) + ", so there may be more states, or better ones."
	}
	switch run.Verdict {
	case engine.Proved:
		return "An exact method showed that this is the optimum, and that no state is missing."
	case engine.Likely:
		return fmt.Sprintf("The %s rule stopped at ε = %g, and no check speaks against its assumptions.", run.Settings.Rule, run.Settings.Epsilon)
	case engine.Suspect:
		return "The rule stopped, but there is evidence of bias or of missing states."
	}
	if run.TotalExact {
		return "An exact method settled the question, but there is no complete list."
	}
	return "The run ended before the rule could stop, so there may be more states, or better ones."
}

// Doubts returns why the answer of a run is not to be relied on. A proof settles them, either way.
func Doubts(run store.RunSummary) []engine.Note {
	doubts := []engine.Note{}
	if run.Proof != nil && run.Proof.Confirmed {
		return doubts
	}
	if run.Proof != nil {
		doubts = append(doubts, run.Proof.Note)
	}
	return append(doubts, run.Outcome.Doubts...)
}

// standing returns the verdict of a run, or its status while it has none.
func standing(run *store.RunLine) string {
	switch {
	case run.Stalled:
		return "stalled"
	case run.Verdict != "":
		return string(run.Verdict)
	}
	return string(run.Status)
}

func standingStyle(word string) Style {
	switch word {
	case string(engine.Proved), string(engine.Likely):
		return green
	case string(engine.Suspect), string(engine.Truncated), string(store.Cancelled), "stalled":
		return yellow
	case string(store.Failed):
		return red
	}
	return plain
}
