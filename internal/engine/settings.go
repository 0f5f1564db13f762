package engine

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"regexp"

	"fairenum/internal/annealer"
	"fairenum/internal/engine/tuning"
	"fairenum/internal/enum"
	"fairenum/internal/model"
	"fairenum/internal/question"
)

// Sampler names beside the annealer's methods.
const (
	SamplerAuto     = tuning.Auto // the pilot chooses
	SamplerRecorded = "recorded"  // the reads come from a model.Recording
)

// SamplerKind says where a run's reads come from.
type SamplerKind string

// The kinds of sampler.
const (
	BuiltIn  SamplerKind = "built-in"
	External SamplerKind = "external" // a program that a worker offers
	Recorded SamplerKind = "recorded"
)

// Proving says whether exact methods share a run's work.
type Proving string

// The choices.
const (
	ProveOn  Proving = "on"
	ProveOff Proving = "off"
)

// MaxSweeps bounds Settings.Sweeps.
const MaxSweeps = tuning.MaxSweeps

var samplerName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,62}$`)

// Settings decide a run, together with its model. They never change.
type Settings struct {
	enum.Config
	Seed     int64          `json:"seed"`
	Sampler  string         `json:"sampler"`
	Sweeps   int            `json:"sweeps,omitempty"`    // 0 lets the pilot choose
	BetaHot  float64        `json:"beta_hot,omitempty"`  // 0 lets the pilot choose
	BetaCold float64        `json:"beta_cold,omitempty"` // set together with BetaHot
	Target   *model.Decimal `json:"target,omitempty"`    // only reads at least this good are samples
	question.Question
	Prove Proving `json:"prove,omitempty"` // empty is off

	// StoredKind is what Sampler meant when the run was queued, which a later built-in name must
	// not change. It is stored beside the settings, and is empty before that.
	StoredKind SamplerKind `json:"-"`
}

// DefaultSettings returns the settings of a plain enqueue, with seed 0 and no proof.
func DefaultSettings() Settings { return Settings{Config: enum.DefaultConfig(), Sampler: SamplerAuto} }

// Kind returns where the reads come from.
func (s Settings) Kind() SamplerKind {
	switch {
	case s.StoredKind != "":
		return s.StoredKind
	case s.Sampler == SamplerAuto || annealer.IsBuiltIn(s.Sampler):
		return BuiltIn
	case s.Sampler == SamplerRecorded:
		return Recorded
	}
	return External
}

// External reports whether the reads come from a program that a worker offers.
func (s Settings) External() bool { return s.Kind() == External }

// BuiltIn reports whether the reads come from the samplers of package annealer.
func (s Settings) BuiltIn() bool { return s.Kind() == BuiltIn }

// Scaled returns an amount of work or samples at the run's effort.
func (s Settings) Scaled(amount float64) int64 { return int64(min(math.Ceil(amount*s.Effort), 1<<60)) }

// Identity returns what tells two runs of a model apart, so that a repeated command is recognised.
// It must give the same bytes in every release: a new setting is left out at its default, and so is
// anything that follows from the model.
func (s Settings) Identity() ([]byte, error) {
	s.Rounding = nil
	return json.Marshal(s)
}

// Validate says what is wrong with s, if anything.
func (s Settings) Validate() error {
	betaSet := s.BetaHot != 0 || s.BetaCold != 0
	switch {
	case !samplerName.MatchString(s.Sampler):
		return fmt.Errorf("the sampler name %q must be up to 63 letters, digits, dots, dashes and underscores", s.Sampler)
	case s.Sweeps < 0 || s.Sweeps > MaxSweeps:
		return fmt.Errorf("sweeps must be between 1 and %d, not %d", MaxSweeps, s.Sweeps)
	case betaSet && (!(s.BetaHot > 0 && s.BetaHot <= s.BetaCold) || math.IsInf(s.BetaCold, 0)):
		return fmt.Errorf("beta must be HOT:COLD with 0 < HOT ≤ COLD, not %g:%g", s.BetaHot, s.BetaCold)
	case !s.BuiltIn() && (betaSet || s.Sweeps != 0):
		return errors.New("sweeps and beta apply only to the samplers auto, sa and pt")
	case s.Rule == enum.Ordered && !s.OnlyBest():
		return errors.New("the bound of the ordered rule is for all the best states: it does not go with --lowest, --tolerance or a projection")
	case s.Prove != "" && s.Prove != ProveOn && s.Prove != ProveOff:
		return fmt.Errorf("prove must be auto, on or off, not %q", s.Prove)
	}
	return cmp.Or(s.Question.Validate(), s.Config.Validate())
}

// Budget ends a run as truncated. It can be raised later, and the run then goes on as if it
// had never paused. Zero means no limit.
type Budget struct {
	MaxReads   int64   `json:"max_reads"`
	MaxSeconds float64 `json:"max_seconds"` // computing time, summed over threads

	// UntilProved lets a proof go on for as long as MaxSeconds allows, however far off it is.
	UntilProved bool `json:"-"`
}

// DefaultBudget keeps a model that is too hard from holding a worker all night, or filling the disk.
func DefaultBudget() Budget { return Budget{MaxReads: 1_000_000_000, MaxSeconds: 3600} }
