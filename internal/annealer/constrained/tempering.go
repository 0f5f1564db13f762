package constrained

import (
	"context"

	"fairenum/internal/annealer/sampler"
)

// temper returns the states of count reads, and the work that they took.
func (p *walkers) temper(ctx context.Context, spec sampler.Spec, r *random, count int, limit float64) (states []byte, work float64, err error) {
	l, read := p.Ladder(spec), newWalker(ctx, p.landscape, r, limit)
	rungs, _ := p.weighed(l.Rungs, p.weighing(spec))
	quench, _ := p.weighed(l.Quench, p.weighing(spec))
	chain := make([]*walker, len(rungs))
	for i := range chain {
		chain[i] = newWalker(ctx, p.landscape, r, limit/float64(len(chain)))
	}
	for turn := range count {
		if turn%l.Yield == 0 {
			for _, w := range chain {
				w.start(rungs[0].weighing)
			}
		}
		for round := range l.Rounds {
			if err := advance(rungs, chain, spec.Swaps, (turn*l.Rounds+round)%2); err != nil {
				return nil, 0, err
			}
		}
		read.copyFrom(chain[len(chain)-1])
		if err := read.run(quench, spec.Swaps); err != nil {
			return nil, 0, err
		}
		states = append(states, read.state()...)
	}
	for _, w := range chain {
		work += w.effort.fullWork()
	}
	return states, work + read.effort.fullWork(), nil
}

// advance sweeps every rung, then offers exchanges to every other pair of neighbours.
func advance(rungs []stage, chain []*walker, exchanges bool, firstPair int) error {
	for rung, w := range chain {
		if err := w.run(rungs[rung:rung+1], exchanges); err != nil {
			return err
		}
	}
	for rung := firstPair; rung+1 < len(chain); rung += 2 {
		hotter, colder := chain[rung], chain[rung+1]
		if (rungs[rung+1].Beta-rungs[rung].Beta)*(hotter.energy()-colder.energy()) < hotter.random.allowance(1) {
			chain[rung], chain[rung+1] = colder, hotter
		}
	}
	return nil
}
