package engine

import "github.com/dustin/go-humanize"

// alwaysSavedStates is the size up to which a level's hit counts are in every Changes.
const alwaysSavedStates = 4096

// Flush returns everything that has happened since the last Flush. The run keeps no hold on it.
func (r *Run) Flush() Changes {
	e, outcome := r.enumeration, r.outcome()
	if known := e.rule.Known(); outcome != nil || known <= alwaysSavedStates || e.Reads-e.HitsSavedAt >= 4*known {
		e.saveHits()
	}
	r.flushFound()
	changes := e.changes
	e.changes = Changes{}
	changes.Progress, changes.Outcome, changes.WithdrawFrom = r.progress(), outcome, r.withdrawFrom
	r.withdrawFrom = 0
	listed := len(changes.States)
	if r.addTotal(&changes); outcome != nil {
		e.describe(&changes, changes.States[listed:])
	}
	changes.Cursor = r.cursor()
	return changes
}

// addTotal says how many states are known to exist, and finds more of them for a truncated run.
func (r *Run) addTotal(changes *Changes) {
	e, outcome := r.enumeration, changes.Outcome
	switch {
	case outcome == nil && !e.Level.SetReplaced:
		changes.Progress.Total = e.unlistedTotal()
	case outcome != nil && outcome.Verdict == Truncated && !outcome.TotalExact:
		more := e.supplement()
		more.addTo(changes, e.setup.model)
		r.withdrawFrom, e.Level.SetReplaced = e.Level.FirstState+e.rule.Known(), true
		fallthrough
	case outcome != nil:
		changes.Progress.Total = outcome.Total
	}
}

// flushFound records what the proof has found. Once that is the answer, or another engine's, it is void.
func (r *Run) flushFound() {
	changes, cleared := &r.enumeration.changes, true
	if r.proof != nil && (r.final == nil || !r.final.TotalExact) {
		changes.Found, cleared = r.proof.TakeFound()
	}
	if cleared {
		changes.ClearFound, r.savedFound = r.savedFound > 0, 0
	}
	r.savedFound += len(changes.Found)
}

func (r *Run) outcome() *Outcome {
	if !r.Done() {
		return nil
	}
	if r.final != nil {
		return r.withProofNotes(*r.final)
	}
	cause := note("budget", "The budget of %g s of computing ran out before the rule could stop.", r.budget.MaxSeconds)
	if r.readsSpent() {
		cause = note("budget", "The budget of %s reads ran out before the rule could stop.", humanize.Comma(r.budget.MaxReads))
	}
	outcome := r.enumeration.cutShort(cause)
	outcome.Resumable = true
	return r.withProofNotes(*outcome)
}

func (r *Run) progress() Progress {
	e := r.enumeration
	progress := Progress{
		Purpose: r.planner.purpose(e), Level: e.rule.Level, Count: e.rule.Known(), Samples: e.rule.Samples, Reads: e.Reads,
		Checkpoint: e.rule.M, Deadline: e.rule.Deadline, SamplerSeconds: r.seconds, SecondsLeft: -1,
	}
	if r.planner.Pilot.HasChosen() {
		progress.Sampler = r.planner.Pilot.Sampler
	}
	if e.rule.Level > 0 {
		objective := e.setup.model.Objective(e.Level.Energy)
		progress.Objective = &objective
	}
	left, known := e.workLeft()
	left += float64(e.checkWorkLeft(left))
	work := r.planner.Work
	if r.proof != nil {
		work += r.proof.Work
	}
	if r.proving() && r.proof.Work > 0 {
		progress.ProofShare = new(r.proof.Share())
		if proofLeft := r.proof.WorkLeft(); !r.sampling() || proofLeft < left {
			progress.Purpose, left, known = Proof, proofLeft, true
		}
	}
	if r.Done() {
		progress.SecondsLeft = 0
	} else if known && work > 0 {
		progress.SecondsLeft = left * r.seconds / float64(work)
	}
	return progress
}
