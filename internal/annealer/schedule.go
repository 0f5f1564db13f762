package annealer

import (
	"context"
	"iter"
	"math"
	"strconv"
)

// maxStages bounds the distinct temperatures in one ramp; a longer one stays at each for several sweeps.
const maxStages = 1024

// stage is a number of sweeps at one β, per unit of energy.
type stage struct {
	beta   float64
	sweeps int
	late   bool
}

// Tidy keeps three digits of a β, which reads well and hides how another processor rounds the last bit.
func Tidy(beta float64) float64 {
	tidied, _ := strconv.ParseFloat(strconv.FormatFloat(beta, 'e', 2, 64), 64)
	return tidied
}

// Between returns the point at the given fraction of the geometric way from a to b.
func Between(a, b, fraction float64) float64 { return a * math.Pow(b/a, fraction) }

// Ramp yields each β of a geometric schedule, with its number of sweeps. The first sweep is at from, and the last at to.
func Ramp(from, to float64, sweeps, mostStages int) iter.Seq2[float64, int] {
	return func(yield func(float64, int) bool) {
		count := min(sweeps, mostStages)
		for i := range count {
			beta := to
			if i+1 < count {
				beta = Between(from, to, float64(i)/float64(count-1))
			}
			if !yield(beta, sweeps*(i+1)/count-sweeps*i/count) {
				return
			}
		}
	}
}

func ramp(stages []stage, from, to float64, sweeps int, late bool) []stage {
	for beta, length := range Ramp(from, to, sweeps, maxStages) {
		stages = append(stages, stage{beta, length, late})
	}
	return stages
}

// annealing returns the schedule of one anneal. The lead-in and the quench pass quickly over the
// model's whole range, so terms far larger or smaller than the rest still get their turn.
func (p *Problem) annealing(spec Spec) []stage {
	hot, cold := p.perEnergy(spec.Hot), p.perEnergy(spec.Cold)
	if spec.Plain || !quenching.On() {
		return ramp(nil, hot, cold, spec.Sweeps, false)
	}
	if _, oneSize := p.dynamics(spec).(*slicedFlips); oneSize {
		return p.annealingWithTies(hot, cold, spec.Sweeps)
	}
	leadIn, quench := spec.Sweeps/16, min(spec.Sweeps/2, 3+spec.Sweeps/12)
	stages := ramp(nil, min(p.molten, hot), hot, leadIn, false)
	stages = ramp(stages, hot, cold, spec.Sweeps-leadIn-quench, false)
	return p.quench(stages, cold, quench)
}

// annealingWithTies is for couplings of one size. Many flips then cost nothing, and the last steps down
// are found only by wandering among them, so a quarter of the sweeps go to the range just below cold.
func (p *Problem) annealingWithTies(hot, cold float64, sweeps int) []stage {
	leadIn, late, nearlyFrozen := min(sweeps/16, 4+sweeps/128), min(sweeps/2, 3+sweeps/4), max(cold, p.frozen/3)
	stages := ramp(nil, min(p.molten, hot), hot, leadIn, false)
	stages = ramp(stages, hot, cold, sweeps-leadIn-late, false)
	stages = ramp(stages, cold, nearlyFrozen, late*7/8, true)
	return p.quench(stages, nearlyFrozen, late-late*7/8)
}

func (p *Problem) quench(stages []stage, cold float64, sweeps int) []stage {
	frozen := max(p.frozen, cold)
	return ramp(stages, Between(cold, frozen, 1/float64(sweeps+1)), frozen, sweeps, true)
}

func scheduleWork(d dynamics, stages []stage) (work float64) {
	for _, s := range stages {
		work += float64(float64(s.sweeps) * d.work(s.beta))
	}
	return work
}

// routine is a schedule made ready to run.
type routine []step

type step struct {
	sweep  sweep
	sweeps int
}

func prepare(d dynamics, stages []stage) routine {
	steps := make(routine, len(stages))
	for i, s := range stages {
		steps[i] = step{d.at(s.beta, s.late), s.sweeps}
	}
	return steps
}

type prepared struct {
	spec    Spec
	routine routine
}

func (p *Problem) routine(d dynamics, spec Spec) routine {
	latest := p.latest.Load()
	if latest == nil || latest.spec != spec {
		latest = &prepared{spec, prepare(d, p.annealing(spec))}
		p.latest.Store(latest)
	}
	return latest.routine
}

// run returns early, with the context's error, once that has ended.
func (r routine) run(ctx context.Context, w *workspace, spins []uint64) error {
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
