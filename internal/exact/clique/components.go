package clique

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
)

const (
	// The work that planning may spend on a component: so much for each vertex, and so much at most.
	componentWorkPerVertex, mostComponentWork = 400_000, 50_000_000

	// A matrix of conflicts may always have so many vertices, and more if it is smaller than the model.
	alwaysVertices = 1 << 13
)

// settled is the answer for the variables outside the kernel.
type settled struct {
	state   model.State // of those that have one wanted setting; the others are clear
	fixed   []int32     // which those are
	choices []choice    // the components that have more
	energy  int64       // the lowest of all these variables together
}

// choice is the wanted settings of a component.
type choice struct {
	variables []int32
	groups    []method.Group // lowest first; their states have one bit for each of those variables
}

// settle solves the small components, and leaves the largest to the kernel, with any that proved too hard.
func (c *conflicts) settle(ctx context.Context) (*settled, *kernel, error) {
	components := c.components()
	slices.SortStableFunc(components, func(a, b []int32) int { return cmp.Compare(len(a), len(b)) })
	outside, s := &settled{state: model.NewState(c.Variables)}, new(search)
	for v, excluded := range c.excluded {
		if excluded {
			outside.fixed = append(outside.fixed, int32(v))
		}
	}
	for len(components) > 1 && ctx.Err() == nil && c.solve(ctx, s, components[0], outside) {
		components = components[1:]
	}
	variables := slices.Concat(components...)
	if n := int64(len(variables)); n > alwaysVertices && n*n > 64*int64(len(c.Couplings)) {
		return nil, nil, fmt.Errorf("%d variables with few conflicts are too many for branch and bound", n)
	}
	if err := ctx.Err(); err != nil {
		return nil, nil, err
	}
	return outside, newKernel(c.subgraph(variables)), nil
}

// solve adds a component to what is settled, unless that is too much work.
func (c *conflicts) solve(ctx context.Context, s *search, variables []int32, outside *settled) (solved bool) {
	if v := variables[0]; len(variables) == 1 && c.weight(v) > c.Slack {
		outside.state.Flip(int(v))
		outside.fixed, outside.energy = append(outside.fixed, v), outside.energy-c.weight(v)
		return true
	}
	if len(variables) > alwaysVertices/8 {
		return false
	}
	k := newKernel(c.subgraph(variables))
	meter := method.NewMeter(ctx, min(mostComponentWork, componentWorkPerVertex*int64(len(variables))))
	found := method.NewCollector(c.Problem, c.Slack-k.known, meter)
	s.kernel, s.meter, s.pauseAt, s.need, s.report = k, meter, unreachable, -found.Threshold(), collectSets(k, found, meter)
	s.run(remainder{})
	if s.interrupted {
		return false
	}
	groups := found.Groups()
	outside.energy += groups[0].Energy
	if len(groups) > 1 || groups[0].Count > 1 {
		outside.choices = append(outside.choices, choice{k.variables, groups})
		return true
	}
	outside.fixed = append(outside.fixed, variables...)
	for i, v := range k.variables {
		if model.State(groups[0].Listed).Bit(i) == 1 {
			outside.state.Flip(int(v))
		}
	}
	return true
}
