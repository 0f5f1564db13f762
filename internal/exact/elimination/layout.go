package elimination

import (
	"math/bits"
	"slices"
)

// layout says which variables are fixed, and in which order the others are eliminated.
type layout struct {
	order    []int32
	fixed    []int32 // the first is the highest bit of a setting
	mirrored bool    // the first stays clear, and mirror images stand for the rest
	estimate         // of one setting
	cost     float64 // of all
}

// images returns for how many settings one that is searched stands.
func (l *layout) images() int {
	if l.mirrored {
		return 2
	}
	return 1
}

func (l *layout) settings() uint64 { return 1 << len(l.fixed) / uint64(l.images()) }

// step returns the work of one setting.
func (l *layout) step() float64 { return l.cost / float64(l.settings()) }

// consider fixes as many more variables as an order needs, and keeps the result if it is the best so far.
func (pl *planner) consider(order, fixed []int32) {
	// Fixing a variable may raise the cost by these factors, if the step is short, long or very long.
	const shortRise, longRise, veryLongRise = 0.9, 1.15, 1.7
	current := pl.assess(order, fixed)
	for current != nil && pl.splitting && len(current.fixed) < maxFixed && len(current.order) > 0 {
		if pl.best != nil && float64(current.work*float64(current.settings())) > 4*pl.best.cost {
			return
		}
		rise := shortRise
		switch {
		case current.step() > pl.longStep:
			rise = veryLongRise
		case current.step() > pl.shortStep:
			rise = longRise
		}
		needed := !pl.fits(current)
		if !needed && current.step() < pl.shortStep/1000 {
			break
		}
		at := pl.costliest()
		next := pl.assess(slices.Concat(current.order[:at], current.order[at+1:]), append(slices.Clip(current.fixed), current.order[at]))
		if !needed && (next == nil || next.cost > rise*current.cost) {
			break
		}
		current = next
	}
	if current != nil && pl.fits(current) && (pl.best == nil || current.cost < pl.best.cost) {
		pl.best = current
	}
}

func (pl *planner) fits(l *layout) bool {
	return float64(pl.laneBytes<<l.width) <= pl.tableBytes && l.largest <= 2*pl.tableBytes
}

// assess returns the layout with its cost, or nil if it is too wide. It leaves its buckets in the planner's tree.
func (pl *planner) assess(order, fixed []int32) *layout {
	const graphEffort, scopeEffort = 6, 8
	built := pl.tree.build(pl.graph, order, pl.widthToBeat())
	if pl.effort += float64(graphEffort*pl.graph.size() + scopeEffort*len(pl.tree.scopes)); !built {
		return nil
	}
	l := &layout{order: order, fixed: fixed, mirrored: pl.symmetric && len(fixed) > 0, estimate: pl.tree.estimate(pl.laneBytes)}
	l.work += float64(termWork * pl.terms)
	c, n := l.checkpointing(pl.limits), float64(1+len(pl.graph.vertices))
	l.cost = c.work(l.estimate) + float64(n*(setupWork+traceWork(l.width)))
	if pl.lowest > 1 {
		const wantedSettings = 64 // so many may well have states of those objectives
		l.cost += float64(float64(min(l.settings(), wantedSettings)) * pl.tree.excitedWork(pl.lowest))
	}
	if settings := l.settings(); settings > 1 {
		// Each gets a first pass. A few more than the best are the best so far, and get a way back too.
		records := float64(bits.Len64(settings)-1) / 2
		l.cost += float64(float64(settings)*l.work) + float64(records*(float64(c.meanPasses()*l.work)+float64(n*traceWork(l.width))))
	}
	return l
}

// costliest returns the place of the variable that the most entries of the planner's tree depend
// on. Tables that are too large count for much more.
func (pl *planner) costliest() int {
	const oversizeWeight = 16
	t := &pl.tree
	loads := make([]float64, len(t.nodes))
	for at, node := range t.nodes {
		bytes := float64(pl.laneBytes << node.width)
		if bytes > pl.tableBytes {
			bytes *= oversizeWeight
		}
		for _, place := range t.scope(int32(at)) {
			loads[place] += bytes
		}
	}
	return slices.Index(loads, slices.Max(loads))
}
