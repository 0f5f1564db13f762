// Package enum holds the stopping rules, as pure state machines.
//
// A Rule sees only numbered states and levels. It never draws a sample, reads a clock or
// touches storage, so it can be saved at any sample and replayed by an audit.
package enum

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Kind names a stopping rule.
type Kind string

// The rules.
const (
	Paper      Kind = "paper"      // Algorithm 1 of Mizuno and Komatsuzaki
	Sequential Kind = "sequential" // a checkpoint after every new state; no slack for bias
	Guarded    Kind = "guarded"    // Algorithm 1, extended until the sampler has earned its stop
)

// Bounds on a Config.
const (
	MaxEpsilon    = 1 / math.E
	MaxCheckpoint = 1 << 28
	MinEffort     = 0.01
	MaxEffort     = 1e6
)

// The smallest ε of each rule. That of Sequential and Ordered is as far as the tests check them with the birth chain.
const (
	minEpsilon           = 1e-100
	minSequentialEpsilon = 1e-12
)

// kappa is the constant of the sequential deadline ⌈m ln(κm/ε)⌉.
const kappa = 1.14

// Config chooses a rule and its parameters.
type Config struct {
	Rule        Kind    `json:"rule"`
	Epsilon     float64 `json:"epsilon"`
	Checkpoints []int64 `json:"checkpoints"` // Sequential and Ordered use only the last, as their limit
	Effort      float64 `json:"effort"`      // scales the floors of Guarded

	// Within makes the rule count instead of list. It is the share by which the total may be short.
	Within float64 `json:"within,omitempty"`
}

// DefaultConfig returns the guarded rule with ε = 0.01 and checkpoints 2, 4, …, 2^20.
func DefaultConfig() Config {
	return Config{Rule: Guarded, Epsilon: 0.01, Checkpoints: PowersOfTwo(20), Effort: 1}
}

// PowersOfTwo returns 2^1 … 2^count.
func PowersOfTwo(count int) []int64 {
	powers := make([]int64, count)
	for i := range powers {
		powers[i] = 2 << i
	}
	return powers
}

// Validate says what is wrong with c, if anything.
func (c Config) Validate() error {
	switch {
	case c.Rule != Paper && !c.Rule.stepwise() && c.Rule != Guarded:
		return fmt.Errorf("the rule %q is not one of guarded, paper, sequential and ordered", c.Rule)
	case !(c.Epsilon > 0 && c.Epsilon <= MaxEpsilon):
		return fmt.Errorf("epsilon must be above 0 and at most 1/e (0.3678), not %g", c.Epsilon)
	case c.Epsilon < minEpsilon:
		return fmt.Errorf("epsilon must be at least %g, not %g", minEpsilon, c.Epsilon)
	case c.Rule.stepwise() && c.Epsilon < minSequentialEpsilon:
		return fmt.Errorf("the %s rule is checked only down to epsilon %g; use the paper rule for %g", c.Rule, minSequentialEpsilon, c.Epsilon)
	case !(c.Effort >= MinEffort && c.Effort <= MaxEffort):
		return fmt.Errorf("effort must be between %g and %g, not %g", MinEffort, MaxEffort, c.Effort)
	case c.Within != 0 && !(c.Within >= MinWithin && c.Within <= MaxWithin):
		return fmt.Errorf("within must be between %g and %g, not %g", MinWithin, MaxWithin, c.Within)
	case len(c.Checkpoints) == 0:
		return errors.New("at least one checkpoint is needed")
	}
	var previous int64
	for _, m := range c.Checkpoints {
		if m < 1 || m > MaxCheckpoint {
			return fmt.Errorf("a checkpoint must be between 1 and %d, not %d", MaxCheckpoint, m)
		}
		if m <= previous {
			return fmt.Errorf("checkpoints must increase, but %d follows %d", m, previous)
		}
		previous = m
	}
	if c.Counting() && c.Limit() < 2*c.BlockLength(0) {
		return fmt.Errorf("a count's checkpoints are numbers of samples, and the last must be at least %d", 2*c.BlockLength(0))
	}
	return c.validateOrdered()
}

// Limit returns the last checkpoint: a level with this many states is truncated.
func (c Config) Limit() int64 { return c.Checkpoints[len(c.Checkpoints)-1] }

// Deadline returns the number of samples by which m states must be in hand for the run to go
// on: ⌈m ln(mM/ε)⌉ in Algorithm 1, where M is the number of checkpoints.
func (c Config) Deadline(m int64) int64 {
	factor := float64(len(c.Checkpoints))
	switch c.Rule {
	case Sequential:
		factor = kappa
	case Ordered:
		factor = orderedKappa(c.Epsilon)
	case Paper, Guarded:
	}
	return int64(math.Ceil(float64(m) * math.Log(float64(m)*factor/c.Epsilon)))
}

// checkpointAbove returns the first checkpoint greater than count, which must be below Limit.
func (c Config) checkpointAbove(count int64) int64 {
	if c.Rule.stepwise() && !c.Counting() {
		return count + 1
	}
	place, _ := slices.BinarySearch(c.Checkpoints, count+1)
	return c.Checkpoints[place]
}
