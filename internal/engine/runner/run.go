// Package runner drives a run. A Run names the next job, any Setup computes it, and the Run folds
// the result. The planner chooses the jobs that draw reads, and a proof takes turns with them.
package runner

import (
	"context"
	"errors"
	"fmt"
	"time"

	"fairenum/internal/engine"
	"fairenum/internal/engine/enumeration"
	"fairenum/internal/engine/ledger"
	"fairenum/internal/model"
)

// Run is one run in memory. It is not safe for concurrent use.
type Run struct {
	setup        *Setup
	enumeration  *enumeration.Enumeration
	planner      planner
	budget       engine.Budget
	seconds      float64         // of computing
	final        *engine.Outcome // set once sampling has ended for good, although a proof may go on
	proof        *runProof       // nil until one is begun
	paused       bool            // it ends for now, and goes on once it is restored
	withdrawFrom int64           // the first state of a stored supplement, or 0
	savedFound   int             // groups of the proof's states that are stored
}

// New returns a run that has no reads yet.
func New(setup *Setup) *Run { return newRun(setup, ledger.New(setup.Subject), newPlanner(setup)) }

func newRun(setup *Setup, l *ledger.Ledger, p planner) *Run {
	r := &Run{setup: setup, planner: p}
	r.enumeration = enumeration.New(l, func() bool { return r.proof.complete() })
	return r
}

// SetBudget limits the run. A larger budget reopens a run that a smaller one ended.
func (r *Run) SetBudget(budget engine.Budget) {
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
func (r *Run) Done() bool { return !r.sampling() && !r.proving() || r.timeSpent() || r.paused }

func (r *Run) readsSpent() bool {
	return r.budget.MaxReads > 0 && r.enumeration.Reads >= r.budget.MaxReads
}
func (r *Run) timeSpent() bool { return r.budget.MaxSeconds > 0 && r.seconds >= r.budget.MaxSeconds }

// Job returns the next job when ahead is 0, and otherwise a guess at a later one. A guess can be
// computed early, and is good if it equals Job(0) when its turn comes.
func (r *Run) Job(ahead int) (engine.Job, bool) {
	switch {
	case r.Done():
		return engine.Job{}, false
	case r.proving() && (r.planner.Skip == 0 || !r.sampling()): // a batch that a budget has cut goes on first
		return r.sharedJob(ahead)
	}
	return r.readsJob(ahead)
}

func (r *Run) readsJob(ahead int) (engine.Job, bool) {
	job, ok := r.planner.job(r.setup, r.enumeration.Ledger, ahead)
	if room := r.budget.MaxReads - r.enumeration.Reads; r.budget.MaxReads > 0 {
		if job.External() {
			job.Reads = int(min(int64(job.Reads), room)) // outside reads are too dear to throw away
		}
		ok = ok && int64(ahead)*int64(job.Reads) < room
	}
	return job, ok
}

// Fold takes the result of Job(0). After an error the run is spoiled, and must be restored.
func (r *Run) Fold(ctx context.Context, result engine.Result) (err error) {
	if err := r.admissible(&result); err != nil {
		return fmt.Errorf("a job for the %s: %w", result.Job.Purpose, err)
	}
	if result.Job.Purpose == engine.Proof {
		err = r.foldProof(ctx, &result.Report)
	} else {
		err = r.foldReads(ctx, &result)
	}
	if err != nil {
		return err
	}
	if r.enumeration.Settings.Prove == engine.ProveOn || r.budget.UntilProved {
		r.beginProof()
	}
	if err = r.conclude(ctx); err == nil && r.proof != nil && !r.proof.Sought && r.planner.Skip == 0 { // in the order of a replay
		r.seekFeasible()
		err = r.conclude(ctx)
	}
	r.pauseIfInfeasible()
	return err
}

// conclude ends the sampling, the proof or both, if their time has come.
func (r *Run) conclude(ctx context.Context) (err error) {
	e, p := r.enumeration, r.proof
	if r.final == nil && r.planner.Skip == 0 && e.Over() && !e.Rule.ByProof {
		if r.final, err = e.Judge(ctx); err != nil || p == nil || r.final == nil {
			return err
		}
		e.NoteStop(r.final)
		if p.WorkAtEnd = p.Work; !p.Complete {
			err = r.recheckStop(ctx, p.Found())
		}
	}
	switch {
	case err != nil || p == nil:
	case p.Complete && !r.ruleIsNear():
		r.final, err = r.concludeProof(ctx)
	case p.Running() && r.final != nil && !p.LeftOff:
		p.LeftOff = !r.worthFinishing()
	}
	return err
}

func (r *Run) foldReads(ctx context.Context, result *engine.Result) error {
	e, reads := r.enumeration, &result.Reads
	end := reads.Len()
	if r.budget.MaxReads > 0 {
		end = int(min(int64(end), int64(r.planner.Skip)+r.budget.MaxReads-e.Reads))
	}
	list := enumeration.Reads{Energies: reads.Energies, EnergyPlaces: reads.EnergyPlaces, State: reads.State, Packed: reads.States}
	taken, err := e.Take(ctx, result.Job, list, r.planner.Skip, end)
	if err != nil {
		return err
	}
	if cut := taken < reads.Len() && (!e.Rule.Ended() || !e.Settings.BuiltIn()); cut {
		r.planner.Skip, r.planner.Cut = taken, result.Job
		return nil
	}
	work := r.setup.WorkOf(result.Job)
	if err := e.FinishJob(ctx, work); err != nil {
		return err
	}
	r.planner.finishJob(r.setup, e.Ledger, result, work)
	return nil
}

func (r *Run) admissible(result *engine.Result) error {
	reads := &result.Reads
	if job, ok := r.Job(0); !ok || job != result.Job {
		return errors.New("it is not the run's next job")
	}
	if reads.Len() != result.Job.Reads || len(reads.States) != reads.Len()*model.StateSize(r.enumeration.Model.Variables()) {
		return fmt.Errorf("it should hold %d reads, but holds %d in %d bytes", result.Job.Reads, reads.Len(), len(reads.States))
	}
	return nil
}
