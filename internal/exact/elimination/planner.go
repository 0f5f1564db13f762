package elimination

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

const (
	// hubDegree is the degree above which a variable simply goes last, since updating its
	// neighbours again and again would take quadratic time.
	hubDegree = 200

	// The file's order comes first only up to plainWidth, since fixing variables in a poor order is dear.
	plainWidth = 16

	// denseDegree is the mean degree above which only a band is thin, and sweeps find that.
	denseDegree = 40

	// A large graph gets a lower limit on the width, since fixing variables would not help it enough.
	// Balls of growing size must have an order first, so that it fails soon if it fails.
	largeWidth   = 36
	firstSample  = 4000
	sampleGrowth = 6

	// The effort, in about nanoseconds, is a share of the best cost: a large one up to
	// briefEffort, and from there a small one up to mostEffort.
	briefShare  = 1.0 / 4
	briefEffort = 2e6
	longShare   = 1.0 / 200
	mostEffort  = 30e6

	// Before those, so many orders are tried that each sort has had its turn.
	firstTries = 8
)

// planner seeks the layout of least cost.
type planner struct {
	limits
	graph     *termGraph
	laneBytes int
	terms     int
	lowest    int  // objectives that are wanted
	symmetric bool // under the flip of all variables
	briefly   bool // any order will do

	best   *layout
	tree   tree
	effort float64
}

// search tries orders for as long as that is likely to pay.
func (pl *planner) search(ctx context.Context) error {
	for size, n := firstSample, len(pl.graph.vertices); 2*size < n && !pl.briefly; size *= sampleGrowth {
		pl.width = min(pl.width, largeWidth)
		sample := planner{limits: pl.limits, graph: pl.graph.ball(int32(n/2), size), laneBytes: 1, briefly: true}
		sample.splitting, sample.tableBytes = false, math.Inf(1)
		if err := sample.search(ctx); err != nil || sample.best == nil {
			return err
		}
	}
	pl.considerWithin(plainWidth, pl.graph.vertices)
	postponed := pl.best == nil
	var hubs []int32
	for _, v := range pl.graph.vertices {
		if pl.graph.degree(v) > hubDegree {
			hubs = append(hubs, v)
		}
	}
	slices.SortStableFunc(hubs, func(a, b int32) int { return pl.graph.degree(a) - pl.graph.degree(b) })
	orders := orderSource{planner: pl, plain: pl.graph.without(hubs), hubs: hubs, random: rand.New(rand.NewPCG(1, 1))}
	for try := 0; pl.worthTrying(try) && ctx.Err() == nil; try++ {
		orders.try(try)
		if postponed {
			pl.consider(pl.graph.vertices, nil)
			postponed = false
		}
	}
	return ctx.Err()
}

func (pl *planner) considerWithin(width int, order []int32) {
	defer func(full int) { pl.width = full }(pl.width)
	pl.width = min(pl.width, width)
	pl.consider(order, nil)
}

func (pl *planner) worthTrying(try int) bool {
	if pl.best == nil {
		return try < firstTries
	}
	cost := min(pl.best.cost, pl.mostCost)
	avoidable := cost - float64((setupWork+bucketWork+2*entryWork+nodeWork)*len(pl.graph.vertices)+termWork*pl.terms)
	if pl.briefly || pl.effort > briefShare*avoidable {
		return false
	}
	return try < firstTries || pl.effort < min(briefEffort+float64(longShare*cost), mostEffort)
}

// widthToBeat returns a width beyond which an order cannot be the best.
func (pl *planner) widthToBeat() int {
	width := pl.width
	for pl.best != nil && width > pl.best.width && tableWork(float64(pl.laneBytes<<width), 1) > 2*pl.best.cost {
		width--
	}
	return width
}

// orderSource makes orders of every sort in turn.
type orderSource struct {
	*planner
	plain  *termGraph // without the hubs
	hubs   []int32
	random *rand.Rand

	core   *termGraph // what is left of plain after its trees and chains
	fringe []int32    // those, in order
}

func (o *orderSource) try(try int) {
	const (
		sorts = 1 + len(sweepStyles)

		// The effort for each vertex and edge of a graph, and for each step of a fill graph.
		sweepEffort, fillEffort, stepEffort = 16, 20, 3
	)
	g, fixed, round := o.plain, []int32(nil), try/sorts
	if round%3 == 2 && o.best != nil && len(o.best.fixed) > 1 {
		// What is left after fixing variables may well have a better order of its own.
		fixed = o.best.fixed[:1+o.random.IntN(len(o.best.fixed))]
		g = g.without(fixed)
	}
	var order []int32
	if try%sorts == 0 {
		if len(g.adjacent.Items) > denseDegree*len(g.vertices) || try > 0 && o.best == nil {
			return // it is dear, and chance will not close so wide a gap
		}
		random := o.random
		if try == 0 {
			random = nil
		}
		f := newFillGraph(g, o.widthToBeat(), random)
		f.eliminateUpTo(1)
		if try == 0 {
			o.core, o.fringe = f.rest(), slices.Clone(f.order)
		}
		if f.eliminateUpTo(lastKey - 1) {
			order = f.order
		}
		o.effort += float64(fillEffort*g.size() + stepEffort*f.steps)
	} else {
		order = make([]int32, 0, g.variables())
		if round%2 == 1 && fixed == nil && o.core != nil {
			g, order = o.core, append(order, o.fringe...)
		}
		order = sweep(g, order, sweepStyles[try%sorts-1], o.random.IntN(g.variables()+1), o.widthToBeat())
		o.effort += float64(sweepEffort * g.size())
	}
	if order == nil {
		return
	}
	for _, hub := range o.hubs {
		if !slices.Contains(fixed, hub) {
			order = append(order, hub)
		}
	}
	o.consider(order, fixed)
}
