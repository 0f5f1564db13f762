package constrained

import (
	"context"
	"math"

	"fairenum/internal/annealer"
)

const (
	sweepsPerRound = 2 // between exchanges
	quenchSweeps   = 12
	fewestRungs    = 3
	mostRungs      = 12
)

// ladder is the plan of a parallel tempering chain.
type ladder struct {
	rungs  []stage // hottest first
	rounds int     // between two reads
	yield  int
	quench []stage
}

func (p *Problem) ladder(spec annealer.Spec) ladder {
	hot, cold, how := p.perEnergy(spec.Hot), p.perEnergy(spec.Cold), p.weighing(spec)
	count := 1 + int(math.Round(portable(math.Log(cold/hot))*math.Sqrt(float64(p.variables))/3))
	l := ladder{rungs: ramp(nil, hot, cold, min(max(count, fewestRungs), mostRungs), how), yield: max(spec.Yield, 1)}
	for i := range l.rungs {
		l.rungs[i].sweeps = sweepsPerRound
	}
	l.rounds = max(1, spec.Sweeps/sweepsPerRound/l.yield)
	if !spec.Plain {
		l.quench = p.quench(nil, cold, quenchSweeps, how)
	}
	return l
}

// temper returns the states of count reads, and the work that they took.
func (p *Problem) temper(ctx context.Context, spec annealer.Spec, r *random, count int, limit float64) (states []byte, work float64, err error) {
	l, read := p.ladder(spec), newWalker(ctx, p.landscape, r, limit)
	walkers := make([]*walker, len(l.rungs))
	for i := range walkers {
		walkers[i] = newWalker(ctx, p.landscape, r, limit/float64(len(walkers)))
	}
	for turn := range count {
		if turn%l.yield == 0 {
			for _, w := range walkers {
				w.start(l.rungs[0].weighing)
			}
		}
		for round := range l.rounds {
			if err := l.advance(walkers, spec.Swaps, (turn*l.rounds+round)%2); err != nil {
				return nil, 0, err
			}
		}
		read.copyFrom(walkers[len(walkers)-1])
		if err := read.run(l.quench, spec.Swaps); err != nil {
			return nil, 0, err
		}
		states = append(states, read.state()...)
	}
	for _, w := range walkers {
		work += w.effort.fullWork()
	}
	return states, work + read.effort.fullWork(), nil
}

// advance sweeps every rung, then offers exchanges to every other pair of neighbours.
func (l ladder) advance(walkers []*walker, exchanges bool, firstPair int) error {
	for rung, w := range walkers {
		if err := w.run(l.rungs[rung:rung+1], exchanges); err != nil {
			return err
		}
	}
	for rung := firstPair; rung+1 < len(walkers); rung += 2 {
		hotter, colder := walkers[rung], walkers[rung+1]
		if (l.rungs[rung+1].beta-l.rungs[rung].beta)*(hotter.energy()-colder.energy()) < hotter.random.allowance(1) {
			walkers[rung], walkers[rung+1] = colder, hotter
		}
	}
	return nil
}
