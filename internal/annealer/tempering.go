package annealer

import (
	"context"
	"math"
)

const (
	sweepsPerRound = 8 // between exchanges, which cost a few sweeps themselves
	quenchSweeps   = 12
	fewestRungs    = 3
	mostRungs      = 16
)

// ladder is the plan of a parallel tempering chain.
type ladder struct {
	rungs  []stage // hottest first
	rounds int     // between two reads
	yield  int
	quench []stage
}

func (p *Problem) ladder(spec Spec) ladder {
	hot, cold := p.perEnergy(spec.Hot), p.perEnergy(spec.Cold)
	// Neighbours exchange often when their ratio is within about 1 + 1/√n, or a few times that near freezing.
	count := 1 + int(math.Round(math.Log(cold/hot)*math.Sqrt(float64(p.variables))/2))
	l := ladder{rungs: ramp(nil, hot, cold, min(max(count, fewestRungs), mostRungs), false), yield: max(spec.Yield, 1)}
	for i := range l.rungs {
		l.rungs[i].sweeps = sweepsPerRound
	}
	l.rounds = max(1, spec.Sweeps/sweepsPerRound/l.yield)
	if !spec.Plain {
		l.quench = p.quench(nil, cold, quenchSweeps)
	}
	return l
}

func (l ladder) work(d dynamics) float64 {
	exchanges := float64(len(l.rungs)*d.stride()) * (d.energies().work + 400)
	round := scheduleWork(d, l.rungs) + float64(exchanges)
	return float64(l.yield) * (float64(float64(l.rounds)*round) + scheduleWork(d, l.quench))
}

// chain is a block of tempering chains. Lane l of every rung belongs to chain l and to no other,
// so the chains are independent.
type chain struct {
	ladder
	stride int
	sweeps routine
	spins  [][]uint64 // by rung
	gauge  *gauge
}

func (p *Problem) temper(ctx context.Context, d dynamics, spec Spec, w *workspace, reads *collector) error {
	c := chain{ladder: p.ladder(spec), stride: d.stride(), gauge: d.energies().gauge(p.kernel)}
	c.sweeps = prepare(d, c.rungs)
	for range c.rungs {
		c.spins = append(c.spins, p.newSpins(d))
	}
	quench, read := prepare(d, c.quench), p.newSpins(d)
	for turn := 0; !reads.full(); turn++ {
		if turn%c.yield == 0 {
			for _, spins := range c.spins {
				d.start(w, spins)
			}
		}
		for round := range c.rounds {
			if err := c.advance(ctx, w, (turn*c.rounds+round)%2); err != nil {
				return err
			}
		}
		copy(read, c.spins[len(c.spins)-1])
		if err := quench.run(ctx, w, read); err != nil {
			return err
		}
		reads.collect(read)
	}
	return nil
}

// advance sweeps every rung, then offers exchanges to every other pair of neighbours.
// Alternating the pairs lets a state keep its direction along the ladder.
func (c *chain) advance(ctx context.Context, w *workspace, firstPair int) error {
	for rung, spins := range c.spins {
		if err := c.sweeps[rung:rung+1].run(ctx, w, spins); err != nil {
			return err
		}
	}
	for word := range c.stride {
		for rung := firstPair; rung+1 < len(c.spins); rung += 2 {
			hotter, colder := c.spins[rung][word:], c.spins[rung+1][word:]
			exchanged := c.exchanges(w, hotter, colder, c.rungs[rung+1].beta-c.rungs[rung].beta)
			for i := 0; i < len(hotter); i += c.stride {
				difference := (hotter[i] ^ colder[i]) & exchanged
				hotter[i] ^= difference
				colder[i] ^= difference
			}
		}
	}
	return nil
}

// exchanges returns the lanes in which two rungs trade states, by the Metropolis rule.
func (c *chain) exchanges(w *workspace, hotter, colder []uint64, betaGap float64) (mask uint64) {
	var hotterEnergy [lanes]float64
	c.gauge.measure(hotter)
	for lane := range hotterEnergy {
		hotterEnergy[lane] = c.gauge.rough(lane)
	}
	c.gauge.measure(colder)
	for lane, random := range w.draw(lanes) {
		cost := betaGap * (hotterEnergy[lane] - c.gauge.rough(lane))
		if cost <= 0 || float64(random>>11)/(1<<53) < math.Exp(-cost) {
			mask |= 1 << lane
		}
	}
	return mask
}
