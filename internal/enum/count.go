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

// samplesPerState is about what a count takes that must meet its states one by one.
const samplesPerState = 16

// Block is where the test of a counting rule stands.
type Block struct {
	Start   int64   `json:"start"`   // the level's samples before it
	Misses  int64   `json:"misses"`  // in it
	Stretch float64 `json:"stretch"` // how many times as long the guard makes it; 0 is once
	Recent  int64   `json:"recent"`  // misses since the last decision
	Total   string  `json:"total"`   // the size of the set, in decimal
}

// Counting reports whether the rule asks how many states there are, rather than which.
func (c Config) Counting() bool { return c.Within > 0 }

// BlockLength returns the samples that a block with so many misses needs.
func (c Config) BlockLength(misses int64) int64 {
	odds := math.Log(float64(len(c.Checkpoints))/c.Epsilon) - float64(float64(misses)*math.Log(missFactor))
	return int64(math.Ceil(odds / ((1 - missFactor) * c.Within)))
}

func (r *Rule) blockDeadline() int64 {
	return r.Block.Start + r.stretched(r.Block.Misses)
}

// stretched returns the length of a block for a sampler that gives no state less than 1/Stretch of its share.
func (r *Rule) stretched(misses int64) int64 {
	return int64(math.Ceil(max(r.Block.Stretch, 1) * float64(r.config.BlockLength(misses))))
}

// Allowance returns the lowest share of a fair one for which the block has been long enough.
func (r *Rule) Allowance() float64 {
	return float64(r.config.BlockLength(r.Block.Misses)) / float64(max(r.Samples-r.Block.Start, 1))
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
	Total     string
	Stuck     bool    // the set can no longer grow by more than the samples themselves
	Outgrown  bool    // it has just grown by more than the share Within
	Stretch   float64 // what the effort asks for, however fair the samples look
	Rho       float64 // the lowest share that the sampler gives to some choice, or 1
	Exhausted bool    // as in Evidence
}

// dearStretch is what bias may still ask for once the effort is exhausted, until the level has dearStretch² blocks of samples.
const dearStretch = 3

// stretchStep is a margin, so that an estimate of the bias that creeps does not call for review after review.
const stretchStep = 1.125

// ReviewCount decides at a checkpoint or at the deadline of a counting rule.
func (r *Rule) ReviewCount(evidence CountEvidence) {
	r.Status, r.Block.Total = Sampling, evidence.Total
	if r.Proposes() {
		r.reviewStop(evidence)
	}
	if r.Status != Sampling || r.Samples < r.M {
		return
	}
	// Mostly missing a set that cannot grow, the rule must sample nearly every state. How seldom samples repeat shows whether it can.
	hopeless := evidence.Stuck && r.Samples >= r.config.BlockLength(0) && 2*r.Block.Recent > r.Samples/2 &&
		r.birthday(0)*samplesPerState > float64(r.config.Limit())
	if r.Samples >= r.config.Limit() || hopeless {
		r.end(Truncated, Truncate, ReasonLimit)
		return
	}
	stretch, _ := r.wantedStretch(evidence)
	r.setStretch(min(r.Block.Stretch, stretchStep*stretch)) // samples may have grown dear
	r.decide(Continue, ReasonCheckpoint, r.blockDeadline())
	r.M = r.config.checkpointAbove(r.Samples)
}

// wantedStretch never asks for a block that would not fit before the last checkpoint.
func (r *Rule) wantedStretch(evidence CountEvidence) (stretch float64, reason Reason) {
	length := r.config.BlockLength(0)
	most := max(maxStretch*r.config.Effort, dearStretch)
	if evidence.Exhausted && r.Samples-r.Discounted >= dearStretch*dearStretch*length {
		most = 1
	} else if evidence.Exhausted {
		most = dearStretch
	}
	stretch, reason = evidence.Stretch, ReasonEffort
	if forBias := min(1/evidence.Rho, most); forBias > stretch {
		stretch, reason = forBias, ReasonBias
	}
	return min(stretch, float64(r.config.Limit()-r.Samples)/float64(2*length)), reason
}

// setStretch also begins a new block, if the misses have put the end of this one beyond that of a new one.
func (r *Rule) setStretch(stretch float64) {
	r.Block.Stretch = stretch
	if r.Samples+r.stretched(0) < r.blockDeadline() {
		r.beginBlock()
	}
}

func (r *Rule) beginBlock() { r.Block.Start, r.Block.Misses = r.Samples, 0 }

// reviewStop accepts or refuses a stop. A set only grows, so refusing one never makes the rule less safe.
func (r *Rule) reviewStop(evidence CountEvidence) {
	switch stretch, reason := r.wantedStretch(evidence); {
	case r.config.Rule != Guarded:
		r.end(Stopped, Stop, ReasonCheckpoint)
	case evidence.Outgrown:
		r.beginBlock()
		r.CheckedAt = 0
		r.decide(Extend, ReasonClosure, r.blockDeadline())
	case stretch*r.Allowance() > 1+1e-9:
		if reason == ReasonBias {
			stretch *= stretchStep
		}
		r.setStretch(stretch)
		r.decide(Extend, reason, r.blockDeadline())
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
