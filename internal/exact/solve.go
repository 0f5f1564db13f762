package exact

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"fairenum/internal/model"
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

// mostListedBytes bounds the memory of Solution.States.
const mostListedBytes = 512 << 20

// Solution is a proven answer.
type Solution struct {
	Method string          // in plain words
	Energy model.Int       // the optimum
	Count  *big.Int        // of the states within the tolerance of it
	States *model.StateSet // those, up to the limit

	model     *model.Model
	tolerance model.Int
}

// Solve returns the optimum of m and the states at most tolerance above it, or ErrTooHard with the
// reasons. Knowing some state of the model, which may be nil, can make it much quicker.
func Solve(ctx context.Context, m *model.Model, tolerance model.Int, known model.State, limits Limits) (*Solution, error) {
	prover, err := NewProver(ctx, m, Goal{Tolerance: tolerance})
	if err != nil {
		return nil, err
	}
	var bound *model.Int
	if known != nil {
		bound = new(m.Energy(known))
	}
	proof := NewProof(prover)
	for proof.Running() {
		if left := float64(limits.Work - proof.Work); left <= 0 || !proof.Searching() && proof.WorkLeft() > left {
			reasons := append(proof.Obstacles(), proof.MethodName()+" needs more than its work budget")
			return nil, fmt.Errorf("%w: %s", ErrTooHard, strings.Join(reasons, "; "))
		}
		task, _, _ := proof.Task(0, bound)
		report, err := prover.Compute(ctx, task)
		if err != nil {
			return nil, err
		}
		proof.Fold(report, bound)
	}
	if !proof.Complete {
		return nil, fmt.Errorf("%w: %s", ErrTooHard, strings.Join(proof.Obstacles(), "; "))
	}
	answer := proof.Answer()
	solution := &Solution{answer.Method, answer.Energy, answer.Total, model.NewStateSet(m.Variables()), m, tolerance}
	for state := range answer.States.States() {
		if solution.States.Len() >= min(limits.States, mostListedBytes/(1+len(state))) {
			break
		}
		solution.States.Add(state)
	}
	return solution, nil
}

// Comparison says how a stored set differs from the exact one.
type Comparison struct {
	BetterOptimum bool          // no stored state reaches the optimum
	Wrong         []model.State // stored, but not within the tolerance of the optimum
	MissedCount   *big.Int
	Missed        []model.State // those of the missed that Solution lists
}

// Agrees reports whether the two sets are equal.
func (c Comparison) Agrees() bool { return len(c.Wrong) == 0 && c.MissedCount.Sign() == 0 }

// Compare holds stored states against the answer. It is exact even if States lists only some.
func (e *Solution) Compare(stored *model.StateSet) Comparison {
	c := Comparison{BetterOptimum: true}
	for number := range stored.Len() {
		excess := e.model.Energy(stored.At(number)).Sub(e.Energy)
		if excess.Sign() == 0 {
			c.BetterOptimum = false
		}
		if excess.Sign() < 0 || excess.Cmp(e.tolerance) > 0 {
			c.Wrong = append(c.Wrong, stored.At(number))
		}
	}
	c.MissedCount = new(big.Int).Sub(e.Count, big.NewInt(int64(stored.Len()-len(c.Wrong))))
	for number := range e.States.Len() {
		if _, found := stored.Find(e.States.At(number)); !found {
			c.Missed = append(c.Missed, e.States.At(number))
		}
	}
	return c
}
