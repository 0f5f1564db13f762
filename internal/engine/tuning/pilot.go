package tuning

import (
	"cmp"
	"math"

	"fairenum/internal/annealer"
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/model"
)

const (
	firstSweeps       = 64
	fewestSweeps      = 16
	sweepsPerVariable = 2000 // escalation stops here
	fineSweepsStep    = 2    // from longSweeps on
	longSweeps        = 256
	betaStep          = 1.35
	windowWidth       = 3   // Cold over Hot, in the first round
	windowSpacing     = 1.7 // between the Hot of one window and the next, so that windows overlap by half
	mostWindows       = 12

	probeReads       = 64
	mostProbeWork    = 50 * workMillisecond // since a proof waits for the probe
	firstTrialReads  = 256
	fewestTrialReads = 2 * enoughHits
	mostTrialWork    = 500 * workMillisecond
	settlingHits     = 400 // hits of the winner at which tuning is over
	seldomOneIn      = 50  // a sampler hits seldom if fewer than one of so many reads do
)

// The first two rounds. Each later one tries the best sampler so far beside its neighbours.
const (
	probeRound  = iota // a few reads over the whole range of temperature
	windowRound        // narrow windows across that range
)

// Pilot tunes the sampler by rounds of trials. It survives a trip through JSON.
type Pilot struct {
	Sampler    annealer.Spec `json:"sampler"`     // the best so far
	SinceTuned int64         `json:"since_tuned"` // sampling work

	Trials    []trial `json:"trials"` // of the round in progress
	Next      int     `json:"next"`
	Rounds    int     `json:"rounds"`
	TrialWork int64   `json:"trial_work"`
	RoundWork int64   `json:"round_work"` // of the last round
	Settled   int     `json:"settled"`    // the level on which tuning came to rest
	Reached   int     `json:"reached"`    // the last level that the best sampler's trial reached

	// SeldomHits says that the last round's best sampler reached the level with few of its reads.
	SeldomHits bool `json:"seldom_hits"`
}

// firstSampler returns what the settings fix, with the model's whole range for what they leave open.
func (s *Tuner) firstSampler() annealer.Spec {
	spec := annealer.Spec{Method: annealer.Method(s.options.Sampler)}
	if !s.options.BuiltIn {
		return spec
	}
	if s.options.Sampler == Auto {
		spec.Method = annealer.Annealing
	}
	spec.Sweeps = cmp.Or(s.options.Sweeps, firstSweeps)
	if s.tunesBeta() {
		molten, frozen := s.Range()
		spec.Hot, spec.Cold, spec.Swaps = sampler.Tidy(molten), sampler.Tidy(max(frozen/2, molten*windowWidth)), true
		spec.Plain = s.options.Excited // a quench would leave only local minima
	} else {
		spec.Hot, spec.Cold, spec.Plain = s.options.Hot, s.options.Cold, true
	}
	return s.First(spec)
}

// windows returns the whole range, and narrow windows across it.
func (s *Tuner) windows(whole annealer.Spec) []annealer.Spec {
	specs := []annealer.Spec{whole}
	span := whole.Cold / windowWidth / whole.Hot
	if !s.tunesBeta() || span < betaStep {
		return specs
	}
	count := min(mostWindows, 2+int(math.Log(span)/math.Log(windowSpacing)))
	for i := range count {
		window := whole
		window.Hot *= math.Pow(span, float64(i)/float64(count-1))
		window.Hot, window.Cold = sampler.Tidy(window.Hot), sampler.Tidy(window.Hot*windowWidth)
		specs = append(specs, window)
	}
	return specs
}

