package vector

import (
	"context"

	"fairenum/internal/annealer/kernel"
	"fairenum/internal/annealer/sampler"
)

// Schedule returns the stages of one anneal.
func (s *Sampler) Schedule(d kernel.Dynamics, spec sampler.Spec) []sampler.Stage {
	if d.Stride() == 1 || s.NeedsSwaps() && spec.Swaps || !spec.Quenches() {
		return s.Anneal(spec)
	}
	// Sliced couplings have one size. Many flips then cost nothing, and the last steps down are found
	// only by wandering among them, so a quarter of the sweeps go to the range just below cold.
	hot, cold, sweeps := s.PerEnergy(spec.Hot), s.PerEnergy(spec.Cold), spec.Sweeps
	leadIn, late, nearlyFrozen := min(sweeps/16, 4+sweeps/128), min(sweeps/2, 3+sweeps/4), max(cold, s.Frozen/3)
	stages := s.Ramp(nil, min(s.Molten, hot), hot, leadIn, false)
	stages = s.Ramp(stages, hot, cold, sweeps-leadIn-late, false)
	stages = s.Ramp(stages, cold, nearlyFrozen, late*7/8, true)
	return s.Quench(stages, nearlyFrozen, late-late*7/8)
}

// AnnealWork returns the counted cost of annealing all replicas once.
func (s *Sampler) AnnealWork(d kernel.Dynamics, spec sampler.Spec) float64 {
	return scheduleWork(d, s.Schedule(d, spec))
}

func scheduleWork(d kernel.Dynamics, stages []sampler.Stage) (work float64) {
	for _, s := range stages {
		work += float64(float64(s.Sweeps) * d.Work(s.Beta))
	}
	return work
}

// Routine is a schedule made ready to run.
type Routine []step

type step struct {
	sweep  kernel.Sweep
	sweeps int
}

// NewRoutine prepares a schedule.
func NewRoutine(d kernel.Dynamics, stages []sampler.Stage) Routine {
	steps := make(Routine, len(stages))
	for i, s := range stages {
		steps[i] = step{d.At(s.Beta, s.Late), s.Sweeps}
	}
	return steps
}

type keptRoutine struct {
	spec    sampler.Spec
	routine Routine
}

func (s *Sampler) routine(d kernel.Dynamics, spec sampler.Spec) Routine {
	latest := s.latest.Load()
	if latest == nil || latest.spec != spec {
		latest = &keptRoutine{spec, NewRoutine(d, s.Schedule(d, spec))}
		s.latest.Store(latest)
	}
	return latest.routine
}

// Run returns early, with the context's error, once that has ended.
func (r Routine) Run(ctx context.Context, w *kernel.Workspace, spins []uint64) error {
	for _, s := range r {
		for range s.sweeps {
			if err := ctx.Err(); err != nil {
				return err
			}
			s.sweep(w, spins)
		}
	}
	return nil
}
