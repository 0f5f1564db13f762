package exact

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"fairenum/internal/model"
	"fairenum/internal/question"
)

// ErrTooHard reports that no exact method finishes within the limits.
var ErrTooHard = errors.New("the model is too hard to solve exactly")

// Limits bound what Solve spends. They are counted, so the outcome is the same on every machine.
type Limits struct {
	Work   int64 // in steps of roughly a nanosecond
	States int   // how many are listed; more are only counted
}

// DefaultLimits allows some tens of seconds.
func DefaultLimits() Limits { return Limits{Work: 4e10, States: 1 << 21} }

// mostListedBytes bounds the memory of Solution.Listed.
const mostListedBytes = 512 << 20

// Solution is a proven answer.
type Solution struct {
	Answer
	Work   int64
	Listed *model.StateSet // its states, up to the limit; it tells them apart by the question's projection

	model *model.Model
	asked question.Asked
}

// Solve returns the optimum of m and the states that are asked for, or ErrTooHard with the
// reasons. Knowing some state of the model, which may be nil, can make it much quicker.
func Solve(ctx context.Context, m *model.Model, asked question.Asked, known model.State, limits Limits) (*Solution, error) {
	asked.Listed = int64(limits.States)
	prover, err := NewProver(ctx, m, asked)
	if err != nil {
		return nil, err
	}
	return prover.Solve(ctx, known, limits)
}

// Solve is the function of that name, for a model whose methods are planned.
func (p *Prover) Solve(ctx context.Context, known model.State, limits Limits) (*Solution, error) {
	m, asked := p.model, p.asked
	if p.whole != nil {
		m, asked = p.whole.model, p.whole.asked
	}
	var bound *model.Int
	if known != nil {
		bound = boundNear(m, asked, known)
	}
	proof := NewProof(p)
	for proof.Running() {
		if left := float64(limits.Work - proof.Work); left <= 0 || !proof.Searching() && proof.WorkLeft() > left {
			reasons := append(proof.Obstacles(), proof.MethodName()+" needs more than its work budget")
			return nil, fmt.Errorf("%w: %s", ErrTooHard, strings.Join(reasons, "; "))
		}
		task, _, _ := proof.Task(0, bound)
		report, err := p.Compute(ctx, task)
		if err == nil {
			err = proof.Fold(ctx, report, bound)
		}
		if err != nil {
			return nil, err
		}
	}
	if !proof.Complete {
		return nil, fmt.Errorf("%w: %s", ErrTooHard, strings.Join(proof.Obstacles(), "; "))
	}
	answer := proof.Answer()
	solution := &Solution{Answer: *answer, Work: proof.Work, Listed: model.NewProjectedSet(m.Variables(), asked.Projection), model: m, asked: asked}
	for state := range answer.States.States() {
		if solution.Listed.Len() >= min(limits.States, mostListedBytes/(1+len(state))) {
			break
		}
		solution.Listed.Add(state)
	}
	return solution, nil
}

// Comparison says how a stored set differs from the exact one.
type Comparison struct {
	BetterOptimum bool          // no stored state reaches the optimum
	Wrong         []model.State // stored, but not asked for
	MissedCount   *big.Int
	Missed        []model.State // those of the missed that Solution lists
}

// Agrees reports whether the two sets are equal.
func (c Comparison) Agrees() bool { return len(c.Wrong) == 0 && c.MissedCount.Sign() == 0 }

// Compare holds stored states against the answer. It is exact even if Listed has only some.
// Under a projection, any wanted state stands for its projection.
func (e *Solution) Compare(stored *model.StateSet) Comparison {
	c, optimum, right := Comparison{BetterOptimum: e.Total.Sign() > 0}, e.Energy, stored
	projected := e.asked.Projection != nil
	if projected {
		optimum, right = e.Ceiling, model.NewProjectedSet(e.model.Variables(), e.asked.Projection)
	}
	for number := range stored.Len() {
		state := stored.At(number)
		energy := e.model.Energy(state)
		if c.BetterOptimum = c.BetterOptimum && energy.Cmp(optimum) > 0; energy.Cmp(e.Ceiling) > 0 {
			c.Wrong = append(c.Wrong, state)
		} else if projected {
			right.Add(state)
		}
	}
	held := right.Len()
	if !projected {
		held -= len(c.Wrong)
	}
	c.MissedCount = new(big.Int).Sub(e.Total, big.NewInt(int64(held)))
	for number := range e.Listed.Len() {
		if _, found := right.Find(e.Listed.At(number)); !found {
			c.Missed = append(c.Missed, e.Listed.At(number))
		}
	}
	return c
}
