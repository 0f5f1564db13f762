// Package sampler has what all families of samplers share: their interface, specs, reads and schedules.
package sampler

import (
	"context"

	"fairenum/internal/model"
)

// SweepsStep is the factor by which the pilot varies the sweeps.
const SweepsStep = 4

// Request says what a run's samplers are for.
type Request struct {
	Model       *model.Model
	Ties        float64 // energies this close are equal but for rounding, so samplers do not try to tell them apart
	WantsHigher bool    // the answer holds states above the lowest energy
	Seed        int64   // of the run
}

// Sampler is a family made ready for one model. It is safe for concurrent use.
type Sampler interface {
	// Bundle returns how many reads are made at once. Fewer cost just as much.
	Bundle(spec Spec) int
	// Work returns the counted cost of one bundle, roughly in nanoseconds. It is the same on every machine.
	Work(spec Spec) int64
	// Draw returns count reads, which are independent unless spec has a Yield. They depend on the request, the spec and the seed alone.
	Draw(ctx context.Context, spec Spec, seed int64, count int) (Reads, error)

	// First returns the sampler that a run starts with, given what the earlier families made of it.
	First(spec Spec) Spec
	// Rivals returns the samplers that the pilot should try beside its best one, which may be of any family.
	Rivals(best Spec, occasion Occasion) []Spec
	// ForCheck returns the sampler of a turn of the cross-check, given what the earlier families made of it, and the run's own.
	ForCheck(spec, own Spec, turn int) Spec
	// ForSlowCheck comes after ForCheck in the turns that have slow anneals, and counts only those.
	ForSlowCheck(spec Spec, turn int) Spec
}

// Annealer is a Sampler that knows the temperatures and the moves that suit the model.
type Annealer interface {
	// Range returns the β, per unit of the objective, at which the model is molten and frozen.
	Range() (molten, frozen float64)
	// MaySwap reports whether Spec.Swaps is worth trying both ways.
	MaySwap() bool
}

// Occasion says why the pilot asks for rivals.
type Occasion int

// The occasions. The last three come only if the user has left all choices to the pilot.
const (
	Windows     Occasion = iota // it tries the whole range of temperature, once
	OtherMoves                  // each later round
	OtherMethod                 // likewise
	SeldomHits                  // such a round, after one in which few reads reached the level
	Stuck                       // no window's reads agree on the lowest energy; the first rival is taken without a trial
)

// Silent proposes nothing. A Sampler embeds it, and replaces the methods that it needs.
type Silent struct{}

// First changes nothing.
func (Silent) First(spec Spec) Spec { return spec }

// Rivals returns none.
func (Silent) Rivals(Spec, Occasion) []Spec { return nil }

// ForCheck changes nothing.
func (Silent) ForCheck(spec, _ Spec, _ int) Spec { return spec }

// ForSlowCheck changes nothing.
func (Silent) ForSlowCheck(spec Spec, _ int) Spec { return spec }
