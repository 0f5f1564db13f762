package runner

import (
	"fairenum/internal/engine"
	"fairenum/internal/engine/effort"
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

	// A search gets two thirds of the work while it is near, and a third once it needs farFactor times
	// that. So neither it nor sampling is held up more than threefold, however wrong its estimate.
	shareRatio = 2
	farFactor  = 30
)

// proofCursor is what a run saves of its proof, beside the states found.
type proofCursor struct {
	exact.Progress
	LeftOff      bool  `json:"left_off"`      // sampling has ended, and the proof was too far off
	WorkAtEnd    int64 `json:"work_at_end"`   // the proof's, when sampling ended
	SamplingWork int64 `json:"sampling_work"` // the run's, when the proof became complete
}

// runProof is the proof within a run.
type runProof struct {
	*exact.Proof
	leftOff      bool
	workAtEnd    int64
	samplingWork int64
	answer       *exact.Answer // once it is complete
}

func (p *runProof) cursor() *proofCursor {
	if p == nil {
		return nil
	}
	return &proofCursor{p.Progress, p.leftOff, p.workAtEnd, p.samplingWork}
}

func (p *runProof) complete() bool { return p != nil && p.Complete }

func (p *runProof) result() *exact.Answer {
	if p.answer == nil {
		p.answer = new(p.Answer())
	}
	return p.answer
}

func (r *Run) beginProof() {
	if r.proof == nil {
		r.proof = &runProof{Proof: exact.NewProof(r.setup.prover())}
	}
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
	return r.enumeration.Settings.Prove == engine.ProveOn && !r.proof.leftOff && (r.final != nil || !r.readsSpent())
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
	e := r.enumeration
	samplingWork, proofWork := r.planner.Work+e.Goal.ReviewWork(), r.proof.Work
	left := r.proof.WorkLeft()
	samplingLeft, _ := effort.WorkLeft(e.Ledger)
	var batches, tasks int
	for range ahead + 1 {
		task, taskWork, hasTask := r.proof.Task(tasks, r.bound())
		if !r.sampling() || hasTask && r.proofIsDue(samplingWork, proofWork, samplingLeft, left) {
			job, ok = engine.Job{Purpose: engine.Proof, Task: task}, hasTask
			tasks, proofWork = tasks+1, proofWork+taskWork
		} else if job, ok = r.readsJob(batches); ok {
			batches, samplingWork = batches+1, samplingWork+r.setup.work(job)
		} else { // the plan for sampling ends here, and the proof can fill the wait
			job, ok = engine.Job{Purpose: engine.Proof, Task: task}, hasTask && r.proof.Searching()
			tasks++
		}
		if !ok {
			break
		}
	}
	return job, ok
}

// proofIsDue decides whose turn it is. A method that knows its cost waits until it is near, and is
// then finished at once, so that no work goes into a proof that will be left off.
func (r *Run) proofIsDue(samplingWork, proofWork int64, samplingLeft, left float64) bool {
	near := max(r.nearWork(samplingWork+proofWork), samplingLeft)
	switch {
	case !r.proof.Searching() && !r.budget.UntilProved:
		return left <= near
	case left <= near:
		return proofWork <= shareRatio*samplingWork
	case left <= farFactor*near || r.budget.UntilProved:
		return proofWork <= samplingWork
	}
	return shareRatio*proofWork <= samplingWork
}

func (r *Run) nearWork(soFar int64) float64 {
	return max(float64(r.enumeration.Settings.Scaled(nearWork)), nearFactor*float64(soFar))
}

// worthFinishing reports whether a proof should go on although sampling has ended.
func (r *Run) worthFinishing() bool {
	e, p := r.enumeration, r.proof
	allowed := r.nearWork(r.planner.Work + p.workAtEnd)
	switch undecided := r.final.Infeasible && !p.Infeasible(); {
	case undecided || r.final.Verdict != engine.Likely && !e.Rule.Abundant():
		allowed = max(allowed, float64(e.Settings.Scaled(doubtWork)))
	case e.Rule.Abundant() && p.Searching() && !r.final.Infeasible:
		allowed = max(allowed, float64(e.Settings.Scaled(abundanceWork)))
	}
	since := float64(p.Work - p.workAtEnd)
	if p.Searching() && p.PassWork < e.Settings.Scaled(effort.RuleWork) { // too early for its estimate to mean much
		return since <= allowed
	}
	return p.WorkLeft() <= allowed && since+p.WorkLeft() <= overrunFactor*allowed
}

// ruleIsNear reports whether sampling should go on after a complete proof, because Algorithm 1 is about to stop.
func (r *Run) ruleIsNear() bool {
	e, answer := r.enumeration, r.proof.result()
	switch {
	case !r.sampling() || e.Over() || e.Level.Proposed || answer.Best == nil:
		return false
	case e.Rule.Samples == 0:
		return r.planner.Work <= effort.RuleWork
	}
	deadline, stops := e.Goal.Deadline(answer.Total)
	left := float64(deadline-e.Rule.Samples) * float64(e.Level.Work) / float64(e.Rule.Samples)
	return stops && e.Rule.Status == enum.Sampling && left <= effort.RuleWork && r.planner.Work-r.proof.samplingWork <= overrunFactor*effort.RuleWork
}
