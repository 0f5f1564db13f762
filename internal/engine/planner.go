package engine

import (
	"fairenum/internal/annealer"
	"fairenum/internal/enum"
	"fairenum/internal/model"
)

const (
	// Batches start small, so that a short run wastes little, and double up to a size that is worth a row.
	firstBatchWork = 250 * microsecond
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

func newPlanner(s *Source) planner {
	p := planner{Batch: 1, Sampler: s.firstSampler()}
	if s.tunable() {
		p.Pilot.begin(s, p.Sampler)
	}
	return p
}

func (s *Source) tunable() bool { return s.settings.builtIn() && (s.tunesBeta() || s.tunesSweeps()) }

func (p *planner) purpose(l *ledger) Purpose {
	switch {
	case p.Pilot.running():
		return Pilot
	case l.rule.Status == enum.Checking:
		return CrossCheck
	}
	return Sampling
}

// job returns the job that comes after ahead others, if nothing changes the plan.
func (p *planner) job(l *ledger, ahead int) (job Job, ok bool) {
	if p.Skip > 0 {
		return p.Cut, ahead == 0
	}
	s := l.source
	job = Job{Batch: p.Batch + int64(ahead), Purpose: p.purpose(l), Sampler: p.Sampler}
	job.Seed = annealer.DeriveSeed(s.settings.Seed, job.Batch)
	switch {
	case job.Purpose == Pilot:
		if p.Pilot.Next+ahead >= len(p.Pilot.Trials) {
			return job, false
		}
		t := p.Pilot.Trials[p.Pilot.Next+ahead]
		job.Sampler, job.Reads = t.Sampler, t.Reads
	case job.Purpose == CrossCheck:
		work := s.checkJobWork(l.Level.Work)
		job.Sampler = s.checkSampler(p.Sampler, p.Checked+ahead, work)
		job.Reads = s.readsFor(job.Sampler, work)
		return job, int64(ahead)*work < l.Level.CheckWork
	case s.settings.builtIn():
		job.Reads = s.readsFor(p.Sampler, firstBatchWork<<min(p.Sampled+ahead, batchDoublings))
	case s.settings.External():
		job.Reads = firstOutsideReads << min(p.Sampled, outsideDoublings)
		return job, ahead == 0
	default:
		job.First = int64(p.Sampled) * recordedReads
		job.Reads = min(recordedReads, len(s.recordedOrder)-int(job.First))
		return job, ahead == 0
	}
	return job, true
}

// finishJob moves on after a job whose reads the ledger has taken.
func (p *planner) finishJob(l *ledger, result *Result, work int64) {
	p.Batch, p.Skip, p.Cut, p.Work = p.Batch+1, 0, Job{}, p.Work+work
	switch result.Job.Purpose {
	case Pilot:
		if p.Pilot.record(l.source, &result.Reads, work); !p.Pilot.running() {
			p.endRound(l)
		}
	case CrossCheck:
		p.Checked++
	case Sampling:
		p.Sampled++
		if p.SinceTuned += work; p.worthRetuning(l) {
			p.Pilot.TrialWork *= retuneGrowth
			p.Pilot.begin(l.source, p.Sampler)
		}
	}
}

func (p *planner) endRound(l *ledger) {
	var ceiling *model.Int
	if l.rule.Level > 0 {
		ceiling = &l.ceiling
	}
	round := p.Pilot.Rounds
	best, onLevel := p.Pilot.judge(ceiling)
	improved := best.Sampler != p.Sampler
	p.Sampler, p.SinceTuned = best.Sampler, 0
	switch {
	case round == probeRound && onLevel && 2*best.Hits >= probeReads: // tuning can wait until the run proves long
		p.Pilot.RoundWork = mostWindows * p.Pilot.TrialWork
		return
	case round <= windowRound:
	case !onLevel && (improved || p.Pilot.TrialWork < mostTrialWork):
		p.Pilot.TrialWork *= retuneGrowth
	case improved && round < eagerRounds:
	default:
		if !improved && onLevel && best.Hits >= convinced {
			p.Pilot.Settled = l.rule.Level
		}
		return
	}
	p.Pilot.begin(l.source, p.Sampler)
}

func (p *planner) worthRetuning(l *ledger) bool {
	settled := l.rule.Level > 0 && p.Pilot.Settled == l.rule.Level
	if !l.source.tunable() || settled || l.rule.Status != enum.Sampling || p.SinceTuned < retuneAfter*p.Pilot.RoundWork {
		return false
	}
	left, known := l.workLeft()
	return !known || left > 3*retuneGrowth*float64(p.Pilot.RoundWork)
}

// workLeft estimates the sampling work until the rule can stop.
func (l *ledger) workLeft() (work float64, known bool) {
	if l.rule.Samples == 0 {
		return 0, false
	}
	return float64(l.samplesLeft()) * float64(l.Level.Work) / float64(l.rule.Samples), true
}

// checkWorkLeft estimates the work of the cross-check that is running or still to come.
func (l *ledger) checkWorkLeft(samplingLeft float64) int64 {
	if l.rule.Status == enum.Checking || l.source.settings.Rule != enum.Guarded || l.rule.CheckedAt >= l.rule.Known() {
		return l.Level.CheckWork
	}
	return l.source.checkWork(l.Level.Work + int64(min(samplingLeft, 1<<60)))
}
