package engine

import (
	"context"
	"errors"
	"fmt"
	"time"

	"fairenum/internal/model"
)

// Run is one run in memory. It is not safe for concurrent use.
type Run struct {
	enumeration  *enumeration
	planner      planner
	budget       Budget
	seconds      float64   // of computing
	final        *Outcome  // set once sampling has ended for good, although a proof may go on
	proof        *runProof // nil until one is begun
	withdrawFrom int64     // the first state of a stored supplement, or 0
	savedFound   int       // groups of the proof's states that are stored
}

// New returns a run that has no reads yet.
func New(setup *Setup) *Run { return newRun(newEnumeration(setup), newPlanner(setup)) }

func newRun(e *enumeration, p planner) *Run {
	r := &Run{enumeration: e, planner: p}
	e.proved = func() bool { return r.proof.complete() }
	return r
}

// SetBudget limits the run. A larger budget reopens a run that a smaller one ended.
func (r *Run) SetBudget(budget Budget) {
	if r.budget = budget; budget.UntilProved && r.enumeration.Reads > 0 && (r.final == nil || !r.final.TotalExact) {
		r.beginProof()
	}
}

// Spend counts computing time against the budget, whether or not its results were folded.
func (r *Run) Spend(spent time.Duration) { r.seconds += spent.Seconds() }

// SpendRest counts what is left of the budget of time as spent, which ends the run.
func (r *Run) SpendRest() { r.seconds = max(r.seconds, r.budget.MaxSeconds) }

// Seconds returns the computing time so far.
func (r *Run) Seconds() float64 { return r.seconds }

// Done reports whether the run has ended.
func (r *Run) Done() bool { return !r.sampling() && !r.proving() || r.timeSpent() }

func (r *Run) readsSpent() bool {
	return r.budget.MaxReads > 0 && r.enumeration.Reads >= r.budget.MaxReads
}
func (r *Run) timeSpent() bool { return r.budget.MaxSeconds > 0 && r.seconds >= r.budget.MaxSeconds }

// Job returns the next job when ahead is 0, and otherwise a guess at a later one. A guess can be
// computed early, and is good if it equals Job(0) when its turn comes.
func (r *Run) Job(ahead int) (Job, bool) {
	switch {
	case r.Done():
		return Job{}, false
	case r.proving():
		return r.sharedJob(ahead)
	}
	return r.readsJob(ahead)
}

func (r *Run) readsJob(ahead int) (Job, bool) {
	job, ok := r.planner.job(r.enumeration, ahead)
	if room := r.budget.MaxReads - r.enumeration.Reads; r.budget.MaxReads > 0 {
		if job.External() {
			job.Reads = int(min(int64(job.Reads), room)) // outside reads are too dear to throw away
		}
		ok = ok && int64(ahead)*int64(job.Reads) < room
	}
	return job, ok
}

// Fold takes the result of Job(0). After an error the run is spoiled, and must be restored.
func (r *Run) Fold(ctx context.Context, result Result) (err error) {
	if err := r.admissible(&result); err != nil {
		return fmt.Errorf("a job for the %s: %w", result.Job.Purpose, err)
	}
	if result.Job.Purpose == Proof {
		err = r.foldProof(ctx, &result.Report)
	} else {
		err = r.foldReads(ctx, &result)
	}
	if err != nil {
		return err
	}
	if r.enumeration.setup.settings.Prove == ProveOn || r.budget.UntilProved {
		r.beginProof()
	}
	return r.conclude(ctx)
}

// conclude ends the sampling, the proof or both, if their time has come.
func (r *Run) conclude(ctx context.Context) (err error) {
	e, p := r.enumeration, r.proof
	if r.final == nil && r.planner.Skip == 0 && e.over() && !e.rule.ByProof {
		if r.final, err = e.judge(ctx); err != nil || p == nil || r.final == nil {
			return err
		}
		e.noteStop(r.final)
		if p.workAtEnd = p.Work; !p.Complete {
			err = r.object(ctx, p.Found())
		}
	}
	switch {
	case err != nil || p == nil:
	case p.Complete && !r.ruleIsNear():
		r.final, err = e.concludeProof(ctx, p.result())
	case p.Running() && r.final != nil && !p.leftOff:
		p.leftOff = !r.worthFinishing()
	}
	return err
}

func (r *Run) foldReads(ctx context.Context, result *Result) error {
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
	r.planner.finishJob(e, result, work)
	return nil
}

func (r *Run) admissible(result *Result) error {
	reads := &result.Reads
	if job, ok := r.Job(0); !ok || job != result.Job {
		return errors.New("it is not the run's next job")
	}
	if reads.Len() != result.Job.Reads || len(reads.States) != reads.Len()*model.StateSize(r.enumeration.setup.model.Variables()) {
		return fmt.Errorf("it should hold %d reads, but holds %d in %d bytes", result.Job.Reads, reads.Len(), len(reads.States))
	}
	return nil
}
