package engine

import (
	"math"
	"slices"
	"strconv"

	"fairenum/internal/annealer"
	"fairenum/internal/model"
)

const (
	firstSweeps       = 64
	fewestSweeps      = 16
	sweepsPerVariable = 2000 // escalation stops here
	sweepsStep        = 4
	betaStep          = 1.35
	windowWidth       = 3 // Cold over Hot, in the first round
	mostWindows       = 12

	firstTrialReads = 256
	mostTrialWork   = 500 * millisecond

	telling   = 8   // hits that a trial needs before its rate means anything
	convinced = 400 // hits of the winner at which tuning is over

	// A longer anneal is nearer to equilibrium, so it is preferred until it costs this power of its length.
	lengthPreference = 0.4
	// fairnessPower turns a ratio of collision rates, 1 + (relative spread of shares)², into the extra samples it costs.
	fairnessPower = 8
)

// trial is one sampler in a round of the pilot, and what its reads showed.
type trial struct {
	Sampler annealer.Spec `json:"sampler"`
	Reads   int           `json:"reads"`

	Work       int64     `json:"work"`
	Best       model.Int `json:"best"`
	Hits       float64   `json:"hits"`       // reads within the tolerance of Best
	Collisions float64   `json:"collisions"` // pairs of hits that are the same state
	LowMean    float64   `json:"low_mean"`   // of the lowest quarter of the energies
}

// pilot tunes the sampler by rounds of trials. The first round tries windows of temperature;
// each later one tries the best sampler so far beside its neighbours.
type pilot struct {
	Trials    []trial `json:"trials"` // of the round in progress
	Next      int     `json:"next"`
	Rounds    int     `json:"rounds"`
	TrialWork int64   `json:"trial_work"`
	RoundWork int64   `json:"round_work"` // of the last round
	Settled   int     `json:"settled"`    // the level on which tuning came to rest
}

func (p *pilot) running() bool { return p.Next < len(p.Trials) }

func (s *Source) tunesBeta() bool   { return s.settings.BetaHot == 0 }
func (s *Source) tunesSweeps() bool { return s.settings.Sweeps == 0 }

// firstSampler returns what the settings fix, with the model's whole range for what they leave open.
func (s *Source) firstSampler() annealer.Spec {
	spec := annealer.Spec{Method: annealer.Method(s.settings.Sampler)}
	if !s.settings.builtIn() {
		return spec
	}
	if s.settings.Sampler == SamplerAuto {
		spec.Method = annealer.Annealing
	}
	if spec.Sweeps = s.settings.Sweeps; s.tunesSweeps() {
		spec.Sweeps = firstSweeps
	}
	if s.tunesBeta() {
		molten, frozen := s.problem.Range()
		spec.Hot, spec.Cold, spec.Swaps = tidy(molten), tidy(max(frozen/2, molten*windowWidth)), s.problem.NeedsSwaps()
	} else {
		spec.Hot, spec.Cold, spec.Plain = s.settings.BetaHot, s.settings.BetaCold, true
	}
	return spec
}

// windows returns the whole range, and narrow windows across it.
func (s *Source) windows(whole annealer.Spec) []annealer.Spec {
	specs := []annealer.Spec{whole}
	span := whole.Cold / windowWidth / whole.Hot
	if !s.tunesBeta() || span < betaStep {
		return specs
	}
	count := min(mostWindows, 2+int(math.Log(span)/math.Log(1.7)))
	for i := range count {
		window := whole
		window.Hot *= math.Pow(span, float64(i)/float64(count-1))
		window.Hot, window.Cold = tidy(window.Hot), tidy(window.Hot*windowWidth)
		specs = append(specs, window)
	}
	return specs
}

// tidy keeps three digits, which reads well and hides how another processor rounds the last bit.
func tidy(beta float64) float64 {
	tidied, _ := strconv.ParseFloat(strconv.FormatFloat(beta, 'e', 2, 64), 64)
	return tidied
}

