package engine

import (
	"fairenum/internal/annealer"
	"fairenum/internal/enum"
)

const (
	// Batches start small, so that a short run wastes little, and double up to a size that is worth a row.
	firstBatchWork = 250 * workMicrosecond
	batchDoublings = 6
	maxBatchReads  = 1 << 17
	maxBatchBytes  = 16 << 20

	firstOutsideReads = 64
	outsideDoublings  = 4
	recordedReads     = 1 << 14

	// The pilot gets another round, retuneGrowth times as thorough, once sampling has cost retuneAfter times the last.
	retuneAfter  = 12
	retuneGrowth = 3
	eagerRounds  = 3 // follow one another at once while they keep improving

	// The sampling that is left must cost so many times the round, and more if that is dear and the sampler hits often already.
	retunePayback, dearRetunePayback = 3, 8
	dearRoundWork                    = 100 * workMillisecond
)

// planner chooses the next job. All of it is saved in the cursor.
type planner struct {
	Batch   int64         `json:"batch"`        // the next
	Skip    int           `json:"skip"`         // its reads that were counted before a budget cut it
	Cut     Job           `json:"cut,omitzero"` // that batch, which stays next although its first reads may have changed the plan
	Sampler annealer.Spec `json:"sampler"`
	Pilot   pilot         `json:"pilot"`

	Sampled    int   `json:"sampled"`     // sampling batches so far
	Checked    int   `json:"checked"`     // cross-check batches so far
	SinceTuned int64 `json:"since_tuned"` // sampling work
	Work       int64 `json:"work"`        // of the whole run
}

func newPlanner(s *Setup) planner {
	p := planner{Batch: 1, Sampler: s.firstSampler()}
	if s.tunable() {
		p.Pilot.begin(s, p.Sampler)
	}
	return p
}

func (s *Setup) tunable() bool { return s.settings.builtIn() && (s.tunesBeta() || s.tunesSweeps()) }

func (p *planner) purpose(e *enumeration) Purpose {
	switch {
	case p.Pilot.running():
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
	job = Job{Batch: p.Batch + int64(ahead), Purpose: p.purpose(e), Sampler: p.Sampler}
	job.Seed = annealer.DeriveSeed(s.settings.Seed, job.Batch)
	switch {
	case job.Purpose == Pilot:
		if p.Pilot.Next+ahead >= len(p.Pilot.Trials) {
			return job, false
		}
		t := p.Pilot.Trials[p.Pilot.Next+ahead]
		job.Sampler, job.Reads = t.Sampler, t.Reads
	case job.Purpose == CrossCheck:
		work := s.checkJobWork(e.Level.Work)
		job.Sampler = s.checkSampler(p.Sampler, p.Checked+ahead, work)
		job.Reads = s.readsFor(job.Sampler, work)
		return job, int64(ahead)*work < e.Level.CheckWork
	case s.settings.builtIn():
		job.Reads = s.readsFor(p.Sampler, firstBatchWork<<min(p.Sampled+ahead, batchDoublings))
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
		if p.Pilot.record(e.setup, e.pilotReads(&result.Reads), work); !p.Pilot.running() {
			p.endRound(e)
		}
	case CrossCheck:
		p.Checked++
	case Sampling:
		p.Sampled++
		if p.SinceTuned += work; p.worthRetuning(e) {
			p.Pilot.TrialWork *= retuneGrowth
			p.beginRound(e)
		}
	}
}

func (p *planner) endRound(e *enumeration) {
	ceiling := e.pilotCeiling()
	round := p.Pilot.Rounds
	hits := p.Pilot.hits(ceiling)
	best, onLevel := p.Pilot.judge(ceiling)
	improved := best.Sampler != p.Sampler
	p.Sampler, p.SinceTuned = best.Sampler, 0
	switch {
	case round == probeRound && onLevel && !e.setup.excited && 2*best.Hits >= probeReads: // tuning can wait until the run proves long
		p.Pilot.RoundWork = mostWindows * p.Pilot.TrialWork
		return
	case round == windowRound && !onLevel && e.setup.tunesMethod():
		if start, ok := e.setup.problem.MergeStart(p.Sampler); ok {
			start.MergeSpec = start.Seeded(e.setup.settings.Seed)
			p.Sampler = start
		}
	case round <= windowRound:
	case !onLevel && (best.Sampler.Contracts > 0 || best.Sampler.RedrawsSubgraphs()) && hits >= 2*telling:
		return // contracted samplers that reach the level differ too little to repay more such dear rounds now
	case !onLevel && (improved || p.Pilot.TrialWork < mostTrialWork):
		p.Pilot.TrialWork *= retuneGrowth
	case improved && round < eagerRounds:
	default:
		if !improved && onLevel && best.Hits >= convinced {
			p.Pilot.Settled = e.rule.Level
		}
		return
	}
	p.beginRound(e)
}

func (p *planner) worthRetuning(e *enumeration) bool {
	settled := e.rule.Level > 0 && p.Pilot.Settled == e.rule.Level
	if !e.setup.tunable() || settled && !e.setup.excited || // whose aim can move within a level
		e.rule.Status != enum.Sampling || p.SinceTuned < retuneAfter*p.Pilot.RoundWork {
		return false
	}
	left, known := e.workLeft()
	payback := retunePayback
	if !p.Pilot.SeldomHits && p.Pilot.RoundWork > dearRoundWork {
		payback = dearRetunePayback
	}
	return !known || left > float64(payback)*retuneGrowth*float64(p.Pilot.RoundWork)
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
