// Package exact solves models exactly, and counts their ground states.
package exact

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"fairenum/internal/model"
)

// ErrTooHard reports that no exact method finishes within the limits.
var ErrTooHard = errors.New("the model is too hard to solve exactly")

// Limits bound what Solve spends. They are counted, so the outcome is the same on every machine.
type Limits struct {
	Work   int64 // for each method tried, in steps of roughly a nanosecond
	Memory int64 // in bytes, for tables
	States int   // how many are listed; more are only counted
}

// DefaultLimits allows some tens of seconds.
func DefaultLimits() Limits { return Limits{Work: 2e10, Memory: 2 << 30, States: 1 << 21} }

// Solution is a proven answer.
type Solution struct {
	Method string          // in plain words
	Energy model.Int       // the optimum
	Count  *big.Int        // of the states within the tolerance of it
	States *model.StateSet // those, up to the limit

	model     *model.Model
	tolerance model.Int
}

// exactMethod is one way to solve a model.
type exactMethod struct {
	name string
	cost int64 // its work, or 0 for a search, whose work nobody can foresee

	// run offers the tally every state whose energy is at most its threshold, each once.
	run func(*exactTally, *workMeter)
}

// Solve returns the optimum of m and the states at most tolerance above it, or ErrTooHard with the reasons.
//
// A search by branch and bound goes first where one applies, for as long as the cheaper of
// variable elimination and exhaustive search would take.
func Solve(ctx context.Context, m *model.Model, tolerance model.Int, limits Limits) (*Solution, error) {
	if tolerance.Sign() < 0 {
		return nil, errors.New("the tolerance must not be negative")
	}
	problem := newExactProblem(m, tolerance)
	methods, reasons := planExact(ctx, problem, limits)
	for i, method := range methods {
		meter := &workMeter{ctx: ctx, left: limits.Work}
		if method.cost == 0 && i+1 < len(methods) && methods[i+1].cost > 0 {
			meter.left = methods[i+1].cost
		}
		exact := method.solve(problem, limits, meter)
		if meter.err == nil {
			return exact, nil
		}
		reasons = append(reasons, fmt.Sprintf("%s %s", method.name, meter.err))
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return nil, fmt.Errorf("%w: %s", ErrTooHard, strings.Join(reasons, "; "))
}

// planExact returns the methods to try in order, and why the others are left out.
func planExact(ctx context.Context, p *exactProblem, limits Limits) (methods []exactMethod, reasons []string) {
	methods = slices.Concat(packingMethods(p), clauseMethods(p))
	exhaustive, exhaustiveErr := grayMethod(p, limits)
	elimination, eliminationErr := eliminationMethod(ctx, p, limits)
	for _, plan := range []struct {
		method exactMethod
		err    error
	}{{exhaustive, exhaustiveErr}, {elimination, eliminationErr}} {
		if plan.err != nil {
			reasons = append(reasons, plan.err.Error())
		} else {
			methods = append(methods, plan.method)
		}
	}
	slices.SortStableFunc(methods, func(a, b exactMethod) int { return cmp.Compare(a.cost, b.cost) })
	return methods, reasons
}

// solve returns a result that is valid unless the meter has an error.
func (method exactMethod) solve(p *exactProblem, limits Limits, meter *workMeter) *Solution {
	tally := newExactTally(p, limits, meter)
	method.run(tally, meter)
	if tally.stale && meter.err == nil {
		tally.forgetStates()
		method.run(tally, meter)
	}
	return &Solution{method.name, tally.best, tally.count, tally.states, p.model, p.tolerance}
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

// Compare holds stored states against the answer. It needs no Complete list to be exact.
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

var (
	errExactWork   = errors.New("ran out of its work budget")
	errExactMemory = errors.New("ran out of its memory budget")
)

// workMeter counts a method's work down. Once it has an error, the method unwinds.
type workMeter struct {
	ctx       context.Context
	left      int64
	unchecked int64 // since the last look at ctx
	err       error
}

// spend reports whether the method may go on.
func (w *workMeter) spend(work int) bool {
	const checkInterval = 1 << 20
	w.left -= int64(work)
	if w.unchecked += int64(work); w.unchecked > checkInterval && w.err == nil {
		w.unchecked, w.err = 0, w.ctx.Err()
	}
	if w.left < 0 && w.err == nil {
		w.err = errExactWork
	}
	return w.err == nil
}

// exactTally keeps the best of the states that a method offers. It decides by exact energies, so
// a method that works with rounded ones has only to offer enough.
type exactTally struct {
	problem  *exactProblem
	meter    *workMeter
	capacity int

	threshold int64 // no state with a higher energy in the problem's units can matter
	found     bool
	best      model.Int
	count     *big.Int
	states    *model.StateSet

	// stale says that the optimum fell by no more than the tolerance, so that only some of the
	// states counted before still belong. A second pass, which knows the optimum, is exact.
	stale bool
}

func newExactTally(p *exactProblem, limits Limits, meter *workMeter) *exactTally {
	const stateShare = 4 // of the memory
	capacity := min(int64(limits.States), limits.Memory/stateShare/int64(1+model.StateSize(p.n)))
	t := &exactTally{problem: p, meter: meter, capacity: int(capacity), threshold: math.MaxInt64 / 2}
	t.forgetStates()
	return t
}

func (t *exactTally) forgetStates() {
	t.count, t.states, t.stale = new(big.Int), model.NewStateSet(t.problem.n), false
}

func (t *exactTally) full() bool { return t.states.Len() >= t.capacity }

// offer takes state, and every state that differs from it only in the free variables, which
// must not affect the energy. It leaves state as it was.
func (t *exactTally) offer(state model.State, energy int64, free ...int) {
	const offerWork = 100
	p := t.problem
	t.meter.spend(offerWork + len(state) + p.exactWork())
	t.threshold = min(t.threshold, energy+p.slack)
	exact := p.exactEnergy(state, energy)
	switch gain := t.best.Sub(exact); {
	case !t.found || gain.Cmp(p.tolerance) > 0:
		t.forgetStates()
		t.found, t.best = true, exact
	case gain.Sign() > 0:
		t.stale, t.best = true, exact
	case gain.Neg().Cmp(p.tolerance) > 0:
		return
	}
	var states big.Int
	t.count.Add(t.count, states.SetBit(&states, len(free), 1))
	t.list(state, free)
}

func (t *exactTally) list(state model.State, free []int) {
	switch {
	case t.stale || t.full():
	case len(free) == 0:
		t.states.Add(state)
	default:
		t.list(state, free[1:])
		state.Flip(free[0])
		t.list(state, free[1:])
		state.Flip(free[0])
	}
}
