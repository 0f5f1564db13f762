package runner

import (
	"fairenum/internal/engine"
	"fairenum/internal/engine/effort"
	"fairenum/internal/engine/schedule"
	"fairenum/internal/enum"
	"fairenum/internal/exact"
	"fairenum/internal/model"
)

// This file shares a run's work between sampling and a proof.

const (
	// A proof is near if it needs no more than nearWork, or than nearFactor times the work so far.
	// Where sampling ends in doubt or without a solution, only a proof can give an answer, and may need
	// doubtWork. Where it ends among too many states, a search may need abundanceWork to look for better ones.
	nearWork      = 4 * effort.Second
	nearFactor    = 2
	abundanceWork = 30 * effort.Second
	doubtWork     = 300 * effort.Second

	// A proof that looked near is left off once it has taken this many times what it was allowed.
	overrunFactor = 2

	// Once a model is proved infeasible, a run pauses after so much more work on its closest states.
	closestWork = 3 * effort.Second
)

// proofCursor is what a run saves of its proof, beside the states found.
type proofCursor struct {
	exact.Progress
	proofPlan
}

// proofPlan is what a run has decided about its proof.
type proofPlan struct {
	LeftOff      bool  `json:"left_off"`         // sampling has ended, and the proof was too far off
	WorkAtEnd    int64 `json:"work_at_end"`      // the proof's, when sampling ended
	SamplingWork int64 `json:"sampling_work"`    // the run's, when the proof became complete
	Sought       bool  `json:"sought,omitempty"` // a feasible state

	InfeasibleAt int64 `json:"infeasible_at,omitempty"` // the run's work when it was proved that there is none
	Paused       bool  `json:"paused,omitempty"`
}

// runProof is the proof within a run.
type runProof struct {
	*exact.Proof
	proofPlan
}

func (p *runProof) cursor() *proofCursor {
	if p == nil {
		return nil
	}
	return &proofCursor{p.Progress, p.proofPlan}
}

func (p *runProof) complete() bool { return p != nil && p.Complete }

func (r *Run) beginProof() {
	if r.proof == nil {
		r.proof = &runProof{Proof: exact.NewProof(r.setup.prover())}
	}
}

// seekFeasible makes one short search for a state that keeps the model's rules, if the first reads have none.
func (r *Run) seekFeasible() {
	e, p := r.enumeration, r.proof
	if p.Sought = true; e.Rule.Level > 0 && !e.Model.Infeasible(e.Level.Energy) {
		return
	}
	found := r.setup.reduction.Feasibility()
	if found.Impossible {
		p.NoteInfeasible()
	}
	r.improve(found.State)
}

// sampling reports whether the run still wants reads.
func (r *Run) sampling() bool { return r.final == nil && !r.readsSpent() }

// proving reports whether the run still wants its proof to go on.
func (r *Run) proving() bool {
	switch {
	case r.proof == nil || !r.proof.Running():
		return false
	case r.budget.UntilProved:
		return true
	}
	return r.enumeration.Settings.Prove == engine.ProveOn && !r.proof.LeftOff && (r.final != nil || !r.readsSpent())
}

// bound returns the lowest energy of the objective above which the window ends, or nil while that is unknown.
func (r *Run) bound() *model.Int {
	if r.enumeration.Rule.Level == 0 {
		return nil
	}
	return r.enumeration.Wanted.Last()
}

// sharedJob returns the job that comes after ahead others while a proof is at work. Sampling and the
// proof each keep their own order, so a wrong guess at how they alternate wastes nothing.
func (r *Run) sharedJob(ahead int) (job engine.Job, ok bool) {
	reads, proof := r.parties()
	samplingLeft, _ := effort.WorkLeft(r.enumeration.Ledger)
	var batches, tasks int
	for range ahead + 1 {
		var task exact.Task
		var hasTask bool
		task, proof.Next, hasTask = r.proof.Task(tasks, r.bound())
		if job, ok = r.readsJob(batches); ok {
			reads.Next = r.setup.WorkOf(job)
		}
		proofsTurn := !r.sampling() || hasTask && schedule.Turn(max(r.nearWork(reads.Spent+proof.Spent), samplingLeft), proof, reads) == 0
		if ok && !proofsTurn {
			batches, reads.Spent = batches+1, reads.Spent+reads.Next
			continue
		}
		// Where the plan for sampling ends, a search can fill the wait.
		if job, ok = (engine.Job{Purpose: engine.Proof, Task: task}), hasTask && (proofsTurn || r.proof.Searching()); !ok {
			break
		}
		tasks, proof.Spent = tasks+1, proof.Spent+proof.Next
	}
	return job, ok
}