// neighbours returns the sampler, followed by those that differ from it in one way.
func (s *Source) neighbours(spec annealer.Spec) []annealer.Spec {
	specs := []annealer.Spec{spec}
	vary := func(change func(*annealer.Spec)) {
		other := spec
		change(&other)
		if !other.Plain {
			other.Hot, other.Cold = tidy(other.Hot), tidy(other.Cold)
		}
		if other.Hot <= other.Cold && other.Sweeps >= min(fewestSweeps, spec.Sweeps) && other.Sweeps <= max(s.mostSweeps(), spec.Sweeps) {
			specs = append(specs, other)
		}
	}
	if s.tunesSweeps() {
		vary(func(o *annealer.Spec) { o.Sweeps *= sweepsStep })
		vary(func(o *annealer.Spec) { o.Sweeps /= sweepsStep })
	}
	if s.tunesBeta() {
		step := max(betaStep, math.Pow(spec.Cold/spec.Hot, 0.25))
		vary(func(o *annealer.Spec) { o.Hot *= step })
		vary(func(o *annealer.Spec) { o.Cold /= step })
		vary(func(o *annealer.Spec) { o.Hot /= step })
		vary(func(o *annealer.Spec) { o.Cold *= step })
		if s.problem.HasSwaps() && !s.problem.NeedsSwaps() {
			vary(func(o *annealer.Spec) { o.Swaps = !o.Swaps })
		}
	}
	return specs
}

func (s *Source) mostSweeps() int { return min(sweepsPerVariable*(s.model.Variables()+1), MaxSweeps) }

// begin starts a round in which every sampler gets about the same work.
func (p *pilot) begin(s *Source, specs []annealer.Spec) {
	if p.TrialWork == 0 {
		blocks := max(1, firstTrialReads/s.problem.Block(specs[0]))
		p.TrialWork = s.problem.Work(specs[0]) * int64(blocks)
	}
	p.TrialWork = min(p.TrialWork, mostTrialWork)
	p.Trials, p.Next = make([]trial, len(specs)), 0
	for i, spec := range specs {
		p.Trials[i] = trial{Sampler: spec, Reads: s.readsFor(spec, p.TrialWork)}
	}
}

// measure fills in the next trial from its reads.
func (p *pilot) measure(s *Source, reads *annealer.Reads, work int64) {
	t := &p.Trials[p.Next]
	p.Next++
	t.Work, t.Best = work, slices.MinFunc(reads.Energies, model.Int.Cmp)
	excess := make([]float64, len(reads.Energies))
	for code, energy := range reads.Energies {
		excess[code] = energy.Sub(t.Best).Float()
	}
	set, tolerance := model.NewStateSet(s.model.Variables()), s.tolerance.Float()
	var hits []float64
	sorted := make([]float64, reads.Len())
	for i, code := range reads.Codes {
		if sorted[i] = excess[code]; sorted[i] <= tolerance {
			place, added := set.Add(reads.State(i))
			if added {
				hits = append(hits, 0)
			}
			t.Collisions += hits[place]
			hits[place]++
			t.Hits++
		}
	}
	slices.Sort(sorted)
	for _, value := range sorted[:len(sorted)/4] {
		t.LowMean += value / float64(len(sorted)/4)
	}
}

// judge ends a round. It returns the best trial, and whether hits were common enough to compare.
func (p *pilot) judge(onLevel func(model.Int) bool) (best trial, enough bool) {
	trials := p.Trials
	p.Trials, p.Next, p.RoundWork = nil, 0, 0
	p.Rounds++
	fairest := math.Inf(1)
	for i := range trials {
		t := &trials[i]
		p.RoundWork += t.Work
		if !onLevel(t.Best) {
			t.Hits, t.Collisions = 0, 0
		}
		if t.Hits >= telling {
			enough, fairest = true, min(fairest, t.collisionRate(1.5))
		}
	}
	best = trials[0]
	bestScore := best.score(0, fairest)
	for _, t := range trials[1:] {
		if score := t.score(-1, fairest); enough && score > bestScore { // a challenger must win by a standard error
			best, bestScore = t, score
		} else if !enough && t.Sampler.Sweeps == best.Sampler.Sweeps && t.Best.Sub(best.Best).Float()+t.LowMean < best.LowMean {
			best = t
		}
	}
	return best, enough
}

// collisionRate returns the chance that two hits are the same state, z standard errors from the
// estimate. A fair sampler has the lowest.
func (t trial) collisionRate(z float64) float64 {
	return max(0, t.Collisions+float64(z*math.Sqrt(t.Collisions+1))) / max(1, t.Hits*(t.Hits-1)/2)
}

// score weighs hits per work, z standard errors from the estimate, against bias.
func (t trial) score(z, fairest float64) float64 {
	score := (t.Hits + float64(z*math.Sqrt(t.Hits))) / float64(t.Work) * math.Pow(float64(t.Sampler.Sweeps), lengthPreference)
	if rate := t.collisionRate(-1.5); rate > fairest {
		score *= math.Pow(fairest/rate, fairnessPower)
	}
	return score
}
