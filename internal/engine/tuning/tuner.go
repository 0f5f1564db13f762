// Package tuning chooses the samplers of a run, and counts their work.
//
// A Pilot finds the sampler that draws the samples, by rounds of trials (pilot.go, rounds.go). The cross-check
// takes others, which go where that one does not (crosscheck.go). Both decide from reads and counted work alone.
package tuning

import (
	"context"
	"fmt"

	"fairenum/internal/annealer"
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/model"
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
	*annealer.Samplers
	model   *model.Model
	options Options
}

// New prepares a model.
func New(ctx context.Context, m *model.Model, options Options) (*Tuner, error) {
	all, err := annealer.New(ctx, sampler.Request{Model: m, Ties: options.Ties, WantsHigher: options.WantsHigher, Seed: options.Seed})
	if err != nil {
		return nil, err
	}
	if options.BuiltIn && options.Sampler != Auto && !all.Draws(annealer.Spec{Method: annealer.Method(options.Sampler)}) {
		return nil, fmt.Errorf("the model has a kind of term that the sampler %s does not understand", options.Sampler)
	}
	return &Tuner{all, m, options}, nil
}

func (s *Tuner) tunesBeta() bool   { return s.options.Hot == 0 }
func (s *Tuner) tunesSweeps() bool { return s.options.Sweeps == 0 }
func (s *Tuner) tunesMethod() bool {
	return s.options.Sampler == Auto && s.tunesSweeps() && s.tunesBeta()
}
func (s *Tuner) tunable() bool { return s.options.BuiltIn && (s.tunesBeta() || s.tunesSweeps()) }

// WorkOf returns the counted cost of so many reads.
func (s *Tuner) WorkOf(spec annealer.Spec, reads int) int64 {
	bundle := s.Bundle(spec)
	return s.Work(spec) * int64((reads+bundle-1)/bundle)
}

// ReadsFor returns the whole bundles of reads that cost about this much work: at least one bundle.
func (s *Tuner) ReadsFor(spec annealer.Spec, work int64) int {
	bundle := s.Bundle(spec)
	most := min(maxBatchReads, maxBatchBytes/max(model.StateSize(s.model.Variables()), 1)) / bundle
	return bundle * int(max(1, min(work/s.Work(spec), int64(most))))
}
