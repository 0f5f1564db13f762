package constrained

import (
	"context"
	"math"
	"slices"

	"fairenum/internal/annealer/sampler"
)

const (
	probedStates  = 12
	descentSweeps = 8

	// worthPerReach makes breaking a hard rule cost a little more than a flip of its variables tends to gain.
	worthPerReach = 1.5

	// finestGap is the share of the widest reach below which a difference is put down to rounding.
	finestGap = 1e-12
)

// scales are the sizes of a model's energies.
type scales struct {
	molten, frozen float64   // β: where nearly any move is taken, and where none uphill is
	reaches        []float64 // by variable; see walker.reaches
	typical        float64   // of those
	widest         float64   // of the variables' reaches, and the hard rules' penalties
}

// findScales sets the worth of hard rules and groups, and finds the range of temperature. It stops early once ctx has ended or the work has passed the limit.
func (l *landscape) findScales(ctx context.Context, ties float64, states int, limit float64) scales {
	w := newWalker(ctx, l, new(random), math.Inf(1))
	reaches, spread := w.reaches(states)
	w.limit = w.effort.work() + limit
	var sum, count float64
	for _, reach := range reaches {
		if reach > 0 {
			sum, count = sum+reach, count+1
		}
	}
	s := scales{reaches: reaches, typical: max(sum/max(count, 1), 1)}
	gap, widest := l.smallestCoefficient(), s.typical
	for i := range l.rules {
		if r := &l.rules[i]; r.hard {
			r.worth = s.worth(r.variables)
			gap, spread, widest = min(gap, r.worth), max(spread, r.worth), max(widest, r.worth)
		}
	}
	for i := range l.groups {
		g := &l.groups[i]
		g.worth = s.worth(g.members)
		widest = max(widest, g.worth)
	}
	if math.IsInf(gap, 1) {
		gap = s.typical
	}
	least := max(ties, finestGap*widest)
	gap = max(gap, least)
	s.molten, s.frozen, s.widest = 1/max(spread, gap), sampler.FrozenAt/w.smallestGap(gap, least, states), widest
	return s
}

// worth returns the penalty at which a hard constraint on these variables starts.
func (s *scales) worth(variables []int32) float64 {
	var sum float64
	for _, v := range variables {
		sum += s.reaches[v]
	}
	return portable(worthPerReach * max(sum/float64(max(len(variables), 1)), s.typical/2))
}

// reaches returns what a flip of each variable tends to change in the objective, in random states.
// The spread is the most that a move tends to, and so leaves out what all members of a group share.
func (w *walker) reaches(states int) (reaches []float64, spread float64) {
	reaches, spreads, rises := make([]float64, w.variables), make([]float64, w.variables), make([]float64, w.variables)
	for state := 0; state < states && w.ctx.Err() == nil; state++ {
		w.start(weighing{loose: true})
		for v := range int32(w.variables) {
			rises[v] = direction[w.bits[v]] * w.flipRise(v)
			reaches[v] += math.Abs(rises[v]) / float64(states)
		}
		for _, g := range w.groups {
			if g.low != g.high {
				continue
			}
			var mean float64
			for _, v := range g.members {
				mean += rises[v] / float64(len(g.members))
			}
			for _, v := range g.members {
				rises[v] -= mean
			}
		}
		for v, rise := range rises {
			spreads[v] += math.Abs(rise) / float64(states)
			if !w.outputs[v] { // which moves with its inputs
				spread = max(spread, spreads[v])
			}
		}
	}
	for _, r := range w.rules { // random states may never come near a soft rule
		if r.hard {
			continue
		}
		spread = max(spread, math.Abs(r.cost))
		for _, v := range r.variables {
			reaches[v] = max(reaches[v], math.Abs(r.cost)/2)
		}
	}
	return reaches, spread
}

// flipRise returns what a flip, with the outputs that follow it, would add to all but the groups' costs.
func (w *walker) flipRise(v int32) float64 {
	variables := w.withOutputs([]int32{v})
	rise := w.quadraticRise(variables)
	for _, flipped := range variables {
		rise += w.toggle(flipped)
	}
	for _, flipped := range variables {
		w.toggle(flipped)
	}
	return rise
}

func (l *landscape) smallestCoefficient() float64 {
	smallest := math.Inf(1)
	include := func(coefficient float64) {
		if coefficient != 0 {
			smallest = min(smallest, math.Abs(coefficient))
		}
	}
	for v, neighbours := range l.Neighbours {
		include(l.Linear[v])
		for _, neighbour := range neighbours {
			include(neighbour.Coupling)
		}
	}
	for _, r := range l.rules {
		if !r.hard {
			include(r.cost)
		}
	}
	for _, g := range l.groups {
		include(g.penalty / 2)
	}
	return max(smallest, 1)
}

// smallestGap lowers gap to the least difference between some local minima.
func (w *walker) smallestGap(gap, least float64, states int) float64 {
	w.temperature = gap / sampler.FrozenAt
	var minima []float64
	for len(minima) < states && !w.halted {
		w.start(weighing{loose: true, uniform: w.hardWeight})
		for range descentSweeps {
			w.sweep(true)
		}
		minima = append(minima, w.energy())
	}
	slices.Sort(minima)
	for i, energy := range minima[1:] {
		if difference := energy - minima[i]; difference > least {
			gap = min(gap, max(difference, 1))
		}
	}
	return gap
}
