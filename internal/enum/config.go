// Package enum holds the stopping rules, as pure state machines.
//
// A Rule sees only numbered states and levels. It never draws a sample, reads a clock or
// touches storage, so it can be saved at any sample and replayed by an audit.
package enum

import (
	"errors"
	"fmt"
	"math"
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
	MinEpsilon    = 1e-100
	MaxEpsilon    = 1 / math.E
	MaxCheckpoint = 1 << 28
	MinEffort     = 0.01
	MaxEffort     = 1e6
)

// Config chooses a rule and its parameters.
type Config struct {
	Rule        Kind    `json:"rule"`
	Epsilon     float64 `json:"epsilon"`
	Checkpoints []int64 `json:"checkpoints"` // Sequential uses only the last, as its limit
	Effort      float64 `json:"effort"`      // scales the floors of Guarded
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
	case c.Rule != Paper && c.Rule != Sequential && c.Rule != Guarded:
		return fmt.Errorf("the rule %q is not one of guarded, paper and sequential", c.Rule)
	case !(c.Epsilon > 0 && c.Epsilon <= MaxEpsilon):
		return fmt.Errorf("epsilon must be above 0 and at most 1/e (0.3678), not %g", c.Epsilon)
	case c.Epsilon < MinEpsilon:
		return fmt.Errorf("epsilon must be at least %g, not %g", MinEpsilon, c.Epsilon)
	case !(c.Effort >= MinEffort && c.Effort <= MaxEffort):
		return fmt.Errorf("effort must be between %g and %g, not %g", MinEffort, MaxEffort, c.Effort)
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
	return nil
}

// Limit returns the last checkpoint: a level with this many states is truncated.
func (c Config) Limit() int64 { return c.Checkpoints[len(c.Checkpoints)-1] }

// Deadline returns Algorithm 1's deadline ⌈m ln(mM/ε)⌉ for the checkpoint m.
func (c Config) Deadline(m int64) int64 { return deadline(m, float64(len(c.Checkpoints)), c.Epsilon) }

func deadline(m int64, factor, epsilon float64) int64 {
	return int64(math.Ceil(float64(m) * math.Log(float64(m)*factor/epsilon)))
}
