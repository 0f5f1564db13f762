package closure

import (
	"context"
	"slices"

	"fairenum/internal/model"
)

// Closure grows one level's set until no cheap move leads out of it. It remembers how far it
// got, so closing the set again costs only what is new.
type Closure struct {
	costs           *costs
	set             *model.StateSet
	lowest, ceiling model.Int
	parent          []int32 // a union-find forest over the states
	next            int     // the first state whose moves are not tried yet
	candidates      []byte  // states that wait to be looked up together
}

// Result is what closing a set came to.
type Result struct {
	Lower model.State // a state below the level, if a move reached one
	Full  bool        // a state is missing that the limit left no room for
}

// NewClosure returns the closure of a set whose states have energies from lowest to ceiling.
func (nb *Neighbourhood) NewClosure(set *model.StateSet, lowest, ceiling model.Int) *Closure {
	return &Closure{costs: nb.newCosts(), set: set, lowest: lowest, ceiling: ceiling}
}

// Close adds the missing states to the set, in an order that depends on the set alone, until it
// holds limit. With the set's own size as the limit, it only looks.
func (c *Closure) Close(ctx context.Context, limit int) (Result, error) {
	for ; c.next < c.set.Len(); c.next++ {
		if err := ctx.Err(); err != nil {
			return Result{}, err
		}
		if closed := c.expand(c.next, limit); closed.Lower != nil || closed.Full {
			return closed, nil
		}
	}
	return Result{}, nil
}

func (c *Closure) expand(number, limit int) (closed Result) {
	m, from := c.costs.model, c.set.At(number)
	c.costs.measure(from)
	budget := c.costs.rounding
	if c.lowest != c.ceiling {
		budget += (1 + 1e-9) * c.ceiling.Sub(m.Energy(from)).Float()
	}
	try := func(variables ...int32) {
		if closed.Lower != nil || closed.Full {
			return
		}
		c.candidates = append(c.candidates, from...)
		candidate := model.State(c.candidates[len(c.candidates)-len(from):])
		for _, v := range variables {
			candidate.Flip(int(v))
		}
		if len(c.candidates) == model.WarmStates*len(from) {
			c.visitAll(number, limit, &closed)
		}
	}
	for v, cost := range c.costs.flip {
		if cost <= budget {
			try(int32(v))
		}
		c.costs.partners(v, budget, func(partner int) { try(int32(v), int32(partner)) })
	}
	for _, component := range c.costs.mirrors {
		try(component...)
	}
	c.visitAll(number, limit, &closed)
	return closed
}

func (c *Closure) visitAll(from, limit int, closed *Result) {
	c.set.Warm(c.candidates)
	for candidate := range slices.Chunk(c.candidates, max(len(c.set.At(from)), 1)) {
		c.visit(from, candidate, limit, closed)
	}
	c.candidates = c.candidates[:0]
}

// visit judges a candidate by its exact energy; the costs only chose it.
func (c *Closure) visit(from int, candidate model.State, limit int, closed *Result) {
	number, known := c.set.Find(candidate)
	if !known {
		if closed.Lower != nil || closed.Full {
			return
		}
		switch energy := c.costs.model.Energy(candidate); {
		case energy.Cmp(c.ceiling) > 0:
			return
		case energy.Cmp(c.lowest) < 0:
			closed.Lower = slices.Clone(candidate)
			return
		case c.set.Len() >= limit:
			closed.Full = true
			return
		}
		number, _ = c.set.Add(candidate)
	}
	a, b := c.root(from), c.root(number)
	c.parent[max(a, b)] = min(a, b)
}

func (c *Closure) root(number int) int32 {
	for len(c.parent) <= number {
		c.parent = append(c.parent, int32(len(c.parent)))
	}
	at := int32(number)
	for c.parent[at] != at {
		c.parent[at] = c.parent[c.parent[at]]
		at = c.parent[at]
	}
	return at
}

// Clusters numbers, from 0, the cluster of each state: the states that the moves tried so far join.
func (c *Closure) Clusters() []int32 {
	clusters := make([]int32, c.set.Len())
	var count int32
	for number := range clusters {
		if root := c.root(number); int(root) < number {
			clusters[number] = clusters[root]
		} else {
			clusters[number] = count
			count++
		}
	}
	return clusters
}
