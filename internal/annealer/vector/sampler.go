// Package vector is simulated annealing and parallel tempering on the vector kernels. Other families
// build on it: they bring their own dynamics, or make one read from many of its anneals (drawing.go).
package vector

import (
	"context"
	"slices"
	"sync/atomic"

	"fairenum/internal/annealer/kernel"
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/model"
)

const (
	// The counted cost of collecting, folding and storing a read, and that of each variable of 64 reads.
	readWork, variableWork = 100, 8

	descentSweeps = 6

	// Beyond mostSlicedVariables, a bundle of 512 reads is too large and too slow for one batch.
	mostSlicedVariables = 1 << 16

	// Where variables have more neighbours than sparseDegree on average, two states differ in one connected lump.
	sparseDegree, fewestSparseVariables = 8, 48
)

// The kernels round every chance to 16 bits, so the last bit of a β needs no rounding.
var pace = sampler.Pace{MostStages: 1024, MostRungs: 16, RungSpacing: 2, SweepsPerRound: 8, Round: func(x float64) float64 { return x }}

// Sampler anneals a model that has only kernel.Terms.
type Sampler struct {
	sampler.Silent
	sampler.Cooling
	Moves  *kernel.Moves
	Kernel *kernel.Kernel
	Ties   float64 // as in sampler.Request

	latest atomic.Pointer[keptRoutine] // a run draws batch after batch with one spec
}

// New prepares a model.
func New(m *model.Model, ties float64, k *kernel.Kernel) *Sampler {
	s := &Sampler{Cooling: sampler.Cooling{Pace: pace, Model: m}, Moves: kernel.NewMoves(m), Kernel: k, Ties: ties}
	if reward := s.Moves.Reward; reward > 0 {
		s.Molten, s.Frozen = 1/reward, sampler.FrozenAt/reward
	} else {
		gap, widest := s.Moves.Scales()
		gap = max(gap, ties)
		s.Molten, s.Frozen = 0.5/max(widest, gap), sampler.FrozenAt/s.gapOfMinima(gap)
	}
	return s
}

// gapOfMinima lowers gap to the least difference between some local minima, since the coefficients can hide a small gap behind large penalties.
func (s *Sampler) gapOfMinima(gap float64) float64 {
	d := s.Begin(s.Moves.Flips(), 0)
	spins, descend := d.NewSpins(), d.Dynamics.At(sampler.FrozenAt/gap, true)
	d.Dynamics.Start(d.Workspace, spins)
	for range descentSweeps {
		descend(d.Workspace, spins)
	}
	energies := d.gauge.Exact(spins)
	slices.SortFunc(energies[:], model.Int.Cmp)
	for i, energy := range energies[1:] {
		if difference := energy.Sub(energies[i]).Float(); difference > s.Ties {
			gap = min(gap, difference)
		}
	}
	return gap
}

// NeedsSwaps reports whether swaps are the natural moves, as they are for cliques.
func (s *Sampler) NeedsSwaps() bool { return s.Moves.Reward > 0 }

// MaySwap implements sampler.Annealer.
func (s *Sampler) MaySwap() bool { return !s.NeedsSwaps() && s.Moves.Swaps() != nil }

// Sparse reports whether two low states of a quadratic model tend to differ in many separate clusters.
func (s *Sampler) Sparse() bool {
	n := s.Model.Variables()
	return !s.NeedsSwaps() && n >= fewestSparseVariables && 2*len(s.Model.Pairs) <= sparseDegree*n
}

// First keeps swaps only where they are needed.
func (s *Sampler) First(spec sampler.Spec) sampler.Spec {
	spec.Swaps = spec.Swaps && s.NeedsSwaps()
	return spec
}

func (s *Sampler) dynamics(spec sampler.Spec) kernel.Dynamics {
	if spec.Narrow || spec.Swaps && s.Moves.Swaps() != nil || s.Model.Variables() > mostSlicedVariables || s.Moves.Sliced() == nil {
		return s.Moves.Narrow(spec.Swaps)
	}
	return s.Moves.Sliced()
}

// Bundle implements sampler.Sampler.
func (s *Sampler) Bundle(spec sampler.Spec) int {
	return kernel.Lanes * s.dynamics(spec).Stride() * max(spec.Yield, 1)
}

// Work implements sampler.Sampler.
func (s *Sampler) Work(spec sampler.Spec) int64 {
	d := s.dynamics(spec)
	if spec.Method == sampler.Tempering {
		return s.BundleWork(d, s.Bundle(spec), ladderWork(d, s.Ladder(spec)))
	}
	return s.BundleWork(d, s.Bundle(spec), s.AnnealWork(d, spec))
}

// BundleWork adds the cost of collecting a bundle to that of making it.
func (s *Sampler) BundleWork(d kernel.Dynamics, reads int, making float64) int64 {
	words := float64(reads / kernel.Lanes)
	return int64(making) + int64(words*(d.Energies().Work+float64(kernel.Lanes*readWork+variableWork*s.Model.Variables())))
}

// Draw implements sampler.Sampler.
func (s *Sampler) Draw(ctx context.Context, spec sampler.Spec, seed int64, count int) (sampler.Reads, error) {
	d := s.Begin(s.dynamics(spec), seed)
	if spec.Method == sampler.Tempering {
		return d.Collect(ctx, d.chains(s.Ladder(spec)), count)
	}
	return d.Collect(ctx, d.Anneals(spec), count)
}
