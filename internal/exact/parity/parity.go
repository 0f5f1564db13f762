// Package parity finds the ground states of a model whose terms are all parities, if one state can keep them all.
//
// That holds for a satisfiable system of XOR constraints, and for products of spins without frustration, since a
// field, a coupling or a product is at its lowest where an odd or an even number of its spins are up. The ground
// states are then the solutions of linear equations modulo 2. Gaussian elimination gives one solution and a basis of
// the changes that keep it one, and a Gray code goes through their sums. A part is a range of steps of that code.
//
// Under a projection the hidden variables are eliminated first, and the basis has only changes of shown ones.
package parity

import (
	"context"
	"crypto/subtle"
	"errors"
	"math/bits"
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/exact/settings"
	"fairenum/internal/model"
	"fairenum/internal/question"
)

const (
	mostDimensions      = 22      // a proof keeps no longer list
	mostEliminationWork = 1 << 29 // operations on words
	stateWork           = 220     // apart from the state's size
)

// solutions is the first state, changed by any sum of the basis.
type solutions struct {
	first  model.State
	basis  []model.State
	energy int64
}

// Plan solves the equations. Its error says why their solutions are not the answer, or cannot be listed.
func Plan(_ context.Context, p *method.Problem) (method.Method, error) {
	const understood = model.LinearTerms | model.CouplingTerms | model.ProductTerms | model.ParityTerms
	if !p.Model.HasOnly(understood) || len(p.Terms) == 0 || slices.ContainsFunc(p.Terms, func(t method.Term) bool { return t.Trigger != method.WrongParity }) {
		return nil, errors.New("the model is not a system of parities")
	}
	equations, n := equationsOf(p), p.Variables
	if slices.ContainsFunc(equations, func(e equation) bool { return e.twiceCost <= 2*p.Slack }) {
		return nil, errors.New("states that break a parity are wanted too")
	}
	if len(equations)*min(len(equations), n)*(n/64+1) > mostEliminationWork || n > mostEliminationWork>>10 {
		return nil, errors.New("the model is too large for Gaussian elimination")
	}
	e := newEchelon(n, p.Projection)
	for _, equation := range equations {
		if !e.add(equation) {
			return nil, errors.New("no state keeps every parity")
		}
	}
	free := e.freeShown()
	if len(free) > mostDimensions && p.Goal == question.Count {
		return nil, errors.New("the parities have too many solutions to count, which Gaussian elimination does by listing them")
	} else if len(free) > mostDimensions {
		return nil, errors.New("the parities have too many solutions to list")
	}
	s := &solutions{first: e.solution(-1)}
	for _, column := range free {
		change := e.solution(column)
		subtle.XORBytes(change, change, s.first)
		s.basis = append(s.basis, change)
	}
	s.energy = p.Energy(s.first)
	return s, nil
}

// equationsOf returns what each term asks for, once the linear terms and couplings are written in spins.
func equationsOf(p *method.Problem) (equations []equation) {
	add := func(twiceCost int64, odd bool, variables ...int32) {
		if twiceCost != 0 {
			equations = append(equations, equation{variables, odd, max(twiceCost, -twiceCost)})
		}
	}
	for k, pair := range p.Model.Pairs {
		add(p.Couplings[k], p.Couplings[k] > 0, pair.I, pair.J)
	}
	fields, _ := settings.SpinFields(p)
	for v, field := range fields {
		add(field, field < 0, int32(v))
	}
	for _, t := range p.Terms {
		add(2*t.Weight, t.Parity == 1, t.Variables...)
	}
	return equations
}

func (*solutions) Name() string { return "Gaussian elimination" }

func (s *solutions) Cost() float64 { return float64((stateWork + len(s.first)) << len(s.basis)) }

// Search offers a range of the solutions, and always at least one.
func (s *solutions) Search(part method.Part, pieces int, found *method.Collector, meter *method.Meter) ([]method.Piece, error) {
	left, err := settings.Parse(part, 1<<len(s.basis))
	if err != nil || s.energy > found.Threshold() {
		return nil, err
	}
	state := slices.Clone(s.first)
	for gray := left.First ^ left.First>>1; gray != 0; gray &= gray - 1 {
		subtle.XORBytes(state, state, s.basis[bits.TrailingZeros64(gray)])
	}
	for {
		found.Offer(state, s.energy)
		if left.First++; !meter.Spend(20) || left.First == left.End {
			return left.Split(pieces, float64(stateWork+len(state))), nil
		}
		subtle.XORBytes(state, state, s.basis[bits.TrailingZeros64(left.First)])
	}
}
