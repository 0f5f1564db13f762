// Package listing is the goal of finding every state of the answer, by Algorithm 1 and its guard.
package listing

import (
	"context"
	"math/big"

	"fairenum/internal/engine"
	"fairenum/internal/engine/closing"
	"fairenum/internal/engine/effort"
	"fairenum/internal/engine/ledger"
	"fairenum/internal/engine/spanning"
	"fairenum/internal/enum"
	"fairenum/internal/model"
	"fairenum/internal/tunable"
)

const (
	// A span may cost spanWork and the share spanShare of the level's sampling.
	spanWork  = 2 * effort.Millisecond
	spanShare = 0.05

	// It is first sought at a checkpoint with firstSpanStates, and after being too wide, once the work has grown by spanRetryGrowth.
	firstSpanStates = 32
	spanRetryGrowth = 4
)

var spans = tunable.Technique("list-span")

// Goal is an enumeration.Goal, where its methods are described.
type Goal struct{ *closing.Closer }

// New returns the goal for the ledger of a closer.
func New(closer *closing.Closer) *Goal {
	g := &Goal{closer}
	if g.guarded() {
		g.Admitted = g.boundCount
	}
	return g
}

func (g *Goal) guarded() bool { return g.Settings.Rule == enum.Guarded }

func (g *Goal) boundCount(s model.State, place int) {
	if place < ledger.FirstStates {
		g.Rule.Bound(float64(g.Moves.Log2Degeneracy(s)))
	}
}

// Sampled does nothing, since the rule needs only the hits.
func (*Goal) Sampled(model.State, int) {}

// Wants is true of every state.
func (*Goal) Wants(model.State, int64) bool { return true }

// ReviewWork is 0, since a list's reviews are bounded by a share of its sampling.
func (*Goal) ReviewWork() int64 { return 0 }

// Deadline returns where Algorithm 1 stops with so many states.
func (g *Goal) Deadline(total *big.Int) (samples int64, stops bool) {
	if !g.Listable(total) {
		return 0, false
	}
	return g.Rule.Discounted + g.Settings.ExpectedSamples(int(total.Int64())), true
}

// Review completes the set if the rule is guarded, and lets the rule accept or refuse its stop.
func (g *Goal) Review(ctx context.Context, proved bool) error {
	switch {
	case proved:
		g.Rule.EndByProof(enum.Stop)
		return nil
	case !g.guarded():
		g.AdmitWitnesses()
		g.Rule.ReviewObjectives(g.Structure(nil), effort.Exhausted(g.Ledger))
		return nil
	}
	g.Level.Proposed = true
	before, level := g.Level.ByClosure+g.Level.Span.Added, g.Rule.Level
	admitSpan := func(ctx context.Context) error { return g.span(ctx, true) }
	for _, step := range []func(context.Context) error{g.Close, admitSpan, g.Close} { // the last joins the span's states into clusters
		if err := step(ctx); err != nil || g.Rule.Level != level {
			return err
		}
	}
	evidence := effort.Floors(g.Ledger)
	evidence.Structure, evidence.ClosureFound = g.Structure(g.Clusters()), g.Level.ByClosure+g.Level.Span.Added > before
	evidence.Reads, evidence.Exhausted = g.Level.Reads, effort.Exhausted(g.Ledger)
	g.Rule.Review(evidence)
	return nil
}

// Decided looks at the span when a guarded rule has passed a checkpoint, to see early that the states are too many.
func (g *Goal) Decided(ctx context.Context, d enum.Decision) error {
	if !g.guarded() || g.Rule.Status != enum.Sampling || d.Action != enum.Continue || g.Rule.Known() < firstSpanStates {
		return nil
	}
	err := g.span(ctx, false)
	g.Rule.WatchAbundance()
	g.RecordDecisions()
	return err
}

// span opens a level if the span has a better state, and
// bounds the count if it is too large to list. Otherwise, with admit, it adds the span's states.
func (g *Goal) span(ctx context.Context, admit bool) error {
	last := &g.Level.Span
	if g.Rule.Abundant() || last.TooWide && g.Level.Work <= spanRetryGrowth*last.Work || last.Known == g.Rule.Known() || !spans.On() {
		return nil
	}
	work := g.Settings.Scaled(spanWork) + int64(spanShare*float64(g.Level.Work))
	found, err := spanning.First(ctx, g.Ledger, g.Set, work, spanning.WholePlans(g.Ledger, g.Set)...)
	last.TooWide, last.Work = found == nil, g.Level.Work
	switch {
	case found == nil:
	case found.Lower != nil:
		g.OpenLevel(g.Evaluate(found.Lower, engine.BySpan))
	case !g.Listable(found.Size):
		g.Rule.Bound(engine.Log2(found.Size))
	case admit:
		level := g.Rule.Level
		if err = found.AdmitAll(ctx, g.Ledger); g.Rule.Level == level {
			last.Known = g.Rule.Known()
		}
	}
	return err
}
