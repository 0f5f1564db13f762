package engine

import (
	"math"

	"fairenum/internal/annealer"
	"fairenum/internal/engine/tuning"
	"fairenum/internal/enum"
	"fairenum/internal/model"
)

const (
	// Batches start small, so that a short run wastes little, and double up to a size that is worth a row.
	firstBatchWork = 250 * workMicrosecond
	batchDoublings = 6

	firstOutsideReads = 64
	outsideDoublings  = 4
	recordedReads     = 1 << 14
)

// planner chooses the next job. All of it is saved in the cursor.
type planner struct {
	Batch int64        `json:"batch"`        // the next
	Skip  int          `json:"skip"`         // its reads that were counted before a budget cut it
	Cut   Job          `json:"cut,omitzero"` // that batch, which stays next although its first reads may have changed the plan
	Pilot tuning.Pilot `json:"pilot"`

	Sampled int   `json:"sampled"` // sampling batches so far
	Checked int   `json:"checked"` // cross-check batches so far
	Work    int64 `json:"work"`    // of the whole run
}

func newPlanner(s *Setup) planner { return planner{Batch: 1, Pilot: tuning.NewPilot(s.tuner)} }

func (p *planner) purpose(e *enumeration) Purpose {
	switch {
	case p.Pilot.Running():
		return Pilot
	case e.rule.Status == enum.Checking:
		return CrossCheck
	}
	return Sampling
}

// job returns the job that comes after ahead others, if nothing changes the plan.
func (p *planner) job(e *enumeration, ahead int) (job Job, ok bool) {
	if p.Skip > 0 {
		return p.Cut, ahead == 0
	}
	s := e.setup
	job = Job{Batch: p.Batch + int64(ahead), Purpose: p.purpose(e), Sampler: p.Pilot.Sampler}
	job.Seed = annealer.DeriveSeed(s.settings.Seed, job.Batch)
	switch {
	case job.Purpose == Pilot:
		job.Sampler, job.Reads, ok = p.Pilot.Trial(ahead)
		return job, ok
	case job.Purpose == CrossCheck:
		work := tuning.CheckJobWork(s.checkWork(e.Level.Work))
		job.Sampler = s.tuner.CheckSampler(p.Pilot.Sampler, p.Checked+ahead, work)
		job.Reads = s.tuner.ReadsFor(job.Sampler, work)
		return job, int64(ahead)*work < e.Level.CheckWork
	case s.settings.builtIn():
		job.Reads = s.tuner.ReadsFor(p.Pilot.Sampler, firstBatchWork<<min(p.Sampled+ahead, batchDoublings))
	case s.settings.External():
		job.Outside, job.Reads = External, firstOutsideReads<<min(p.Sampled, outsideDoublings)
		return job, ahead == 0
	default:
		job.Outside, job.First = Recorded, e.RecordedReads
		job.Reads = min(recordedReads, len(s.recordedOrder)-int(job.First))
		return job, ahead == 0
	}
	return job, true
}

// finishJob moves on after a job whose reads the enumeration has taken.
func (p *planner) finishJob(e *enumeration, result *Result, work int64) {
	p.Batch, p.Skip, p.Cut, p.Work = p.Batch+1, 0, Job{}, p.Work+work
	switch result.Job.Purpose {
	case Pilot:
		p.Pilot.AfterTrial(e.setup.tuner, e.tuningLevel(), &result.Reads, work)
	case CrossCheck:
		p.Checked++
	case Sampling:
		p.Sampled++
		p.Pilot.AfterSampling(e.setup.tuner, e.tuningLevel(), work)
	}
}

// tuningLevel returns what the pilot needs to know of the current level.
func (e *enumeration) tuningLevel() tuning.Level {
	s, best := e.setup, e.Level.Energy
	level := tuning.Level{
		Number: e.rule.Level, Best: best, Ceiling: e.ceiling, Top: e.Level.Excited.Top, Width: e.Level.Excited.Top.Sub(best),
		Sampling: e.rule.Status == enum.Sampling, WorkLeft: math.Inf(1),
	}
	if e.rule.Level == 0 && s.target != nil {
		level.Ceiling = *s.target
	}
	if s.settings.Lowest <= 1 {
		level.Width = model.Lower(s.tolerance, e.highest.Sub(best))
	}
	if left, known := e.workLeft(); known {
		level.WorkLeft = left
	}
	return level
}

// workLeft estimates the sampling work until the rule can stop.
func (e *enumeration) workLeft() (work float64, known bool) {
	if e.rule.Samples == 0 {
		return 0, false
	}
	return float64(e.samplesLeft()) * float64(e.Level.Work) / float64(e.rule.Samples), true
}

// checkWorkLeft estimates the work of the cross-check that is running or still to come.
func (e *enumeration) checkWorkLeft(samplingLeft float64) int64 {
	if e.rule.Status == enum.Checking || e.setup.settings.Rule != enum.Guarded || e.rule.CheckedAt >= e.rule.Known() {
		return e.Level.CheckWork
	}
	return e.setup.checkWork(e.Level.Work + int64(min(samplingLeft, 1<<60)))
}
