package vector

import (
	"context"
	"math"

	"fairenum/internal/annealer/kernel"
	"fairenum/internal/annealer/sampler"
)

// exchangeWork is the counted cost of one rung's exchanges, beside that of its energies.
const exchangeWork = 400

func ladderWork(d kernel.Dynamics, l sampler.Ladder) float64 {
	exchanges := float64(len(l.Rungs)*d.Stride()) * (d.Energies().Work + exchangeWork)
	round := scheduleWork(d, l.Rungs) + float64(exchanges)
	return float64(l.Yield) * (float64(float64(l.Rounds)*round) + scheduleWork(d, l.Quench))
}

// chain is a bundle of tempering chains. Lane l of every rung belongs to chain l and to no other,
// so the chains are independent.
type chain struct {
	*Drawing
	sampler.Ladder
	sweeps Routine
	spins  [][]uint64 // by rung
}

func (d *Drawing) chains(l sampler.Ladder) Source {
	c := chain{Drawing: d, Ladder: l, sweeps: NewRoutine(d.Dynamics, l.Rungs)}
	for range l.Rungs {
		c.spins = append(c.spins, d.NewSpins())
	}
	quench, turn := NewRoutine(d.Dynamics, l.Quench), 0
	return func(ctx context.Context, read []uint64, _ int) (int, error) {
		if turn%l.Yield == 0 {
			for _, spins := range c.spins {
				d.Dynamics.Start(d.Workspace, spins)
			}
		}
		for round := range l.Rounds {
			if err := c.advance(ctx, (turn*l.Rounds+round)%2); err != nil {
				return 0, err
			}
		}
		turn++
		copy(read, c.spins[len(c.spins)-1])
		return kernel.Lanes, quench.Run(ctx, d.Workspace, read)
	}
}

// advance sweeps every rung, then offers exchanges to every other pair of neighbours.
// Alternating the pairs lets a state keep its direction along the ladder.
func (c *chain) advance(ctx context.Context, firstPair int) error {
	for rung, spins := range c.spins {
		if err := c.sweeps[rung:rung+1].Run(ctx, c.Workspace, spins); err != nil {
			return err
		}
	}
	stride := c.Dynamics.Stride()
	for word := range stride {
		for rung := firstPair; rung+1 < len(c.spins); rung += 2 {
			hotter, colder := c.spins[rung][word:], c.spins[rung+1][word:]
			exchanged := c.exchanges(hotter, colder, c.Rungs[rung+1].Beta-c.Rungs[rung].Beta)
			for i := 0; i < len(hotter); i += stride {
				difference := (hotter[i] ^ colder[i]) & exchanged
				hotter[i] ^= difference
				colder[i] ^= difference
			}
		}
	}
	return nil
}

// exchanges returns the lanes in which two rungs trade states, by the Metropolis rule.
func (c *chain) exchanges(hotter, colder []uint64, betaGap float64) (mask uint64) {
	hotterEnergy, colderEnergy := c.gauge.Rough(hotter), c.gauge.Rough(colder)
	for lane, random := range c.Random(kernel.Lanes) {
		cost := betaGap * (hotterEnergy[lane] - colderEnergy[lane])
		if cost <= 0 || float64(random>>11)/(1<<53) < math.Exp(-cost) {
			mask |= 1 << lane
		}
	}
	return mask
}