// neighbours returns the sampler, followed by those that differ from it in one way.
func (p *Pilot) neighbours(s *Tuner, spec annealer.Spec) []annealer.Spec {
	specs := []annealer.Spec{spec}
	vary := func(change func(*annealer.Spec)) {
		other := spec
		change(&other)
		if s.tunesBeta() {
			other.Hot, other.Cold = sampler.Tidy(other.Hot), sampler.Tidy(other.Cold)
		}
		sweepsFit := other.Sweeps == spec.Sweeps || other.Sweeps >= fewestSweeps && other.Sweeps <= s.mostSweeps()
		if sweepsFit && other.Hot <= other.Cold &&
			s.leastTrialWork(other) <= max(s.options.SlowestTrial, 2*s.leastTrialWork(s.firstSampler()), s.leastTrialWork(spec)) {
			specs = append(specs, other)
		}
	}
	rivals := func(occasion sampler.Occasion) {
		for _, other := range s.Rivals(spec, occasion) {
			vary(func(o *annealer.Spec) { *o = other })
		}
	}
	if s.tunesMethod() {
		rivals(sampler.OtherMethod)
	}
	if s.tunesMethod() && p.SeldomHits {
		rivals(sampler.SeldomHits)
	}
	if spec.Traits().OnlyRivals {
		return specs
	}
	if s.tunesSweeps() {
		step := sampler.SweepsStep
		if !p.SeldomHits && spec.Sweeps >= longSweeps && sampler.SweepsStep*s.leastTrialWork(spec) > p.TrialWork {
			step = fineSweepsStep // the best length is near, and a far longer trial would cost more than the rest of the round
		}
		vary(func(o *annealer.Spec) { o.Sweeps *= step })
		vary(func(o *annealer.Spec) { o.Sweeps /= step })
	}
	rivals(sampler.OtherMoves)
	if s.tunesBeta() {
		step := max(betaStep, math.Pow(spec.Cold/spec.Hot, 0.25))
		vary(func(o *annealer.Spec) { o.Hot *= step })
		vary(func(o *annealer.Spec) { o.Cold /= step })
		vary(func(o *annealer.Spec) { o.Hot /= step })
		vary(func(o *annealer.Spec) { o.Cold *= step })
		if s.MaySwap() && !spec.Traits().AlwaysSwaps {
			vary(func(o *annealer.Spec) { o.Swaps = !o.Swaps })
		}
	}
	return specs
}

// trialReads returns the reads that cost about this much work, but enough to tell something.
func (s *Tuner) trialReads(spec annealer.Spec, work int64) int {
	return max(s.ReadsFor(spec, work), fewestTrialReads)
}

func (s *Tuner) leastTrialWork(spec annealer.Spec) int64 {
	return s.WorkOf(spec, fewestTrialReads)
}

func (s *Tuner) mostSweeps() int { return min(sweepsPerVariable*(s.variables+1), MaxSweeps) }

// begin starts the next round, around the best sampler so far. Each trial gets about the same work.
func (p *Pilot) begin(s *Tuner) {
	best := p.Sampler
	var specs []annealer.Spec
	switch p.Rounds {
	case probeRound:
		p.Trials = []trial{{Sampler: best, Reads: min(probeReads, s.ReadsFor(best, mostProbeWork))}}
		p.TrialWork = s.WorkOf(best, s.Bundle(best)*max(1, firstTrialReads/s.Bundle(best)))
		return
	case windowRound:
		specs = append(s.windows(best), s.Rivals(best, sampler.Windows)...)
	default:
		specs = p.neighbours(s, best)
	}
	p.TrialWork = min(p.TrialWork, mostTrialWork)
	for _, spec := range specs {
		p.Trials = append(p.Trials, trial{Sampler: spec, Reads: s.trialReads(spec, p.TrialWork)})
	}
}

// hits returns the reads of the whole round that reach the level.
func (p *Pilot) hits(ceiling *model.Int) (reads float64) {
	if ceiling == nil {
		return 0
	}
	for _, t := range p.Trials {
		reads += t.reaching(*ceiling)
	}
	return reads
}

// judge ends a round and returns its best trial. Where hits on the level are too rare to
// compare, it counts reads up to the lowest energy that is common enough, and says so.
func (p *Pilot) judge(ceiling *model.Int) (best trial, onLevel bool) {
	trials := p.Trials
	p.Trials, p.Next, p.RoundWork = nil, 0, 0
	p.Rounds++
	threshold, lowest := trials[0].commonEnergy(), trials[0].Lowest[0].Energy
	for _, t := range trials {
		p.RoundWork += t.Work
		threshold = model.Lower(threshold, t.commonEnergy())
		lowest = model.Lower(lowest, t.Lowest[0].Energy)
	}
	if ceiling == nil { // a target that nothing has reached
		ceiling = &lowest
	}
	onLevel = threshold.Cmp(*ceiling) <= 0
	if onLevel {
		threshold = *ceiling
	}
	fairest := math.Inf(1)
	for _, t := range trials {
		if t.reaching(threshold) >= enoughHits && t.Lowest[0].Energy.Cmp(*ceiling) <= 0 {
			fairest = min(fairest, t.collisionRate(collisionMargin))
		}
	}
	best = trials[0]
	bestScore := best.score(threshold, 0, fairest)
	for _, t := range trials[1:] {
		if score := t.score(threshold, -1, fairest); score > bestScore { // a challenger must win by a standard error
			best, bestScore = t, score
		}
	}
	p.SeldomHits = seldomOneIn*best.reaching(*ceiling) < float64(best.Reads)
	return best, onLevel
}
