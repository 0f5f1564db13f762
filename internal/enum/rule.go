package enum

import (
	"fmt"
	"slices"
)

// Status says what a rule wants next.
type Status uint8

// The statuses. Only Guarded is ever Checking.
const (
	Sampling  Status = iota
	Reviewing        // call Review, ReviewObjectives or ReviewCount before anything else
	Checking         // run the cross-check, then call Checked; samples are still welcome
	Stopped
	Truncated
)

// Position is a rule's whole state apart from its hit counts. It is small, and can be saved at any sample.
type Position struct {
	Level    int    `json:"level"` // 0 until the first is opened
	Status   Status `json:"status"`
	Samples  int64  `json:"samples"`
	Distinct int64  `json:"distinct"`
	M        int64  `json:"m"`
	Deadline int64  `json:"deadline"`

	// Discounted is the number of first samples that count towards no deadline.
	Discounted int64 `json:"discounted,omitempty"`

	Block       Block   `json:"block,omitzero"`     // of a counting rule
	ByProof     bool    `json:"by_proof,omitempty"` // a proof ended the level
	Collisions  float64 `json:"collisions"`         // pairs of samples that are the same state
	Log2AtLeast float64 `json:"log2_at_least"`      // a proven bound on the level's states
	CheckedAt   int64   `json:"checked_at"`         // states known when the last cross-check began
}

// Rule decides when a level's set of states is complete. States are numbered from 0 on each level.
type Rule struct {
	Position
	config    Config
	hits      []int64
	decisions []Decision

	awaitsObjectives bool
}

// New returns a rule that waits for its first level. The config must be valid.
func New(config Config) *Rule { return &Rule{config: config} }

// Restore returns the rule that had this position and these hit counts.
func Restore(config Config, position Position, hits []int64) (*Rule, error) {
	var samples, distinct int64
	for _, count := range hits {
		samples += count
		distinct += min(count, 1)
	}
	if samples != position.Samples || distinct != position.Distinct {
		return nil, fmt.Errorf("the hit counts show %d samples of %d states, but the rule had seen %d of %d",
			samples, distinct, position.Samples, position.Distinct)
	}
	return &Rule{Position: position, config: config, hits: slices.Clone(hits)}, nil
}

// OpenLevel starts again, because a lower energy was found.
func (r *Rule) OpenLevel() {
	m := r.config.checkpointAbove(0)
	r.Position = Position{Level: r.Level + 1, M: m, Deadline: r.config.Deadline(m)}
	r.hits = r.hits[:0]
	if r.config.Counting() {
		r.Deadline = r.blockDeadline()
	}
}

// Discount makes the samples so far count towards no deadline or floor. Their states stay known,
// which can only make a stop safer.
func (r *Rule) Discount(reason Reason) {
	r.Discounted = r.Samples
	if r.config.Counting() {
		r.beginBlock()
		r.decide(Extend, reason, r.blockDeadline())
		return
	}
	r.decide(Extend, reason, max(r.Deadline, r.deadline(r.M)))
}

func (r *Rule) deadline(m int64) int64 { return r.Discounted + r.config.Deadline(m) }

// Hits returns each known state's number of samples. It is valid until the rule next changes.
func (r *Rule) Hits() []int64 { return r.hits }

// Known returns the number of states known on this level, sampled or not.
func (r *Rule) Known() int64 { return int64(len(r.hits)) }

// Ended reports whether the rule takes no more samples on this level.
func (r *Rule) Ended() bool { return r.Status >= Stopped }

// TakeDecisions returns the decisions made since it was last called.
func (r *Rule) TakeDecisions() []Decision {
	decisions := r.decisions
	r.decisions = nil
	return decisions
}

// AddState introduces the next state, with no hits yet.
func (r *Rule) AddState() { r.hits = append(r.hits, 0) }

// Sample counts one sample of a known state.
func (r *Rule) Sample(state int) {
	before := r.hits[state]
	r.hits[state]++
	r.Samples++
	r.Collisions += float64(before)
	if r.config.Counting() {
		r.Distinct += 1 - min(before, 1)
		if r.Status == Sampling && r.Samples >= min(r.Deadline, r.M) {
			r.Status = Reviewing
		}
		return
	}
	if before == 0 {
		r.countNew()
	}
	if r.Samples >= r.Deadline && r.Status == Sampling {
		r.meetDeadline()
	}
}

func (r *Rule) countNew() {
	r.Distinct++
	switch {
	case r.Distinct >= r.config.Limit():
		r.M = r.config.Limit()
		r.Deadline = r.deadline(r.M)
		r.end(Truncated, Truncate, ReasonLimit)
	case r.config.Rule.stepwise():
		next := r.deadline(r.M + 1)
		if _, listed := slices.BinarySearch(r.config.Checkpoints, r.M); listed { // a record of every state would be noise
			r.decide(Continue, ReasonCheckpoint, next)
		}
		r.M, r.Deadline = r.M+1, next
	}
}

// meetDeadline is Algorithm 1's test. After an extension, several checkpoints can be due at once.
func (r *Rule) meetDeadline() {
	for r.Distinct >= r.M {
		next := r.config.checkpointAbove(r.M)
		r.decide(Continue, ReasonCheckpoint, max(r.deadline(next), r.Samples))
		r.M = next
		if r.Samples < r.Deadline {
			r.WatchAbundance()
			return
		}
	}
	if r.config.Rule == Guarded || r.awaitsObjectives {
		r.Status = Reviewing
		return
	}
	r.end(Stopped, Stop, ReasonCheckpoint)
}

// EndByProof stops or truncates the level because an exact method has settled it.
func (r *Rule) EndByProof(action Action) {
	r.ByProof = true
	r.end(map[Action]Status{Stop: Stopped, Truncate: Truncated}[action], action, ReasonProof)
}

func (r *Rule) end(status Status, action Action, reason Reason) {
	r.Status = status
	r.record(action, reason, 0)
}

func (r *Rule) decide(action Action, reason Reason, nextDeadline int64) {
	r.record(action, reason, nextDeadline)
	r.Deadline = nextDeadline
}

func (r *Rule) record(action Action, reason Reason, nextDeadline int64) {
	r.decisions = append(r.decisions, Decision{
		Level: r.Level, M: r.M, Deadline: r.Deadline, Samples: r.Samples, Distinct: r.Distinct,
		Action: action, Reason: reason, NextDeadline: nextDeadline, Total: r.Block.Total, Misses: r.Block.Recent,
	})
	r.Block.Recent = 0
}
