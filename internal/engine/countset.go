package engine

import (
	"cmp"
	"context"
	"errors"
	"math/big"

	"fairenum/internal/model"
)

// This file keeps the set of states that a counting rule tests.

const (
	// A count's span may cost as much as the level's sampling, within these bounds.
	leastSpanWork = 500 * workMillisecond
	mostSpanWork  = 10 * workSecond
)

// spans reports whether a state of the level lies in the set that the rule is testing. Its place is its number on the level, or beyond all.
func (e *enumeration) spans(s model.State, place int) bool {
	plan := e.Level.Span.spanPlan
	if int64(place) < e.Level.Span.Known {
		return true
	}
	if plan.States > 0 && e.contraction == nil {
		e.contraction = e.patterns(e.setup.bonds(), e.set, plan).Contract(plan.FixOnly, nil)
	}
	return plan.States > 0 && e.contraction.Obeys(s)
}

// total returns the size of that set.
func (e *enumeration) total() *big.Int {
	total, known := new(big.Int).SetString(e.Level.Total, 10)
	if !known {
		return new(big.Int)
	}
	return total
}

func (e *enumeration) countSpanWork() int64 {
	return e.setup.scaled(float64(min(max(e.Level.Work, leastSpanWork), mostSpanWork)))
}

// countSpan returns a set that holds the last one and every known state: their span if the work allows, or nil.
func (e *enumeration) countSpan(ctx context.Context, set *model.StateSet, work int64) (*spanned, error) {
	found, err := e.firstSpan(ctx, set, work, e.wholePlans(set)...)
	if found != nil || err != nil {
		return found, err
	}
	last := e.Level.Span.spanPlan
	last.States = max(last.States, min(set.Len(), 1))
	return e.firstSpan(ctx, set, 2*e.countSpanWork(), last)
}

// grow lets the set take in every known state, and stores it. It returns nil if that opens a level, or if the model has no span.
func (e *enumeration) grow(ctx context.Context) (*spanned, error) {
	e.admitWitness()
	last := &e.Level.Span
	if e.spansAll() {
		return e.keepSpan(ctx)
	}
	found, err := e.countSpan(ctx, e.set, e.countSpanWork())
	switch {
	case err != nil:
		return nil, err
	case found == nil && last.States > 0:
		last.TooWide = true
		return nil, nil
	case found == nil: // the known states are the whole set
		last.TooWide, last.Known, e.Level.Total = true, e.rule.Known(), big.NewInt(e.rule.Known()).String()
		return nil, nil
	case found.Lower != nil:
		e.openLevel(e.setup.model.Energy(found.Lower), BySpan, found.Lower)
		return nil, nil
	}
	last.spanPlan, last.Known, last.TooWide = found.plan, e.rule.Known(), found.plan.States < e.set.Len()
	last.Allowed, last.Spent = found.allowed, last.Spent+found.Work
	return e.useSpan(found), nil
}

func (e *enumeration) useSpan(found *spanned) *spanned {
	e.contraction, e.spanned = found.Contraction, found
	if total := found.total.String(); total != e.Level.Total || e.Level.SetReplaced {
		e.Level.Total, e.Level.SetReplaced, e.changes.Set = total, false, found.set()
	}
	return found
}

// spansAll reports whether the last span holds every known state, so that a new one would be the same.
func (e *enumeration) spansAll() bool {
	last := &e.Level.Span
	for place := int(last.Known); place < e.set.Len(); place++ {
		if !e.spans(e.set.At(place), place) {
			return false
		}
	}
	return last.States >= boundedStates && !last.TooWide
}

// keepSpan returns the last span, which a restored run must solve again.
func (e *enumeration) keepSpan(ctx context.Context) (found *spanned, err error) {
	last := &e.Level.Span
	if found, last.Known = e.spanned, e.rule.Known(); found == nil {
		found, err = e.firstSpan(ctx, e.set, last.Allowed, last.spanPlan)
	}
	if found == nil {
		return nil, cmp.Or(err, errors.New("a span that was solved before cannot be solved again"))
	}
	return e.useSpan(found), nil
}
