package engine

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/dustin/go-humanize"

	"fairenum/internal/model"
)

// alwaysSavedStates is the size up to which a level's hit counts are in every Changes.
const alwaysSavedStates = 4096

// Run is one run in memory. It is not safe for concurrent use.
type Run struct {
	enumeration *enumeration
	planner     planner
	budget      Budget
	seconds     float64  // of computing
	final       *Outcome // set when no budget can reopen the run
}

// New returns a run that has no reads yet.
func New(setup *Setup) *Run {
	return &Run{enumeration: newEnumeration(setup), planner: newPlanner(setup)}
}

// SetBudget limits the run. A larger budget reopens a run that a smaller one ended.
func (r *Run) SetBudget(budget Budget) { r.budget = budget }

// Spend counts computing time against the budget, whether or not its results were folded.
func (r *Run) Spend(spent time.Duration) { r.seconds += spent.Seconds() }

// Seconds returns the computing time so far.
func (r *Run) Seconds() float64 { return r.seconds }

// Done reports whether the run has ended.
func (r *Run) Done() bool { return r.final != nil || r.readsSpent() || r.timeSpent() }

func (r *Run) readsSpent() bool {
	return r.budget.MaxReads > 0 && r.enumeration.Reads >= r.budget.MaxReads
}
func (r *Run) timeSpent() bool { return r.budget.MaxSeconds > 0 && r.seconds >= r.budget.MaxSeconds }

// Job returns the next batch when ahead is 0, and otherwise a guess at a later one. A guess can be
// computed early, and is good if it equals Job(0) when its turn comes.
func (r *Run) Job(ahead int) (Job, bool) {
	if r.Done() {
		return Job{}, false
	}
	job, ok := r.planner.job(r.enumeration, ahead)
	if room := r.budget.MaxReads - r.enumeration.Reads; r.budget.MaxReads > 0 {
		if job.External() {
			job.Reads = int(min(int64(job.Reads), room)) // outside reads are too dear to throw away
		}
		ok = ok && int64(ahead)*int64(job.Reads) < room
	}
	return job, ok
}

// Fold counts the reads of Job(0). After an error the run is spoiled, and must be restored.
func (r *Run) Fold(ctx context.Context, result Result) error {
	if err := r.admissible(&result); err != nil {
		return fmt.Errorf("batch %d: %w", result.Job.Batch, err)
	}
	e, reads := r.enumeration, &result.Reads
	end := reads.Len()
	if r.budget.MaxReads > 0 {
		end = int(min(int64(end), int64(r.planner.Skip)+r.budget.MaxReads-e.Reads))
	}
	taken, err := e.take(ctx, result.Job, readList{reads.Energies, reads.EnergyPlaces, reads.State, reads.States}, r.planner.Skip, end)
	if err != nil {
		return err
	}
	if cut := taken < reads.Len() && (!e.rule.Ended() || !e.setup.settings.builtIn()); cut {
		r.planner.Skip, r.planner.Cut = taken, result.Job
		return nil
	}
	work := e.setup.work(result.Job)
	if err := e.finishJob(ctx, work); err != nil {
		return err
	}
	r.planner.finishJob(e, &result, work)
	if e.over() {
		r.final, err = e.conclude(ctx)
	}
	return err
}

func (r *Run) admissible(result *Result) error {
	reads := &result.Reads
	if job, ok := r.Job(0); !ok || job != result.Job {
		return errors.New("it is not the run's next batch")
	}
	if reads.Len() != result.Job.Reads || len(reads.States) != reads.Len()*model.StateSize(r.enumeration.setup.model.Variables()) {
		return fmt.Errorf("it should hold %d reads, but holds %d in %d bytes", result.Job.Reads, reads.Len(), len(reads.States))
	}
	return nil
}

// Flush returns everything that has happened since the last Flush. The run keeps no hold on it.
func (r *Run) Flush() Changes {
	e, outcome := r.enumeration, r.outcome()
	if known := e.rule.Known(); outcome != nil || known <= alwaysSavedStates || e.Reads-e.HitsSavedAt >= 4*known {
		e.saveHits()
	}
	changes := e.changes
	e.changes = Changes{}
	changes.Progress, changes.Outcome, changes.Cursor = r.progress(), outcome, r.cursor()
	return changes
}

func (r *Run) outcome() *Outcome {
	if r.final != nil || !r.Done() {
		return r.final
	}
	cause := note("budget", "The budget of %g s of computing ran out before the rule could stop.", r.budget.MaxSeconds)
	if r.readsSpent() {
		cause = note("budget", "The budget of %s reads ran out before the rule could stop.", humanize.Comma(r.budget.MaxReads))
	}
	outcome := r.enumeration.cutShort(cause)
	outcome.Resumable = true
	return outcome
}

func (r *Run) progress() Progress {
	e := r.enumeration
	progress := Progress{
		Purpose: r.planner.purpose(e), Level: e.rule.Level, Count: e.rule.Known(), Samples: e.rule.Samples, Reads: e.Reads,
		Checkpoint: e.rule.M, Deadline: e.rule.Deadline, SamplerSeconds: r.seconds, SecondsLeft: -1,
	}
	if r.planner.Pilot.Rounds > 0 || !r.planner.Pilot.running() {
		progress.Sampler = r.planner.Sampler
	}
	if e.rule.Level > 0 {
		objective := e.setup.model.Objective(e.Level.Energy)
		progress.Objective = &objective
	}
	if left, known := e.workLeft(); r.Done() {
		progress.SecondsLeft = 0
	} else if known && r.planner.Work > 0 {
		progress.SecondsLeft = (left + float64(e.checkWorkLeft(left))) * r.seconds / float64(r.planner.Work)
	}
	return progress
}
