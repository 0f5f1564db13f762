package runner

import (
	"context"
	"slices"

	"github.com/dustin/go-humanize"

	"fairenum/internal/engine"
	"fairenum/internal/engine/effort"
	"fairenum/internal/engine/spanning"
	"fairenum/internal/engine/verdict"
)

// alwaysSavedStates is the size up to which a level's hit counts are in every Changes.
const alwaysSavedStates = 4096

// Flush returns everything that has happened since the last Flush. The run keeps no hold on it.
func (r *Run) Flush() engine.Changes {
	e, outcome := r.enumeration, r.outcome()
	if known := e.Rule.Known(); outcome != nil || known <= alwaysSavedStates || e.Reads-e.HitsSavedAt >= 4*known {
		e.SaveHits()
	}
	r.flushFound()
	changes := e.Changes
	e.Changes = engine.Changes{}
	changes.Progress, changes.Outcome, changes.WithdrawFrom = r.progress(), outcome, r.withdrawFrom
	r.withdrawFrom = 0
	listed := len(changes.States)
	if r.addTotal(&changes); outcome != nil {
		verdict.Describe(e.Ledger, &changes, changes.States[listed:])
	}
	changes.Cursor = r.cursor()
	return changes
}

// addTotal says how many states are known to exist, and finds more of them for a truncated run.
func (r *Run) addTotal(changes *engine.Changes) {
	e, outcome := r.enumeration, changes.Outcome
	switch {
	case outcome == nil && !e.Level.SetReplaced:
		changes.Progress.Total = e.UnlistedTotal()
	case outcome != nil && outcome.Verdict == engine.Truncated && !outcome.TotalExact:
		more := spanning.NewSupplement(e.Ledger)
		if r.proof != nil && e.Rule.Level > 0 {
			more.Widen(e.Ledger, r.proof.Counted(context.Background(), e.Level.Energy)) // its work is bounded
		}
		more.AddTo(changes, e.Model)
		r.withdrawFrom, e.Level.SetReplaced = e.Level.FirstState+e.Rule.Known(), true
		fallthrough
	case outcome != nil:
		changes.Progress.Total = outcome.Total
	}
}

// flushFound records what the proof has found. Once that is the answer, or another engine's, it is void.
func (r *Run) flushFound() {
	changes, cleared := &r.enumeration.Changes, true
	if r.proof != nil && (r.final == nil || !r.final.TotalExact) {
		changes.Found, cleared = r.proof.TakeFound()
	}
	if cleared {
		changes.ClearFound, r.savedFound = r.savedFound > 0, 0
	}
	r.savedFound += len(changes.Found)
}

func (r *Run) outcome() *engine.Outcome {
	if !r.Done() {
		return nil
	}
	if r.final != nil {
		return r.withNotes(*r.final)
	}
	cause := engine.Notef("budget", "The budget of %g s of computing ran out before the rule could stop.", r.budget.MaxSeconds)
	if r.paused {
		cause = engine.Notef(engine.ClosestNote, "The model is infeasible, so its closest states got only a few seconds.")
	} else if r.readsSpent() {
		cause = engine.Notef("budget", "The budget of %s reads ran out before the rule could stop.", humanize.Comma(r.budget.MaxReads))
	}
	outcome := r.enumeration.Goal.CutShort(cause)
	outcome.Resumable = true
	return r.withNotes(*outcome)
}

// withNotes adds what the enumeration cannot know to an outcome.
func (r *Run) withNotes(outcome engine.Outcome) *engine.Outcome {
	e := r.enumeration
	outcome.RuleVerdict, outcome.Refuted = e.RuleVerdict, e.Refuted
	outcome.Evidence = slices.Concat(outcome.Evidence, verdict.EngineChanges(e.Ledger))
	if note := (engine.Note{Code: engine.ReductionNote, Text: r.setup.reduction.Summary}); note.Text != "" && !slices.Contains(outcome.Evidence, note) {
		outcome.Evidence = append(outcome.Evidence, note)
	}
	if text, found := r.setup.tuner.WeakPenalty(e.Set); found {
		if warning := engine.Notef("weak-penalty", "%s", text); !slices.Contains(outcome.Warnings, warning) { // an earlier engine's outcome has it
			outcome.Warnings = append(slices.Clip(outcome.Warnings), warning)
		}
	}
	if r.proof != nil {
		r.proof.addNotes(&outcome)
	}
	return &outcome
}

func (r *Run) progress() engine.Progress {
	e := r.enumeration
	progress := engine.Progress{
		Purpose: r.planner.purpose(e.Ledger), Level: e.Rule.Level, Count: e.Rule.Known(), Samples: e.Rule.Samples, Reads: e.Reads,
		Checkpoint: e.Rule.M, Deadline: e.Rule.Deadline, SamplerSeconds: r.seconds, SecondsLeft: -1,
	}
	if r.planner.Pilot.HasChosen() {
		progress.Sampler = r.planner.Pilot.Sampler
	}
	if e.Rule.Level > 0 {
		objective := e.Model.Objective(e.Level.Energy)
		progress.Objective = &objective
	}
	left, known := effort.WorkLeft(e.Ledger)
	left += float64(effort.CheckWorkLeft(e.Ledger, left))
	work := r.planner.Work
	if r.proof != nil {
		work += r.proof.Work
	}
	if r.proving() && r.proof.Work > 0 {
		progress.ProofShare = new(r.proof.Share())
		if proofLeft := r.proof.WorkLeft(); !r.sampling() || proofLeft < left {
			progress.Purpose, left, known = engine.Proof, proofLeft, true
		}
	}
	if r.Done() {
		progress.SecondsLeft = 0
	} else if known && work > 0 {
		progress.SecondsLeft = left * r.seconds / float64(work)
	}
	return progress
}
