package clique

import (
	"context"
	"errors"

	"fairenum/internal/exact/method"
)

// The method gives up when it would have to store long parts of a search that would take years.
const longPart, hopelessWork = 4096, 1e17

// branchAndBound is the method for one problem.
type branchAndBound struct {
	problem *method.Problem
	settled *settled
	kernel  *kernel
}

// Plan returns the method for a problem in which every coupling is a conflict that no wanted state can hold.
func Plan(ctx context.Context, p *method.Problem) (method.Method, error) {
	c, err := readConflicts(p)
	if err != nil {
		return nil, err
	}
	c.reduce(ctx)
	outside, k, err := c.settle(ctx)
	if err != nil {
		return nil, err
	}
	return &branchAndBound{p, outside, k}, nil
}

func (*branchAndBound) Name() string  { return "branch and bound" }
func (*branchAndBound) Cost() float64 { return 0 }

func (b *branchAndBound) Search(part method.Part, pieces int, found *method.Collector, meter *method.Meter) ([]method.Piece, error) {
	at, err := readPosition(b.kernel, part)
	if err != nil {
		return nil, err
	}
	s, before := &search{kernel: b.kernel, meter: meter}, meter.Spent()
	probeBudget := func() int64 { return (meter.Spent() - before) / probeShare }
	need := max(b.settled.energy-found.Threshold(), at.known-b.problem.Slack)
	if at = s.pursue(at, need+b.problem.Slack); at.aim.size > 0 {
		s.need = need
		return []method.Piece{{Part: at.part(b.kernel), Work: s.estimateWhole(probeBudget())}}, nil
	}
	s.need, s.pauseAt = max(need, at.known-b.problem.Slack), unreachable
	if at.rest, err = b.offerSets(s, at.rest, found); err != nil || !s.interrupted {
		return nil, err
	}
	rests, works := at.rest.split(s.estimate(at.rest, probeBudget()), pieces)
	left, longest, total := make([]method.Piece, len(rests)), 0, 0.0
	for i, rest := range rests {
		left[i] = method.Piece{Part: position{known: at.known, rest: rest}.part(b.kernel), Work: works[i]}
		meter.Spend(len(rest.forks) * b.kernel.size())
		if longest, total = max(longest, len(left[i].Part)), total+works[i]; longest > longPart && total > hopelessWork {
			return nil, errors.New("the graph is too large and sparse for branch and bound")
		}
	}
	return left, nil
}

// offerSets runs the search, and offers the states of the sets that it finds.
func (b *branchAndBound) offerSets(s *search, r remainder, found *method.Collector) (remainder, error) {
	if len(b.settled.choices) == 0 {
		s.report = b.settled.collectStates(b.kernel, found)
		return s.run(r), nil
	}
	sets := method.NewCollector(b.problem, -s.need, s.meter)
	s.report = collectSets(b.kernel, sets, s.meter)
	r = s.run(r)
	return r, b.settled.offerProducts(b.problem, choice{b.kernel.variables, sets.Groups()}, found, s.meter)
}
