package tuning

import (
	"context"

	"fairenum/internal/annealer"
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/model"
)

// The work of lifting a read and summing its energy, for each entry of the whole model.
const liftingWork = 2

// of returns the tuner that draws a spec, and the spec as it knows it.
func (s *Tuner) of(spec annealer.Spec) (*Tuner, annealer.Spec) {
	if spec.Unreduced {
		spec.Unreduced = false
		return s.unreduced(), spec
	}
	return s, spec
}

// Draw returns reads of the whole model, with the energies that they have there.
func (s *Tuner) Draw(ctx context.Context, spec annealer.Spec, seed int64, count int) (annealer.Reads, error) {
	s, spec = s.of(spec)
	reads, err := s.Samplers.Draw(ctx, spec, seed, count)
	if s.lifting == nil || err != nil {
		return reads, err
	}
	lifter, states := s.lifting.NewLifter(uint64(seed)), make([]byte, 0, count*model.StateSize(s.model.Variables()))
	for i := 0; i < count && ctx.Err() == nil; i++ {
		states = append(states, lifter.Lift(reads.State(i))...)
	}
	if ctx.Err() != nil {
		return annealer.Reads{}, ctx.Err()
	}
	return sampler.Evaluate(s.model, states, count), nil
}

// WorkOf returns the counted cost of so many reads.
func (s *Tuner) WorkOf(spec annealer.Spec, reads int) int64 {
	s, spec = s.of(spec)
	bundle := s.Bundle(spec)
	work := s.Work(spec) * int64((reads+bundle-1)/bundle)
	if s.lifting != nil {
		work += int64(reads) * liftingWork * int64(s.model.Size())
	}
	return work
}

// ReadsFor returns the whole bundles of reads that cost about this much work: at least one bundle.
func (s *Tuner) ReadsFor(spec annealer.Spec, work int64) int {
	s, spec = s.of(spec)
	bundle := s.Bundle(spec)
	most := min(maxBatchReads, maxBatchBytes/max(model.StateSize(s.model.Variables()), 1)) / bundle
	return bundle * int(max(1, min(work/s.WorkOf(spec, bundle), int64(most))))
}
