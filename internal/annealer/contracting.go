package annealer

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"fairenum/internal/annealer/contraction"
)

const (
	// contractingVariables bounds the models that are contracted, since planning takes a bit for each pair of blocks.
	contractingVariables = 8192

	groupBits = 3 // a group has at most 2^3 states: more leave too many blocks, and fewer too little choice

	// The most blocks of one table. Later rounds are few, and their states are dear.
	firstWidth, laterWidth = 10, 12

	// A merge costs contractWork for each state of its group, and each variable and bond.
	// The bits for pairs of blocks add as much again at pairedVariables.
	contractWork, pairedVariables = 7, 4096
)

// contractor holds a model as bonds that cost their weight where their bits differ.
type contractor struct {
	bonds     []contraction.Bond
	graph     *contraction.Graph
	surveys   surveys
	unit      float64 // of energy, per unit of weight
	stateWork float64 // of a merge, for each state
	noise     float64 // the most weight by which rounding can split a tie
}

// newContractor rounds weights that span too many bits. As in the kernels, that changes only what is proposed.
func newContractor(l *landscape) *contractor {
	n, total := l.Variables(), 0.0
	for _, column := range l.Columns() {
		for i := range column.Len() {
			total += math.Abs(column.Float(i))
		}
	}
	_, exponent := math.Frexp(total / l.grain / (contraction.MostWeight / 8)) // as bonds, the terms weigh up to four times as much
	unit := math.Ldexp(l.grain, max(0, exponent))
	var bonds []contraction.Bond
	var field polynomial
	for v := range int32(n) {
		// For bits, 2xy = x + y − [x ≠ y].
		l.flipField(&field, int(v), unit)
		own := 2 * field.base
		for _, e := range field.edges {
			if own += e.weight; e.variable > v {
				bonds = append(bonds, contraction.Bond{I: v, J: e.variable, Weight: -int64(e.weight)})
			}
		}
		if own != 0 {
			bonds = append(bonds, contraction.Bond{I: v, J: int32(n), Weight: int64(own)})
		}
	}
	c, size := &contractor{bonds: bonds, graph: contraction.NewGraph(n, bonds), unit: unit * l.factor / 2}, n+len(bonds)
	c.stateWork = float64(contractWork * size * (pairedVariables + n) / pairedVariables)
	if unit > l.grain {
		c.noise = float64(size)
	}
	return c
}

// groupSizes returns the size of a group in each round: as even as can be, with the larger ones last.
func groupSizes(doublings int) (sizes []int) {
	for rounds := (doublings + groupBits - 1) / groupBits; rounds > 0; rounds-- {
		step := doublings / rounds
		sizes, doublings = append(sizes, 1<<step), doublings-step
	}
	return sizes
}

// work returns the counted cost of one read, given that of a block of anneals.
func (c *contractor) work(spec Spec, annealWork float64) float64 {
	states := float64(int(1) << spec.Contracts)
	work, mergeWork := float64(states/lanes*annealWork), 0.0
	for _, size := range groupSizes(spec.Contracts) {
		states /= float64(size)
		mergeWork = float64(float64(size) * c.stateWork)
		work += float64(states * mergeWork)
	}
	return work + mergeWork // the last group also serves to redraw
}

// tournament makes reads by contracting groups of anneals, then groups of their winners, and so on.
// No anneal and no winner serves twice, so reads stay independent.
type tournament struct {
	*workspace
	dynamics dynamics
	schedule routine
	gauge    *gauge
	ties     float64
	rounds   []round
	used     int // lanes of the first round's block
}

// round holds the states that wait to be merged.
type round struct {
	groupSize int
	merger    *contraction.Merger
	spins     []uint64
	energies  [lanes]float64
}

func (p *Problem) contract(ctx context.Context, d dynamics, spec Spec, w *workspace, reads *collector) error {
	c := p.contractor()
	slack := int64(min(p.ties/c.unit+c.noise, contraction.MostWeight))
	t := tournament{
		workspace: w, dynamics: d, schedule: p.routine(d, spec), gauge: d.energies().gauge(p.kernel), ties: p.ties, used: lanes,
	}
	random, width := rand.New(rand.NewPCG(splitMix(w.random[0]), splitMix(w.random[1]))), firstWidth
	for _, size := range groupSizes(spec.Contracts) {
		t.rounds = append(t.rounds, round{groupSize: size, merger: c.graph.NewMerger(width, slack, random), spins: p.newSpins(d)})
		width = laterWidth
	}
	for winners := p.newSpins(d); !reads.full(); reads.collect(winners) {
		for lane := range min(lanes, reads.wanted-reads.Len()) {
			if err := t.play(ctx, len(t.rounds)-1, contraction.Lane{Words: winners, Number: lane}); err != nil {
				return err
			}
		}
	}
	return nil
}

// play makes a new winner of a round.
func (t *tournament) play(ctx context.Context, number int, winner contraction.Lane) error {
	first, err := t.enter(ctx, number)
	if err != nil {
		return err
	}
	r := &t.rounds[number]
	energies := r.energies[first:][:r.groupSize]
	lowest := slices.Min(energies)
	// Lanes are alike, so the first of the best is as fair as any.
	best := first + slices.IndexFunc(energies, func(energy float64) bool { return energy <= lowest+t.ties })
	group := contraction.Group{Words: r.spins, Lanes: (1<<r.groupSize - 1) << first}
	r.merger.Improve(contraction.Lane{Words: r.spins, Number: best}, group, winner)
	if number == len(t.rounds)-1 {
		group.Lanes &^= 1 << best
		r.merger.Redraw(winner, group, winner)
	}
	return ctx.Err()
}

// enter makes a new group for a round, and returns its first lane.
func (t *tournament) enter(ctx context.Context, number int) (first int, _ error) {
	r := &t.rounds[number]
	if number > 0 {
		for lane := range r.groupSize {
			if err := t.play(ctx, number-1, contraction.Lane{Words: r.spins, Number: lane}); err != nil {
				return 0, err
			}
		}
		t.measure(r)
		return 0, nil
	}
	if t.used+r.groupSize > lanes {
		t.dynamics.start(t.workspace, r.spins)
		if err := t.schedule.run(ctx, t.workspace, r.spins); err != nil {
			return 0, err
		}
		t.measure(r)
		t.used = 0
	}
	t.used += r.groupSize
	return t.used - r.groupSize, nil
}

func (t *tournament) measure(r *round) {
	t.gauge.measure(r.spins)
	for lane := range r.energies {
		r.energies[lane] = t.gauge.rough(lane)
	}
}
