package closure

import (
	"context"
	"math"
	"slices"

	"fairenum/internal/graph"
	"fairenum/internal/model"
	"fairenum/internal/tunable"
)

var (
	singleFlips    = tunable.Technique("closure-flips")
	pairFlips      = tunable.Technique("closure-pairs")
	rowExchanges   = tunable.Technique("closure-exchanges")
	mirrorFlips    = tunable.Technique("closure-mirrors")
	repairs        = tunable.Technique("closure-repairs")
	pairRepairs    = tunable.Technique("closure-pair-repairs")
	symmetryImages = tunable.Technique("closure-images")
)

// entryWork is the work of reading one entry of a term, in units of about a nanosecond.
const entryWork = 4

// Closure grows one level's set until no cheap move and no known symmetry leads out of it. It remembers
// how far it got, so closing the set again costs only what is new.
type Closure struct {
	costs           *costs
	repairer        *repairer // nil without a projection
	set             *model.StateSet
	lowest, ceiling model.Int
	clusters        graph.Forest
	next            int    // the first state whose moves are not tried yet
	nextMapped      int    // the first state whose symmetric images are not tried yet
	candidates      []byte // states that wait to be looked up together

	// These belong to the state that is being expanded.
	from  int
	joins bool // whether the candidates join its cluster

	// These belong to one call of Close.
	ctx      context.Context
	limit    int
	mostRead int // see costs.read
	closed   Result
}

// Result is what closing a set came to.
type Result struct {
	Lower model.State // a state below the level, if a move reached one
	Full  bool        // a state is missing that the limit left no room for
}

func (c *Closure) stopped() bool {
	return c.closed.Lower != nil || c.closed.Full || c.costs.read > c.mostRead
}

// NewClosure returns the closure of a set whose states have energies from lowest to ceiling.
// The set must have the neighbourhood's projection.
func (nb *Neighbourhood) NewClosure(set *model.StateSet, lowest, ceiling model.Int) *Closure {
	c := &Closure{costs: nb.newCosts(), set: set, lowest: lowest, ceiling: ceiling}
	if nb.shown != nil {
		c.repairer = newRepairer(c.costs, set)
	}
	return c
}

// Close adds the missing states to the set, in an order that depends on the set alone, until it
// holds limit. With the set's own size as the limit, it only looks.
func (c *Closure) Close(ctx context.Context, limit int) (Result, error) {
	return c.CloseWithin(ctx, limit, math.MaxInt64)
}

// CloseWithin is Close, but ends after about so much work, and may then leave the set open without saying so.
func (c *Closure) CloseWithin(ctx context.Context, limit int, work int64) (Result, error) {
	c.ctx, c.limit, c.mostRead, c.closed = ctx, limit, c.costs.read+int(work/entryWork), Result{}
	for c.nextMapped < c.set.Len() && ctx.Err() == nil {
		cursor := &c.next
		if c.next < c.set.Len() {
			c.tryMoves(c.next)
		} else {
			cursor = &c.nextMapped
			c.tryImages(c.nextMapped)
		}
		if c.stopped() || ctx.Err() != nil {
			break
		}
		*cursor++
	}
	return c.closed, ctx.Err()
}

func (c *Closure) tryMoves(number int) {
	nb, from := c.costs.Neighbourhood, c.set.At(number)
	c.from, c.joins = number, nb.reversible
	c.costs.measure(from)
	budget := nb.costError
	if c.lowest != c.ceiling {
		budget += float64((1 + 1e-9) * c.ceiling.Sub(nb.model.Energy(from)).Float())
	}
	try := func(variables ...int32) {
		c.candidates = append(c.candidates, from...)
		candidate := model.State(c.candidates[len(c.candidates)-len(from):])
		for _, v := range variables {
			candidate.Flip(int(v))
		}
		c.visitIfFull()
	}
	for v, cost := range c.costs.flip {
		if c.stopped() {
			break
		} else if cost <= budget && singleFlips.On() {
			try(int32(v))
		}
		c.costs.partners(v, budget, func(partner int) { try(int32(v), int32(partner)) })
	}
	tables := nb.tables()
	for t := range tables {
		if rowExchanges.On() {
			c.costs.exchanges(&tables[t], budget, try)
		}
	}
	if !c.joins {
		c.visitAll()
		c.tryRepairs(budget)
	}
	c.joins = true
	for _, mirror := range nb.mirrors {
		if !c.stopped() && mirrorFlips.On() {
			try(mirror...)
		}
	}
	c.visitAll()
}

func (c *Closure) tryRepairs(budget float64) {
	if c.repairer == nil || c.stopped() || !repairs.On() {
		return
	}
	c.repairer.moves(budget, c.visit, func() bool { return c.stopped() || c.ctx.Err() != nil })
	// A move that keeps the projection adds no state, but may still lead below the level.
	if v := slices.Index(c.costs.flip, c.costs.cheapest); c.costs.cheapest < 0 && !c.stopped() {
		s := slices.Clone(c.costs.state)
		if s.Flip(v); c.costs.model.Energy(s).Cmp(c.lowest) < 0 {
			c.closed.Lower = s
		}
	}
}

// tryImages runs when the moves of all states have been tried. Images join no cluster: a sampler may well
// favour one image over another, and the guard must see that.
func (c *Closure) tryImages(number int) {
	nb := c.costs.Neighbourhood
	// A symmetry maps a cluster of flips, pairs and mirrors to another, so the image of its first state is enough: moves reach the rest.
	if int(c.clusters.Root(int32(number))) < number && nb.reversible && len(nb.constraints) == 0 && len(nb.tables()) == 0 || !symmetryImages.On() {
		return
	}
	c.from, c.joins = number, false
	for _, generator := range nb.group(c.ceiling, false).Generators {
		if s := c.set.At(number); !c.stopped() && generator.Changes(s) {
			c.candidates = generator.AppendImage(c.candidates, s)
			c.visitIfFull()
		}
	}
	c.visitAll()
}

func (c *Closure) visitIfFull() {
	if len(c.candidates) == model.WarmStates*len(c.set.At(c.from)) {
		c.visitAll()
	}
}

func (c *Closure) visitAll() {
	c.set.Warm(c.candidates)
	for candidate := range slices.Chunk(c.candidates, max(len(c.set.At(c.from)), 1)) {
		c.visit(candidate)
	}
	c.candidates = c.candidates[:0]
}

// visit judges a candidate by its exact energy; the costs only chose it.
func (c *Closure) visit(candidate model.State) {
	if c.stopped() {
		return
	}
	number, known := c.set.Find(candidate)
	if c.costs.read += 1 + len(candidate)/8; !known {
		if c.costs.read += c.costs.model.Size(); c.stopped() || c.ctx.Err() != nil {
			return
		}
		switch energy := c.costs.model.Energy(candidate); {
		case energy.Cmp(c.ceiling) > 0:
			return
		case energy.Cmp(c.lowest) < 0:
			c.closed.Lower = slices.Clone(candidate)
			return
		case c.set.Len() >= c.limit:
			c.closed.Full = true
			return
		}
		number, _ = c.set.Add(candidate)
	}
	if c.joins {
		c.clusters.Join(int32(c.from), int32(number))
	}
}

// Clusters numbers, from 0, the cluster of each state: the states that the moves tried so far join.
// Only moves that are found in both directions count, so that any one state of a cluster gives all of it.
func (c *Closure) Clusters() []int32 { return c.clusters.Blocks(c.set.Len()).Of }
