package clique

import (
	"context"
	"slices"

	"fairenum/internal/graph"
)

const (
	// mostMeanConflicts is the mean number of conflicts of a vertex above which reductions find too little.
	mostMeanConflicts = 64

	// reductionRounds keeps the work nearly linear.
	reductionRounds = 8

	// mostDominatingConflicts bounds the conflicts of a vertex that is tried in the place of others.
	mostDominatingConflicts = 16
)

// lists returns the conflicts of each variable in ascending order.
func (c *conflicts) lists() *graph.Lists[int32] {
	return new(graph.Group(c.Variables, func(g *graph.Grouper[int32]) {
		for v := range int32(c.Variables) {
			c.higher(v, func(u int32) { g.Add(v, u); g.Add(u, v) })
		}
	}))
}

// reduce excludes variables of a sparse graph. A set that holds one
// can gain more than the slack, so no tie is lost.
func (c *conflicts) reduce(ctx context.Context) {
	if 2*len(c.Couplings) > mostMeanConflicts*c.Variables {
		return
	}
	for round := 0; round < reductionRounds && ctx.Err() == nil; round++ {
		if c.excludeDominated(c.lists()) == 0 {
			return
		}
	}
}

// excludeDominated excludes each u that some v in conflict with it can replace at a gain, even after
// paying for the conflicts of v that a set with u might hold. It returns their number.
func (c *conflicts) excludeDominated(l *graph.Lists[int32]) (count int) {
	for v := range int32(c.Variables) {
		if c.excluded[v] || len(l.At(v)) > mostDominatingConflicts {
			continue
		}
		for _, u := range l.At(v) {
			if !c.excluded[u] && c.dominates(l, v, u) {
				c.excluded[u] = true
				count++
			}
		}
	}
	return count
}

func (c *conflicts) dominates(l *graph.Lists[int32], v, u int32) bool {
	gain := c.weight(v) - c.weight(u)
	for _, other := range l.At(v) {
		if gain <= c.Slack {
			break
		}
		if _, shared := slices.BinarySearch(l.At(u), other); !shared && other != u && !c.excluded[other] {
			gain -= max(c.weight(other), 0)
		}
	}
	return gain > c.Slack
}
