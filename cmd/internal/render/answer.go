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
	if maximize || kind == model.Constrained {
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

	// Only a proof, or a rule that has stopped, earns the words "ground" and "maximum".
	settled := run.Status == store.Finished && (run.Verdict != engine.Truncated || run.TotalExact)
	at := fmt.Sprintf("%s %s", ObjectiveName(run.Kind, run.Maximize), run.Objective)
	known := func(noun string) string { return when(isBound(run), "At least ") + BigPlural(run.Known(), noun) }
	var text string
	switch {
	case tolerance != nil && tolerance.Sign() > 0:
		text = fmt.Sprintf("%s within %s of %s", known("state"), tolerance, at)
	case run.Settings.Lowest > 1:
		text = known("state") + " " + lowestText(run)
	case run.Kind == model.CNF:
		return known("satisfying assignment") + when(!settled, " found so far") + "." + projectionText(run) + listedText(run)
	case run.Kind == model.Constrained:
		text = known(when(settled, "optimal ")+"state") + " with " + at
	case run.Kind == model.WCNF:
		text = known(when(settled, "optimal ")+"assignment") + " with " + at
	case run.Kind == model.Clique:
		text = fmt.Sprintf("%s of weight %s", known(when(settled, "maximum ")+"clique"), run.Objective)
	case run.Kind == model.Independent:
		text = fmt.Sprintf("%s of weight %s", known(when(settled, "maximum ")+"independent set"), run.Objective)
	case run.Maximize:
		text = known("state") + " at " + when(settled, "the maximum ") + at
	default:
		text = known(when(settled, "ground ")+"state") + " at " + at
	}
	return text + when(!settled, ", the best found so far") + "." + projectionText(run) + listedText(run) +
		when(run.Kind == model.MaxCut, " A cut counts as two states, one for each side.")
}

// isBound reports whether the number of states in a run's answer is only a lower bound, by design.
func isBound(run store.RunSummary) bool {
	return !run.TotalExact && (run.HasSet() || run.Settings.Counting())
}

// listedText says how much of its total a list holds.
func listedText(run store.RunSummary) string {
	return when(run.HasSet() && !run.Settings.Counting(), fmt.Sprintf(" The list holds %s of them.", Count(run.Count)))
}

// Total writes the states that a run knows, with a mark if they are more than it lists but may not be all.
func Total(run *store.RunLine) string {
	return when(run.HasSet() && !run.TotalExact, "≥ ") + engine.BigCount(run.Known())
}

func infeasibleAnswer(run store.RunSummary) string {
	if run.Kind.OfVertices() {
		return fmt.Sprintf("No answer yet: of the %s that the run has listed, some hold two vertices that cannot go together.", Plural(run.Count, "state"))
	}
	none, finding := "none found yet", "No feasible state found yet."
	if run.Outcome.Unsatisfiable || run.Verdict == engine.Proved {
		none, finding = "none, by proof", "The model is infeasible. States that keep every constraint: none, by proof."
	}
	closest := func(noun string) string {
		return "The closest" + when(run.Verdict != engine.Proved, " found") + ": " + when(isBound(run), "at least ") + BigPlural(run.Known(), noun)
	}
	if run.Kind != model.CNF && (run.Kind != model.WCNF || len(run.Outcome.Broken) > 0) {
		return fmt.Sprintf("%s %s.%s", finding, closest("state"), brokenText(run))
	} else if run.Kind != model.CNF {
		return fmt.Sprintf("Assignments that satisfy every hard clause: %s. %s.", none, closest("assignment"))
	}
	return fmt.Sprintf("Satisfying assignments: %s. %s, with %s violated %s.", none, closest("assignment"), run.Objective, "clause"+when(run.Objective.String() != "1", "s"))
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
	best := "this is the optimum"
	if run.Infeasible {
		best = "these states are the closest"
	}
	switch counting := run.Settings.Counting(); {
	case counting && run.Verdict == engine.Proved:
		return "An exact method showed that " + best + ", and that the total is exact."
	case counting && run.Verdict == engine.Likely:
		return fmt.Sprintf("These states exist. The %s rule stopped at ε = %g with the total short by at most %s, and no check speaks against its assumptions.",
			run.Settings.Rule, run.Settings.Epsilon, percent(run.Settings.Within))
	case counting && run.Verdict == engine.Suspect:
		return fmt.Sprintf("The rule stopped, but there is evidence that the total may be short by more than %s.", percent(run.Settings.Within))
	case run.Verdict == engine.Proved:
		return "An exact method showed that " + best + ", and that no state is missing."
	case run.Verdict == engine.Likely:
		return fmt.Sprintf("The %s rule stopped at ε = %g, and no check speaks against its assumptions.", run.Settings.Rule, run.Settings.Epsilon)
	case run.Verdict == engine.Suspect:
		return "The rule stopped, but there is evidence of bias or of missing states."
	}
	if run.TotalExact && run.HasSet() {
		return "An exact method showed that " + best + " and proved the total, but the states are too many to list."
	} else if run.TotalExact {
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

// Standing returns the verdict of a run, or its status while it has none.
func Standing(run *store.RunLine) string {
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