// parties returns the reads and the proof as the scheduler sees them.
func (r *Run) parties() (reads, proof schedule.Party) {
	reads = schedule.Party{Spent: r.planner.Work + r.enumeration.Goal.ReviewWork()}
	if !r.planner.Feasible && !r.proof.Infeasible() {
		reads.Outlook = schedule.Stalled
	}
	proof = schedule.Party{Spent: r.proof.Work, Outlook: schedule.Guessed, Left: r.proof.WorkLeft()}
	if r.budget.UntilProved {
		proof.Outlook = schedule.Unknown
	} else if !r.proof.Searching() && reads.Outlook != schedule.Stalled {
		proof.Outlook = schedule.Known
	}
	return reads, proof
}

// pauseIfInfeasible keeps the closest states of an infeasible model from taking the whole budget. A run pauses only once.
func (r *Run) pauseIfInfeasible() {
	p := r.proof
	if p == nil || !p.Infeasible() || p.Paused || r.budget.UntilProved {
		return
	}
	work := r.planner.Work + p.Work
	if p.InfeasibleAt == 0 {
		p.InfeasibleAt = work
	}
	p.Paused = work-p.InfeasibleAt > r.enumeration.Settings.Scaled(closestWork) && r.planner.Skip == 0 && !r.Done()
	r.paused = p.Paused
}

func (r *Run) nearWork(soFar int64) float64 {
	return max(float64(r.enumeration.Settings.Scaled(nearWork)), nearFactor*float64(soFar))
}

// worthFinishing reports whether a proof should go on although sampling has ended.
func (r *Run) worthFinishing() bool {
	e, p := r.enumeration, r.proof
	allowed := r.nearWork(r.planner.Work + p.WorkAtEnd)
	switch undecided := r.final.Infeasible && !p.Infeasible(); {
	case undecided || r.final.Verdict != engine.Likely && !e.Rule.Abundant():
		allowed = max(allowed, float64(e.Settings.Scaled(doubtWork)))
	case e.Rule.Abundant() && p.Searching() && !r.final.Infeasible:
		allowed = max(allowed, float64(e.Settings.Scaled(abundanceWork)))
	}
	since := float64(p.Work - p.WorkAtEnd)
	if p.Searching() && p.PassWork < e.Settings.Scaled(effort.RuleWork) { // too early for its estimate to mean much
		return since <= allowed
	}
	return p.WorkLeft() <= allowed && since+p.WorkLeft() <= overrunFactor*allowed
}

func (r *Run) nextReadsWork() int64 {
	if job, ok := r.readsJob(0); ok {
		return r.setup.WorkOf(job)
	}
	return 0
}

// ruleIsNear reports whether sampling should go on after a complete proof, because Algorithm 1 is about to stop.
func (r *Run) ruleIsNear() bool {
	e, answer := r.enumeration, r.proof.Answer()
	switch {
	case !r.sampling() || e.Over() || e.Level.Proposed || answer.Best == nil || r.nextReadsWork() > effort.RuleWork:
		return false
	case e.Rule.Samples == 0:
		return r.planner.Work <= effort.RuleWork
	}
	deadline, stops := e.Goal.Deadline(answer.Total)
	left := float64(deadline-e.Rule.Samples) * float64(e.Level.Work) / float64(e.Rule.Samples)
	return stops && e.Rule.Status == enum.Sampling && left <= effort.RuleWork && r.planner.Work-r.proof.SamplingWork <= overrunFactor*effort.RuleWork
}
