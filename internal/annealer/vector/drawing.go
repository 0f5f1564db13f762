package vector

import (
	"context"

	"fairenum/internal/annealer/kernel"
	"fairenum/internal/annealer/sampler"
)

// Drawing is one call of Draw.
type Drawing struct {
	*kernel.Workspace
	Dynamics kernel.Dynamics

	sampler *Sampler
	gauge   *kernel.Gauge
}

// Begin returns a drawing whose random numbers depend on the seed alone.
func (s *Sampler) Begin(d kernel.Dynamics, seed int64) *Drawing {
	return &Drawing{kernel.NewWorkspace(s.Kernel, seed), d, s, d.Energies().Gauge(s.Kernel)}
}

// NewSpins returns room for the replicas.
func (d *Drawing) NewSpins() []uint64 {
	return kernel.NewSpins(d.Dynamics, d.sampler.Model.Variables())
}

// Source writes new states to the first lanes of spins, and returns to how many: at least as many as are wanted.
// A tournament is a chain of sources, in which each takes its states from the one before. No state serves twice, so reads stay independent.
type Source func(ctx context.Context, spins []uint64, wanted int) (made int, err error)

// Anneals returns the source of single anneals. The spec must decide the drawing's dynamics.
func (d *Drawing) Anneals(spec sampler.Spec) Source {
	routine := d.sampler.routine(d.Dynamics, spec)
	return func(ctx context.Context, spins []uint64, _ int) (int, error) {
		d.Dynamics.Start(d.Workspace, spins)
		return kernel.Lanes, routine.Run(ctx, d.Workspace, spins)
	}
}

// Group is some states in neighbouring lanes.
type Group struct {
	Spins    []uint64
	First    int       // lane
	Energies []float64 // one for each state
}

// Winners returns a source that makes each state from a group of so many entrants. The function writes it to a lane of winners.
func (d *Drawing) Winners(entrants Source, size int, combine func(group Group, winners []uint64, lane int)) Source {
	var energies [kernel.Lanes]float64
	spins, used, made := d.NewSpins(), 0, 0
	return func(ctx context.Context, winners []uint64, wanted int) (_ int, err error) {
		for lane := 0; lane < wanted && ctx.Err() == nil; lane++ {
			if used+size > made {
				if made, err = entrants(ctx, spins, size); err != nil {
					return 0, err
				}
				energies, used = d.gauge.Rough(spins), 0
			}
			combine(Group{spins, used, energies[used:][:size]}, winners, lane)
			used += size
		}
		return wanted, ctx.Err()
	}
}

// Collect returns so many states of a source, as reads.
func (d *Drawing) Collect(ctx context.Context, source Source, count int) (sampler.Reads, error) {
	reads, spins := kernel.NewCollector(d.Kernel, d.Dynamics, d.sampler.Model.Variables(), count), d.NewSpins()
	for reads.Len() < count {
		if _, err := source(ctx, spins, min(kernel.Lanes, count-reads.Len())); err != nil {
			return sampler.Reads{}, err
		}
		reads.Collect(spins)
	}
	return reads.Reads, nil
}
