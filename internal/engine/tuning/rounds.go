package tuning

import (
	"fairenum/internal/annealer"
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/model"
)

// This file decides when the pilot has another round.

const (
	// The pilot gets another round, retuneGrowth times as thorough, once sampling has cost retuneAfter times the last.
	retuneAfter  = 12
	retuneGrowth = 3
	eagerRounds  = 3 // follow one another at once while they keep improving

	// The sampling that is left must cost so many times the round, and more if that is dear and the sampler hits often already.
	retunePayback, dearRetunePayback = 3, 8
	dearRoundWork                    = 100 * workMillisecond
)

// Level is what the pilot knows of a run's current level.
type Level struct {
	Number  int       // from 1; 0 while no read has reached the target
	Best    model.Int // its lowest energy
	Ceiling model.Int // the highest energy that belongs to it or, before the first level, the target

	// Only for excited states: the highest energy seen that belongs to the level, and how far above Best a wanted one may lie.
	Top, Width model.Int

	Sampling bool    // the rule still wants samples
	WorkLeft float64 // of sampling, until the rule can stop; infinite if unknown
}

// NewPilot returns the pilot of a run that has no reads yet. It has no trials if the options leave nothing open.
func NewPilot(s *Tuner) Pilot {
	p := Pilot{Sampler: s.firstSampler()}
	if s.tunable() {
		p.begin(s)
	}
	return p
}

// Running reports whether a round is in progress.
func (p *Pilot) Running() bool { return p.Next < len(p.Trials) }

// HasChosen is false until the first round is over.
func (p *Pilot) HasChosen() bool { return p.Rounds > 0 || !p.Running() }

// Trial returns the trial that comes after ahead others, if the round has so many.
func (p *Pilot) Trial(ahead int) (spec annealer.Spec, reads int, ok bool) {
	if p.Next+ahead >= len(p.Trials) {
		return annealer.Spec{}, 0, false
	}
	t := p.Trials[p.Next+ahead]
	return t.Sampler, t.Reads, true
}

// AfterTrial takes the reads of the next trial, which the level has taken already.
func (p *Pilot) AfterTrial(s *Tuner, level Level, reads *annealer.Reads, work int64) {
	p.Trials[p.Next].measure(s, s.judgedReads(level, reads), work)
	p.Next++
	if !p.Running() {
		p.endRound(s, level)
	}
}

// AfterSampling counts the work of a batch of samples, and begins a round if one would repay its cost.
func (p *Pilot) AfterSampling(s *Tuner, level Level, work int64) {
	p.SinceTuned += work
	if p.worthRetuning(s, level) {
		p.TrialWork *= retuneGrowth
		p.beginRound(s, level)
	}
}

func (p *Pilot) endRound(s *Tuner, level Level) {
	ceiling, round := s.hitCeiling(level), p.Rounds
	hits := p.hits(ceiling)
	best, onLevel := p.judge(ceiling)
	improved := best.Sampler != p.Sampler
	p.Sampler, p.SinceTuned = best.Sampler, 0
	if ceiling != nil && best.reaching(*ceiling) > 0 {
		p.Reached = level.Number
	}
	switch {
	case round == probeRound && onLevel && !s.options.Excited && 2*best.Hits >= probeReads: // tuning can wait until the run proves long
		p.RoundWork = mostWindows * p.TrialWork
		return
	case round == windowRound && !onLevel && s.tunesMethod():
		if rivals := s.Rivals(p.Sampler, sampler.Stuck); len(rivals) > 0 {
			p.Sampler = rivals[0]
		}
	case round <= windowRound:
	case !onLevel && best.Sampler.Traits().Dear && hits >= 2*enoughHits:
		return
	case !onLevel && (improved || p.TrialWork < mostTrialWork):
		p.TrialWork *= retuneGrowth
	case improved && round < eagerRounds:
	default:
		if !improved && onLevel && best.Hits >= settlingHits {
			p.Settled = level.Number
		}
		return
	}
	p.beginRound(s, level)
}

func (p *Pilot) worthRetuning(s *Tuner, level Level) bool {
	settled := level.Number > 0 && p.Settled == level.Number && !s.options.Excited // the aim at excited states can move within a level
	if !s.tunable() || p.Running() || settled || !level.Sampling || p.SinceTuned < retuneAfter*p.RoundWork {
		return false
	}
	payback := retunePayback
	if !p.SeldomHits && p.RoundWork > dearRoundWork {
		payback = dearRetunePayback
	}
	return level.WorkLeft > float64(payback)*retuneGrowth*float64(p.RoundWork)
}
