package enum

import "math"

// This file is the rule for counting. The caller keeps a set of states that only grows, and says
// which samples miss it. A block of samples with few enough misses shows that the set is nearly whole.

// Bounds on Config.Within.
const (
	MinWithin = 1e-4
	MaxWithin = 0.5
)

// missFactor is what a miss does to the odds that the set is nearly whole. Any other sample raises
// them by e^((1−missFactor)·Within). While the set lacks the share Within or more, the odds do not
// rise on average, so by Ville's inequality a block reaches M/ε with probability at most ε/M. A new
// block begins at no more than the M checkpoints, and so the rule stops too soon with probability at most ε.
const missFactor = 0.1

// Block is where the test of a counting rule stands.
type Block struct {
	Start  int64  `json:"start"`  // the level's samples before it
	Misses int64  `json:"misses"` // in it
	Floor  int64  `json:"floor"`  // the samples that the guard wants in any case
	Recent int64  `json:"recent"` // misses since the last decision
	Total  string `json:"total"`  // the size of the set, in decimal
}

// Counting reports whether the rule asks how many states there are, rather than which.
func (c Config) Counting() bool { return c.Within > 0 }

// BlockLength returns the samples that a block with so many misses needs.
func (c Config) BlockLength(misses int64) int64 {
	odds := math.Log(float64(len(c.Checkpoints))/c.Epsilon) - float64(float64(misses)*math.Log(missFactor))
	return int64(math.Ceil(odds / ((1 - missFactor) * c.Within)))
}

func (r *Rule) blockDeadline() int64 {
	return max(r.Block.Start+r.config.BlockLength(r.Block.Misses), r.Block.Floor)
}

// Miss reports that the next sample lies outside the set.
func (r *Rule) Miss() {
	r.Block.Misses++
	r.Block.Recent++
	r.Deadline = r.blockDeadline()
}

// Proposes reports whether a counting rule under review would stop, rather than pass a checkpoint.
func (r *Rule) Proposes() bool { return r.Samples >= r.Deadline }

// CountEvidence is what a counting rule cannot see for itself. The set has taken in every known state before it is gathered.
type CountEvidence struct {
	Total       string
	Stuck       bool    // the set can no longer grow by more than the samples themselves
	Outgrown    bool    // it has just grown by more than the share Within
	SampleFloor int64   // as in Evidence
	Rho         float64 // the lowest share that the sampler gives to some choice, or 1
	Exhausted   bool    // as in Evidence
}

// NeededAt returns the samples that make up for a sampler which gives some states the share rho.
func (c Config) NeededAt(rho float64) int64 {
	return int64(min(math.Ceil(float64(c.BlockLength(0))/rho), 1<<62))
}

// leastStretch is what bias may ask for, as a multiple of one block, however dear the samples.
const leastStretch = 3

// ReviewCount decides at a checkpoint or at the deadline of a counting rule.
func (r *Rule) ReviewCount(evidence CountEvidence) {
	r.Status, r.Block.Total = Sampling, evidence.Total
	if r.Proposes() {
		r.reviewStop(evidence)
	}
	if r.Status != Sampling || r.Samples < r.M {
		return
	}
	// Mostly missing a set that cannot grow, the rule would need more samples than there are states.
	hopeless := evidence.Stuck && r.Samples >= r.config.BlockLength(0) && 2*r.Block.Recent > r.Samples/2
	if r.Samples >= r.config.Limit() || hopeless {
		r.end(Truncated, Truncate, ReasonLimit)
		return
	}
	if r.Samples+r.config.BlockLength(0) < r.Block.Start+r.config.BlockLength(r.Block.Misses) {
		r.beginBlock()
	}
	r.decide(Continue, ReasonCheckpoint, r.blockDeadline())
	r.M = r.config.checkpointAbove(r.Samples)
}

func (r *Rule) beginBlock() { r.Block.Start, r.Block.Misses = r.Samples, 0 }

func (r *Rule) reviewStop(evidence CountEvidence) {
	length := r.config.BlockLength(0)
	ceiling := r.Discounted + int64(max(maxStretch*r.config.Effort, leastStretch)*float64(length))
	if evidence.Exhausted {
		ceiling = r.Discounted + leastStretch*length
	}
	extend := func(reason Reason, floor int64) {
		r.Block.Floor = min(floor, r.config.Limit())
		r.decide(Extend, reason, r.blockDeadline())
	}
	roomLeft := r.Samples < r.config.Limit()
	switch needed := r.Discounted + r.config.NeededAt(evidence.Rho); {
	case r.config.Rule != Guarded:
		r.end(Stopped, Stop, ReasonCheckpoint)
	case evidence.Outgrown:
		r.beginBlock()
		r.CheckedAt = 0
		extend(ReasonClosure, 0)
	case roomLeft && r.Samples < r.Discounted+evidence.SampleFloor:
		extend(ReasonEffort, r.Discounted+evidence.SampleFloor)
	case roomLeft && r.Samples < min(needed, ceiling):
		extend(ReasonBias, min(ceiling, 2*r.Samples, max(needed, r.Samples+r.Samples/8+1)))
	case r.CheckedAt == 0:
		r.crossCheck()
	default:
		r.end(Stopped, Stop, ReasonCheckpoint)
	}
}

// choiceMargin is the standard errors by which a choice must be too rare. Among some thousand
// choices, chance does that about once in a hundred reviews.
const choiceMargin = 4

// LowestShare compares how often samples make each of some choices, or its opposite, with how often
// uniform draws do. It returns the lowest share that a choice gets, where 1 is fair. It heeds only
// choices that are made too seldom for chance, and that the share `within` of all states make.
func LowestShare(sampled []int64, samples int64, drawn []int64, draws int64, within float64) float64 {
	lowest := 1.0
	compare := func(sampled, drawn float64) {
		rate, fair := poissonBound(sampled+1, choiceMargin)/float64(samples), poissonBound(drawn, -choiceMargin)/float64(draws)
		if drawn >= within*float64(draws) && rate < fair {
			lowest = min(lowest, (sampled+1)/float64(samples)/(drawn/float64(draws)))
		}
	}
	for i := range sampled {
		compare(float64(sampled[i]), float64(drawn[i]))
		compare(float64(samples-sampled[i]), float64(draws-drawn[i]))
	}
	return lowest
}
