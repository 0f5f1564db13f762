// Package tuning chooses the samplers of a run, and counts their work.
//
// A Pilot finds the sampler that draws the samples, by rounds of trials (pilot.go, rounds.go). The cross-check
// takes others, which go where that one does not (crosscheck.go). Both decide from reads and counted work alone.
package tuning

import (
	"context"
	"fmt"
	"sync"

	"fairenum/internal/annealer"
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
	"fairenum/internal/reduce"
)

const (
	// Work is counted in units of about a nanosecond on the reference core.
	workMillisecond = 1_000_000

	maxBatchReads = 1 << 17
	maxBatchBytes = 16 << 20

	// MaxSweeps bounds the sweeps of a sampler.
	MaxSweeps = 100_000_000

	// Auto is the name under which the pilot also chooses the method.
	Auto = "auto"
)

// Options are what a run's settings say of its sampler.
type Options struct {
	Sampler   string
	BuiltIn   bool
	Sweeps    int     // 0 lets the pilot choose
	Hot, Cold float64 // likewise
	Seed      int64

	// SlowestTrial is the most work that the pilot gives the fewest reads of a trial, since a budget can only end a run between batches.
	SlowestTrial int64

	Tolerance   model.Int // energies this close to the lowest are hits too
	Ties        float64   // energies this close are equal but for rounding
	WantsHigher bool      // the answer holds states above the lowest energy
	Excited     bool      // and those need samples of their own
}

// Tuner holds the samplers of one model, and what a run leaves open of them. It is safe for concurrent use.
type Tuner struct {
	*annealer.Samplers // of the reduced model, if there is one
	model              *model.Model
	options            Options
	variables          int // that the samplers see

	// These are nil without a reduced model.
	lifting   *diagram.Lifting
	unreduced func() *Tuner
}

// New prepares a model, of which the samplers see only the reduction.
func New(ctx context.Context, m *model.Model, r *reduce.Reduction, options Options) (*Tuner, error) {
	all, err := annealer.New(ctx, sampler.Request{Model: r.Model, Ties: options.Ties, WantsHigher: options.WantsHigher, Seed: options.Seed})
	if err != nil {
		return nil, err
	}
	if options.BuiltIn && options.Sampler != Auto && !all.Draws(annealer.Spec{Method: annealer.Method(options.Sampler)}) {
		return nil, fmt.Errorf("the model has a kind of term that the sampler %s does not understand", options.Sampler)
	}
	s := &Tuner{Samplers: all, model: m, options: options, variables: r.Model.Variables(), lifting: r.Lifting}
	if r.Lifting != nil {
		s.unreduced = sync.OnceValue(func() *Tuner {
			whole, _ := New(context.Background(), m, &reduce.Reduction{Model: m}, options) // any model that can be reduced has samplers
			return whole
		})
	}
	return s, nil
}

// WeakPenalty is that of the samplers, which know nothing of a reduced model's whole states.
func (s *Tuner) WeakPenalty(answer *model.StateSet) (warning string, found bool) {
	if s.lifting != nil && !s.model.HasOnly(model.LinearTerms|model.CouplingTerms|model.ProductTerms) {
		return "", false
	} else if s.lifting != nil {
		s = s.unreduced()
	}
	return s.Samplers.WeakPenalty(answer)
}

func (s *Tuner) tunesBeta() bool   { return s.options.Hot == 0 }
func (s *Tuner) tunesSweeps() bool { return s.options.Sweeps == 0 }
func (s *Tuner) tunesMethod() bool {
	return s.options.Sampler == Auto && s.tunesSweeps() && s.tunesBeta()
}
func (s *Tuner) tunable() bool { return s.options.BuiltIn && (s.tunesBeta() || s.tunesSweeps()) }
