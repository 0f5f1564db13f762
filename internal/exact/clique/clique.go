// Package clique finds all heaviest cliques and independent sets by branch and bound.
package clique

import (
	"context"
	"errors"
	"fmt"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
)

// A matrix of conflicts may always have so many vertices, and more if it is smaller than the model.
const alwaysVertices = 1 << 13

// branchAndBound is the method for one problem.
type branchAndBound struct {
	problem *method.Problem
	kernel  *kernel
}

// Plan returns the method for a problem in which every coupling is a conflict that no wanted state can hold.
func Plan(ctx context.Context, p *method.Problem) (method.Method, error) {
	if err := checkConflicts(p); err != nil {
		return nil, err
	}
	n := p.Variables
	if n > alwaysVertices && n*n > 64*len(p.Couplings) {
		return nil, fmt.Errorf("%d variables with few conflicts are too many for branch and bound", n)
	}
	var g graph
	g.reset(n)
	for v := range n {
		g.weights[v], g.names[v] = -p.Linear[v], int32(v)
	}
	for k, pair := range p.Model.Pairs {
		if p.Couplings[k] != 0 {
			g.conflicts(int(pair.I)).add(int(pair.J))
			g.conflicts(int(pair.J)).add(int(pair.I))
		}
	}
	return &branchAndBound{p, newKernel(&g)}, ctx.Err()
}

// checkConflicts makes sure that a state with both ends of a coupling set is never wanted: clearing
// the lighter end gains more than the slack, since no other coupling is negative.
func checkConflicts(p *method.Problem) error {
	if !p.Model.HasOnly(model.LinearTerms | model.CouplingTerms) {
		return errors.New("the model has other terms than fields and couplings")
	}
	for k, pair := range p.Model.Pairs {
		coupling := p.Couplings[k]
		if coupling < 0 || coupling > 0 && coupling+max(p.Linear[pair.I], p.Linear[pair.J]) <= p.Slack {
			return errors.New("not every coupling forbids its two variables to be set together")
		}
	}
	return nil
}

// newKernel orders a graph whose names are variables.
func newKernel(g *graph) *kernel {
	k := new(kernel)
	k.induce(g, degeneracyOrder(g, g.fill(g.newSet())), new([]uint64))
	k.variables, k.names = k.names, make([]int32, k.size())
	for v, weight := range k.weights {
		k.names[v] = int32(v)
		if v == 0 && weight > 0 {
			k.unit = weight
		} else if weight != k.unit {
			k.unit = 0
		}
	}
	return k
}

func (*branchAndBound) Name() string  { return "branch and bound" }
func (*branchAndBound) Cost() float64 { return 0 }

func (b *branchAndBound) Search(part method.Part, pieces int, found *method.Collector, meter *method.Meter) ([]method.Piece, error) {
	state, before := model.NewState(b.problem.Variables), meter.Spent()
	s := &search{kernel: b.kernel, meter: meter, need: -found.Threshold()}
	s.report = func(chosen []int32, weight int64) int64 {
		clear(state)
		for _, v := range chosen {
			state.Flip(int(b.kernel.variables[v]))
		}
		found.Offer(state, -weight)
		return -found.Threshold()
	}
	var rest remainder
	if part == method.Whole {
		rest = s.start()
	} else {
		reader := partReader{text: string(part)}
		if rest = reader.remainder(b.kernel); reader.damaged || reader.text != "" {
			return nil, errDamagedPart
		}
		rest = s.resume(rest)
	}
	if len(rest.levels) == 0 {
		return nil, nil
	}
	parts, works := rest.split(s.estimate(rest, (meter.Spent()-before)/probeShare), pieces)
	left := make([]method.Piece, len(parts))
	for i, r := range parts {
		var writer partWriter
		writer.remainder(b.kernel, r)
		left[i] = method.Piece{Part: method.Part(writer.text), Work: works[i]}
	}
	return left, nil
}
