package counting

import (
	"cmp"
	"context"
	"errors"
	"math/big"

	"fairenum/internal/engine"
	"fairenum/internal/engine/ledger"
	"fairenum/internal/engine/spanning"
	"fairenum/internal/model"
)

// forgetOldSpan drops what was kept of an earlier level.
func (g *Goal) forgetOldSpan() {
	if g.level != g.Rule.Level {
		g.level, g.contraction, g.solved = g.Rule.Level, nil, nil
	}
}

// spans reports whether a state of the level lies in the set that the rule is testing. Its place is its number on the level, or beyond all.
func (g *Goal) spans(s model.State, place int) bool {
	plan := g.Level.Span.SpanPlan
	if int64(place) < g.Level.Span.Known {
		return true
	}
	if g.forgetOldSpan(); plan.States > 0 && g.contraction == nil {
		g.contraction = spanning.Patterns(g.Ledger, g.Set, plan).Contract(plan.FixOnly, nil)
	}
	return plan.States > 0 && g.contraction.Obeys(s)
}

// countSpan returns a set that holds the last one and every known state: their span if the work allows, or nil.
func (g *Goal) countSpan(ctx context.Context) (*spanning.Span, error) {
	set, work := g.Set, spanning.CountWork(g.Ledger)
	found, err := spanning.First(ctx, g.Ledger, set, work, spanning.WholePlans(g.Ledger, set)...)
	if found != nil || err != nil {
		return found, err
	}
	last := g.Level.Span.SpanPlan
	last.States = max(last.States, min(set.Len(), 1))
	return spanning.First(ctx, g.Ledger, set, 2*work, last)
}

// grow lets the set take in every known state, and stores it. It returns nil if that opens a level, or if the model has no span.
func (g *Goal) grow(ctx context.Context) (*spanning.Span, error) {
	g.forgetOldSpan()
	g.AdmitWitnesses()
	last := &g.Level.Span
	if g.spansAll() {
		return g.keepSpan(ctx)
	}
	found, err := g.countSpan(ctx)
	switch {
	case err != nil:
		return nil, err
	case found == nil && last.States > 0:
		last.TooWide = true
		return nil, nil
	case found == nil: // the known states are the whole set
		last.TooWide, last.Known, g.Level.Total = true, g.Rule.Known(), big.NewInt(g.Rule.Known()).String()
		return nil, nil
	case found.Lower != nil:
		g.OpenLevel(g.Evaluate(found.Lower, engine.BySpan))
		return nil, nil
	}
	last.SpanPlan, last.Known, last.TooWide = found.Plan, g.Rule.Known(), found.Plan.States < g.Set.Len()
	last.Allowed, last.Spent = found.Allowed, last.Spent+found.Work
	return g.useSpan(found), nil
}

func (g *Goal) useSpan(found *spanning.Span) *spanning.Span {
	g.contraction, g.solved = found.Contraction, found
	if total := found.Size.String(); total != g.Level.Total || g.Level.SetReplaced {
		g.Level.Total, g.Level.SetReplaced, g.Changes.Set = total, false, found.Union()
	}
	return found
}

// spansAll reports whether the last span holds every known state, so that a new one would be the same.
func (g *Goal) spansAll() bool {
	last := &g.Level.Span
	for place := int(last.Known); place < g.Set.Len(); place++ {
		if !g.spans(g.Set.At(place), place) {
			return false
		}
	}
	return last.States >= ledger.FirstStates && !last.TooWide
}

// keepSpan returns the last span, which a restored run must solve again.
func (g *Goal) keepSpan(ctx context.Context) (found *spanning.Span, err error) {
	last := &g.Level.Span
	if found, last.Known = g.solved, g.Rule.Known(); found == nil {
		found, err = spanning.First(ctx, g.Ledger, g.Set, last.Allowed, last.SpanPlan)
	}
	if found == nil {
		return nil, cmp.Or(err, errors.New("a span that was solved before cannot be solved again"))
	}
	return g.useSpan(found), nil
}
