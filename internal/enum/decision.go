package enum

import (
	"fmt"
	"slices"
)

// Action is what a rule decided.
type Action string

// The actions.
const (
	Continue Action = "continue" // m states are in hand: on to the next checkpoint
	Extend   Action = "extend"   // Algorithm 1 would stop, but the guard wants more
	Stop     Action = "stop"
	Truncate Action = "truncate" // there are too many states to finish
)

// Reason says why.
type Reason string

// The reasons.
const (
	ReasonCheckpoint Reason = "checkpoint"  // Algorithm 1's own test
	ReasonEffort     Reason = "effort"      // the floor of samples or reads is not reached
	ReasonBias       Reason = "bias"        // some states are drawn much less often than others
	ReasonUnseen     Reason = "unseen"      // some states were drawn once or never
	ReasonObjective  Reason = "objective"   // one of several objectives has too few samples
	ReasonClosure    Reason = "closure"     // a zero-cost move gave states that sampling had missed
	ReasonCrossCheck Reason = "cross-check" // another sampler gets, or had, its say
	ReasonEngine     Reason = "engine"      // a newer engine took over, and its samples must meet the deadlines alone
	ReasonProof      Reason = "proof"       // an exact method has found the whole answer
	ReasonLimit      Reason = "limit"       // the last checkpoint is reached
)

// Decision is one entry in a run's record.
type Decision struct {
	Level        int    `json:"level"`    // from 1
	M            int64  `json:"m"`        // the checkpoint
	Deadline     int64  `json:"deadline"` // the deadline in force
	Samples      int64  `json:"samples"`  // of this level, so far
	Distinct     int64  `json:"distinct"` // states sampled on this level
	Action       Action `json:"action"`
	Reason       Reason `json:"reason"`
	NextDeadline int64  `json:"next_deadline"` // 0 when the rule has ended

	// A counting rule also records these.
	Total  string `json:"total,omitempty"`  // the states known to exist, in decimal
	Misses int64  `json:"misses,omitempty"` // samples outside that set since the last decision
}

// Check says how a decision goes against the config's deadlines, if it does. A guard may decide
// later than they say, but nothing may decide sooner.
func (c Config) Check(d Decision) error {
	_, listed := slices.BinarySearch(c.Checkpoints, d.M)
	byCheckpoint := d.Reason == ReasonCheckpoint
	switch {
	case !listed && !c.Rule.stepwise():
		return fmt.Errorf("%d is no checkpoint", d.M)
	case c.Counting() && d.Action == Stop && byCheckpoint && d.Samples < c.BlockLength(0):
		return fmt.Errorf("it stops after %d samples, and a count needs %d", d.Samples, c.BlockLength(0))
	case c.Counting() && d.Action == Continue && d.Samples < d.M:
		return fmt.Errorf("it passes the checkpoint %d after %d samples", d.M, d.Samples)
	case c.Counting():
	case d.Action == Continue && d.Distinct < d.M:
		return fmt.Errorf("it goes on with %d states at the checkpoint %d", d.Distinct, d.M)
	case d.Action == Stop && !byCheckpoint && d.Reason != ReasonProof:
		return fmt.Errorf("%q is no reason to stop", d.Reason)
	case d.Action == Stop && byCheckpoint && d.Distinct >= d.M:
		return fmt.Errorf("it stops with %d states at the checkpoint %d", d.Distinct, d.M)
	case byCheckpoint && (d.Action == Stop || !c.Rule.stepwise()) && d.Samples < c.Deadline(d.M):
		return fmt.Errorf("it comes after %d samples, and the deadline of the checkpoint %d is %d", d.Samples, d.M, c.Deadline(d.M))
	}
	return nil
}
