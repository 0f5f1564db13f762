package runner

import (
	"math"
	"slices"

	"fairenum/internal/annealer/sampler"
	"fairenum/internal/engine"
	"fairenum/internal/engine/effort"
	"fairenum/internal/engine/ledger"
	"fairenum/internal/engine/schedule"
	"fairenum/internal/engine/tuning"
	"fairenum/internal/enum"
	"fairenum/internal/model"
)

const (
	// Batches start small, so that a short run wastes little, and double up to a size that is worth a row.
	firstBatchWork = 250 * effort.Microsecond
	batchDoublings = 6

	firstOutsideReads = 64
	outsideDoublings  = 4
	recordedReads     = 1 << 14

	// Until a run has cost so much, a round of tuning is never interrupted.
	tuningHeadStart = 2 * effort.Second
)

// planner chooses the next job. All of it is saved in the cursor.
type planner struct {
	Batch int64        `json:"batch"`        // the next
	Skip  int          `json:"skip"`         // its reads that were counted before a budget cut it
	Cut   engine.Job   `json:"cut,omitzero"` // that batch, which stays next although its first reads may have changed the plan
	Pilot tuning.Pilot `json:"pilot"`

	Sampled int   `json:"sampled"` // sampling batches so far
	Checked int   `json:"checked"` // cross-check batches so far
	Work    int64 `json:"work"`    // of the whole run

	Feasible bool `json:"feasible"` // some read has kept all that must hold

	// The work of each, since tuning has had its head start and has reached the level.
	SharedTuning   int64 `json:"shared_tuning,omitempty"`
	SharedSampling int64 `json:"shared_sampling,omitempty"`
}

func newPlanner(s *Setup) planner { return planner{Batch: 1, Pilot: tuning.NewPilot(s.tuner)} }

func (p *planner) purpose(e *ledger.Ledger) engine.Purpose {
	tuning := schedule.Party{Spent: p.SharedTuning, Outlook: schedule.Guessed} // a round is always near its end
	switch {
	case e.Rule.Status == enum.Checking:
		return engine.CrossCheck
	case p.Pilot.Running() && (!p.shares(e) || schedule.Turn(0, tuning, schedule.Party{Spent: p.SharedSampling}) == 0):
		return engine.Pilot
	}
	return engine.Sampling
}

// shares reports whether sampling goes on beside a round of tuning, which it does once its sampler can give samples.
func (p *planner) shares(e *ledger.Ledger) bool {
	return p.Pilot.Running() && p.Work > e.Settings.Scaled(tuningHeadStart) && e.Rule.Level > 0 && p.Pilot.Reached == e.Rule.Level
}

// job returns the job that comes after ahead others, if nothing changes the plan.
func (p *planner) job(s *Setup, e *ledger.Ledger, ahead int) (job engine.Job, ok bool) {
	if p.Skip > 0 {
		return p.Cut, ahead == 0
	}
	job = engine.Job{Batch: p.Batch + int64(ahead), Purpose: p.purpose(e), Sampler: p.Pilot.Sampler}
	job.Seed = sampler.DeriveSeed(s.Settings.Seed, job.Batch)
	switch {
	case job.Purpose == engine.Pilot:
		job.Sampler, job.Reads, ok = p.Pilot.Trial(ahead)
		return job, ok
	case job.Purpose == engine.CrossCheck:
		work := tuning.CheckJobWork(effort.CheckWork(s.Subject, e.Level.Work))
		job.Sampler = s.tuner.CheckSampler(p.Pilot.Sampler, p.Checked+ahead, work)
		job.Reads = s.tuner.ReadsFor(job.Sampler, work)
		return job, int64(ahead)*work < e.Level.CheckWork
	case s.Settings.BuiltIn():
		job.Reads = s.tuner.ReadsFor(p.Pilot.Sampler, firstBatchWork<<min(p.Sampled+ahead, batchDoublings))
	case s.Settings.External():
		job.Outside, job.Reads = engine.External, firstOutsideReads<<min(p.Sampled, outsideDoublings)
		return job, ahead == 0
	default:
		job.Outside, job.First = engine.Recorded, e.RecordedReads
		job.Reads = min(recordedReads, len(s.Recorded.Order)-int(job.First))
		return job, ahead == 0
	}
	return job, true
}

// finishJob moves on after a job whose reads the enumeration has taken.
func (p *planner) finishJob(s *Setup, e *ledger.Ledger, result *engine.Result, work int64) {
	if p.shares(e) && result.Job.Purpose == engine.Pilot {
		p.SharedTuning += work
	} else if p.shares(e) {
		p.SharedSampling += work
	}
	p.Feasible = p.Feasible || slices.ContainsFunc(result.Reads.Energies, func(energy model.Int) bool { return !e.Model.Infeasible(energy) })
	p.Batch, p.Skip, p.Cut, p.Work = p.Batch+1, 0, engine.Job{}, p.Work+work
	switch result.Job.Purpose {
	case engine.Pilot:
		p.Pilot.AfterTrial(s.tuner, tuningLevel(e), &result.Reads, work)
	case engine.CrossCheck:
		p.Checked++
	case engine.Sampling:
		p.Sampled++
		p.Pilot.AfterSampling(s.tuner, tuningLevel(e), work)
	}
}

// tuningLevel returns what the pilot needs to know of the current level.
func tuningLevel(e *ledger.Ledger) tuning.Level {
	best := e.Level.Energy
	level := tuning.Level{
		Number: e.Rule.Level, Best: best, Ceiling: e.Wanted.Ceiling, Top: e.Level.Excited.Top, Width: e.Level.Excited.Top.Sub(best),
		Sampling: e.Rule.Status == enum.Sampling, WorkLeft: math.Inf(1),
	}
	if e.Rule.Level == 0 && e.Asked.Target != nil {
		level.Ceiling = *e.Asked.Target
	}
	if !e.Asked.ByRank() {
		level.Width = e.Wanted.Ceiling.Sub(best)
	}
	if left, known := effort.WorkLeft(e); known {
		level.WorkLeft = left
	}
	return level
}
