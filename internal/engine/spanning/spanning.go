// Package spanning finds the span of a level's states, for lists and counts alike.
package spanning

import (
	"context"
	"errors"
	"iter"
	"math/big"

	"fairenum/internal/engine"
	"fairenum/internal/engine/effort"
	"fairenum/internal/engine/ledger"
	"fairenum/internal/exact/span"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
)

// A count's span may cost as much as the level's sampling, within these bounds.
const (
	LeastCountWork = 500 * effort.Millisecond
	mostCountWork  = 10 * effort.Second
)

// CountWork returns the work that the span of a count may take.
func CountWork(l *ledger.Ledger) int64 {
	return l.Settings.Scaled(float64(min(max(l.Level.Work, LeastCountWork), mostCountWork)))
}

// Span is a solved span, together with the level's known states outside it.
type Span struct {
	*span.Span
	Plan    ledger.SpanPlan
	Allowed int64    // the work that it was solved with
	Size    *big.Int // of the two together; nil if Lower is set
	outside diagram.Union
}

// Union returns the two together, in compact form.
func (s *Span) Union() *diagram.Union {
	set := s.Set()
	set.Add(s.outside)
	return &set
}

// Energies returns those of the level.
func Energies(l *ledger.Ledger) span.Energies {
	return span.Energies{Lowest: l.Level.Energy, Ceiling: l.Wanted.Ceiling}
}

// Patterns returns those of the first states of a set, as far as a plan takes them.
func Patterns(l *ledger.Ledger, set *model.StateSet, plan ledger.SpanPlan) *span.Patterns {
	patterns := l.Bonds().NewPatterns(set.At(0))
	if !plan.Released {
		patterns.Release(l.Moves.SeparateFreeVariables(set.At(0)))
	}
	for i := range plan.States {
		if patterns.Add(set.At(i)); plan.Released && i < ledger.FirstStates {
			patterns.Release(l.Moves.FreeVariables(set.At(i)))
		}
	}
	return patterns
}

// WholePlans returns the plans that cover all states of a set, the cheaper first.
func WholePlans(l *ledger.Ledger, set *model.StateSet) []ledger.SpanPlan {
	plans := []ledger.SpanPlan{{States: set.Len(), Released: true, FixOnly: l.Level.Span.FixOnly}}
	if kind := l.Model.Kind; !l.Level.Span.FixOnly && (kind.OfVertices()) {
		plans = append(plans, ledger.SpanPlan{States: set.Len(), Released: true, FixOnly: true})
	}
	return plans
}

// First returns the span of the first plan that can be solved within the work, or nil.
func First(ctx context.Context, l *ledger.Ledger, set *model.StateSet, work int64, plans ...ledger.SpanPlan) (*Span, error) {
	for _, plan := range plans {
		if l.Bonds() == nil || plan.States == 0 {
			continue
		}
		solved, _, err := Patterns(l, set, plan).Contract(plan.FixOnly, nil).Solve(ctx, Energies(l), work)
		if errors.Is(err, span.ErrTooWide) {
			continue
		} else if err != nil {
			return nil, err
		}
		found := &Span{Span: solved, Plan: plan, Allowed: work}
		for i := plan.States; i < set.Len(); i++ {
			if s := set.At(i); !solved.Obeys(s) {
				found.outside.Count, found.outside.Listed = found.outside.Count+1, append(found.outside.Listed, s...)
			}
		}
		if solved.Lower == nil {
			found.Size = new(big.Int).Add(solved.Total, big.NewInt(int64(found.outside.Count)))
		}
		return found, nil
	}
	return nil, nil
}

// Admit admits the states that a span has given. One that the rounding of the file puts below the level opens another, and is the last.
func Admit(ctx context.Context, l *ledger.Ledger, states iter.Seq[model.State]) error {
	for s := range states {
		if _, known := l.Set.Find(s); known {
			continue
		}
		switch f := l.Evaluate(s, engine.BySpan); l.Observe(f.Energy) {
		case ledger.Below:
			l.OpenLevel(f)
			return nil
		case ledger.Within:
			l.Admit(f)
			l.Level.Span.Added++
		default:
			return errors.New("a state of the span has another objective than its level; this is a fault in fairenum")
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// AdmitAll admits the states of a span that is small enough to list.
func (s *Span) AdmitAll(ctx context.Context, l *ledger.Ledger) error {
	if s.Size.Cmp(big.NewInt(l.Rule.Known())) == 0 {
		return nil
	}
	return Admit(ctx, l, s.States())
}
