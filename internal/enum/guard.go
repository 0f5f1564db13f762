package enum

import "math"

const (
	// AssumedRho is the share, at effort 1, down to which a state is caught although it left no
	// trace in the hit counts. One rare state among many fair ones leaves none until it is drawn.
	AssumedRho = 0.1

	// maxStretch bounds what bias can add, as a multiple of the floor. Past it the rule stops in doubt.
	maxStretch = 20

	// abundanceSamples, at effort 1, must agree on a level before it is given up as too large.
	abundanceSamples = 128

	// readFloorMargin aims a little past the floor of reads, so that chance seldom calls for a second extension.
	readFloorMargin = 1.05
)

// Evidence is what the guarded rule cannot see for itself. The set must be closed before it is gathered.
type Evidence struct {
	Structure
	Reads        int64 // drawn for samples since the level opened
	SampleFloor  int64
	ReadFloor    int64
	ClosureFound bool // closing the set has just added states
	Exhausted    bool // stretching the deadline would cost more than the effort allows
}

// Review accepts or refuses the stop that Algorithm 1 proposes.
func (r *Rule) Review(evidence Evidence) {
	if r.Abundant() {
		r.crossCheck()
		return
	}
	r.Status = Sampling
	floor := r.floor(r.Known(), evidence)
	fairness := Assess(r.hits, evidence.Structure, r.config.Epsilon)
	short := r.Shortage(evidence.Structure)
	ceiling := maxStretch * max(floor, int64(min(short.Factor*float64(r.Samples), mostObjectiveSamples*r.config.Effort/maxStretch)))
	stretchable := r.Samples < ceiling && !evidence.Exhausted
	switch {
	case r.Samples < floor && evidence.ClosureFound:
		r.decide(Extend, ReasonClosure, floor)
	case r.Samples < floor:
		r.decide(Extend, ReasonEffort, floor)
	case evidence.Reads < evidence.ReadFloor:
		expected := float64(r.Samples) * float64(evidence.ReadFloor) / float64(max(evidence.Reads, 1))
		r.decide(Extend, ReasonEffort, int64(math.Ceil(readFloorMargin*expected)))
	case r.extendForObjectives(short, evidence.Exhausted):
	case stretchable && fairness.Unsampled > 0 && evidence.ClosureFound:
		r.decide(Extend, ReasonClosure, min(ceiling, 2*r.Samples))
	case stretchable && fairness.Unsampled+fairness.Singletons > 0:
		r.decide(Extend, ReasonUnseen, min(ceiling, 2*r.Samples))
	case stretchable && fairness.Undersampled():
		// The estimate of ρ is poor until the rare states have hits, so it is renewed at every doubling.
		r.decide(Extend, ReasonBias, min(ceiling, 2*r.Samples, max(fairness.Needed, r.Samples+r.Samples/8+1)))
	case r.CheckedAt < r.Known():
		r.crossCheck()
	default:
		r.end(Stopped, Stop, ReasonCheckpoint)
	}
}

// floor returns the samples that the guarded rule wants however fair the counts look.
func (r *Rule) floor(states int64, evidence Evidence) int64 {
	return r.Discounted + max(evidence.SampleFloor, r.config.guardSamples(float64(states)/evidence.symmetry()))
}

// guardSamples are enough that one more cluster, with the share AssumedRho, is missed with probability ε/2 at most.
func (c Config) guardSamples(clusterSlots float64) int64 {
	return int64(math.Ceil(c.Effort * (clusterSlots + 1) * math.Log(2/c.Epsilon) / AssumedRho))
}

// Needs returns the samples after which the rule can stop with so many distinct states among them.
// The guard also looks at the known states, over the fewest that a cluster can have.
func (c Config) Needs(distinct int64, clusterSlots float64) int64 {
	needed := c.ExpectedSamples(int(min(distinct, c.Limit()-1)))
	if c.Rule == Guarded {
		return max(needed, c.guardSamples(clusterSlots))
	}
	return needed
}

// Goal estimates the samples at which the rule can end, if nothing looks biased by then.
func (r *Rule) Goal(evidence Evidence) int64 {
	if r.config.Counting() {
		return r.Deadline
	}
	if r.config.Rule == Guarded && r.Abundant() {
		return r.Samples
	}
	states := min(max(r.Known(), int64(r.birthday(2))), r.config.Limit()-1)
	goal := max(r.Deadline, r.Discounted+r.config.ExpectedSamples(int(states)))
	if r.config.Rule == Guarded {
		return max(goal, r.floor(states, evidence))
	}
	return goal
}

func (r *Rule) crossCheck() {
	r.Status, r.CheckedAt = Checking, r.Known()
	r.record(Extend, ReasonCrossCheck, r.Deadline)
}

// Checked reports that the cross-check is over, and found no lower level.
func (r *Rule) Checked() {
	r.Status = Sampling
	switch {
	case r.config.Counting():
		r.Status = Reviewing
	case r.Abundant():
		r.end(Truncated, Truncate, ReasonLimit)
	case r.Samples >= r.Deadline:
		r.meetDeadline()
	}
}

// Reopen forgets every cross-check, the present one included.
func (r *Rule) Reopen() { r.Status, r.CheckedAt = Sampling, 0 }

// Bound reports a proof that the level has at least 2^log2Count states.
func (r *Rule) Bound(log2Count float64) { r.Log2AtLeast = max(r.Log2AtLeast, log2Count) }

// Abundant reports whether the level is known to reach the last checkpoint, so that Algorithm 1 cannot succeed.
func (r *Rule) Abundant() bool {
	limit := float64(r.config.Limit())
	return !r.config.Counting() && (r.Known() >= r.config.Limit() || r.Log2AtLeast >= math.Log2(limit) || r.BirthdayBound() >= 2*limit)
}

// BirthdayBound returns a count that the level exceeds, unless its samples collided freakishly
// seldom (five standard errors). Bias only adds collisions, so the bound holds for any sampler.
func (r *Rule) BirthdayBound() float64 { return r.birthday(5) }

func (r *Rule) birthday(standardErrors float64) float64 {
	pairs := float64(r.Samples) * float64(r.Samples-1) / 2
	return max(0, pairs) / poissonBound(r.Collisions+1, standardErrors)
}

// WatchAbundance spares the guarded rule a million samples that could only end as truncated.
func (r *Rule) WatchAbundance() {
	if r.config.Rule == Guarded && float64(r.Samples) >= abundanceSamples*r.config.Effort && r.Abundant() {
		r.crossCheck()
	}
}
