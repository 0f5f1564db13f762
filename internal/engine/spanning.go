package engine

import (
	"context"
	"errors"
	"math/big"

	"fairenum/internal/enum"
	"fairenum/internal/exact/span"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
)

// This file finds the span of a level's states, and lets it complete a list.

const (
	// A list's span may cost listSpanWork and the share listSpanShare of the level's sampling.
	listSpanWork  = 2 * workMillisecond
	listSpanShare = 0.05

	// It is first sought at a checkpoint with firstSpanStates, and after being too wide, once the work has grown by spanRetryGrowth.
	firstSpanStates = 32
	spanRetryGrowth = 4
)

// spanPlan names a contraction of a level's first states.
type spanPlan struct {
	States int `json:"states"`

	// Released leaves the bonds of all free variables of the first few states uncontracted. Otherwise that
	// holds only for separate ones of the first state, which keeps the span of one state thin and on its level.
	Released bool `json:"released"`
	FixOnly  bool `json:"fix_only"`
}

// levelSpan is what a level remembers of its latest span.
type levelSpan struct {
	spanPlan
	Known     int64 `json:"known"`      // the level's states at that time
	TooWide   bool  `json:"too_wide"`   // the plan does not cover them all
	Work      int64 `json:"work"`       // the level's sampling work at that time
	Allowed   int64 `json:"allowed"`    // the work that its plan was solved with, which decides the form of the result
	Spent     int64 `json:"spent"`      // on all spans and hunts of a count
	Added     int64 `json:"added"`      // states that spans and hunts have given
	ShortFall bool  `json:"short_fall"` // it outgrew the one on which a counting rule had stopped
}

// spanned is a span, together with the level's known states outside it.
type spanned struct {
	*span.Span
	plan    spanPlan
	allowed int64
	outside diagram.Union
	total   *big.Int // nil if Lower is set
}

func (s *spanned) set() *diagram.Union {
	set := s.Set()
	set.Add(s.outside)
	return &set
}

func (e *enumeration) spanLevel() span.Level {
	return span.Level{Lowest: e.Level.Energy, Ceiling: e.ceiling}
}

func (e *enumeration) patterns(bonds *span.Bonds, set *model.StateSet, plan spanPlan) *span.Patterns {
	patterns := bonds.NewPatterns(set.At(0))
	if !plan.Released {
		patterns.Release(e.setup.moves.SeparateFreeVariables(set.At(0)))
	}
	for i := range plan.States {
		if patterns.Add(set.At(i)); plan.Released && i < boundedStates {
			patterns.Release(e.setup.moves.FreeVariables(set.At(i)))
		}
	}
	return patterns
}

// wholePlans returns the plans that cover all states of a set, the cheaper first.
func (e *enumeration) wholePlans(set *model.StateSet) []spanPlan {
	plans := []spanPlan{{set.Len(), true, e.Level.Span.FixOnly}}
	if kind := e.setup.model.Kind; !e.Level.Span.FixOnly && (kind == model.Clique || kind == model.Independent) {
		plans = append(plans, spanPlan{set.Len(), true, true})
	}
	return plans
}

// firstSpan returns the span of the first plan that can be solved within the work, or nil.
func (e *enumeration) firstSpan(ctx context.Context, set *model.StateSet, work int64, plans ...spanPlan) (*spanned, error) {
	bonds := e.setup.bonds()
	for _, plan := range plans {
		if bonds == nil || plan.States == 0 {
			continue
		}
		solved, _, err := e.patterns(bonds, set, plan).Contract(plan.FixOnly, nil).Solve(ctx, e.spanLevel(), work)
		if errors.Is(err, span.ErrTooWide) {
			continue
		} else if err != nil {
			return nil, err
		}
		found := &spanned{Span: solved, plan: plan, allowed: work}
		for i := plan.States; i < set.Len(); i++ {
			if s := set.At(i); !solved.Obeys(s) {
				found.outside.Count, found.outside.Listed = found.outside.Count+1, append(found.outside.Listed, s...)
			}
		}
		if solved.Lower == nil {
			found.total = new(big.Int).Add(solved.Total, big.NewInt(int64(found.outside.Count)))
		}
		return found, nil
	}
	return nil, nil
}

// spanList looks at the span of a guarded list. It opens a level if the span has a better state, and
// bounds the count if it is too large to list. Otherwise, with complete, it adds the span's states.
func (e *enumeration) spanList(ctx context.Context, complete bool) error {
	last := &e.Level.Span
	if e.rule.Abundant() || last.TooWide && e.Level.Work <= spanRetryGrowth*last.Work || last.Known == e.rule.Known() {
		return nil
	}
	work := e.setup.scaled(listSpanWork) + int64(listSpanShare*float64(e.Level.Work))
	found, err := e.firstSpan(ctx, e.set, work, e.wholePlans(e.set)...)
	last.TooWide, last.Work = found == nil, e.Level.Work
	switch {
	case found == nil:
	case found.Lower != nil:
		e.openLevel(e.setup.model.Energy(found.Lower), BySpan, found.Lower)
	case !e.listable(found.total):
		e.rule.Bound(log2(found.total))
	case complete:
		level := e.rule.Level
		if err = e.admitSpan(ctx, found); e.rule.Level == level {
			last.Known = e.rule.Known()
		}
	}
	return err
}

// admitSpan adds a span's states. One that the rounding of the weights puts below the level opens another.
func (e *enumeration) admitSpan(ctx context.Context, found *spanned) error {
	if found.total.Cmp(big.NewInt(e.rule.Known())) == 0 {
		return nil
	}
	for s := range found.States() {
		if _, known := e.set.Find(s); known {
			continue
		}
		if err := e.admitSpanned(s); err != nil || e.Level.Witness != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// admitSpanned adds a new state that a span has given, or opens a level with it as the witness.
func (e *enumeration) admitSpanned(s model.State) error {
	switch energy := e.setup.model.Energy(s); e.rank(energy) {
	case below:
		e.openLevel(energy, BySpan, s)
	case within:
		e.set.Add(s)
		e.recordState(energy, BySpan, e.Reads)
		e.Level.Span.Added++
	default:
		return errors.New("a state of the span has another objective than its level; this is a fault in fairenum")
	}
	return nil
}

// spanDue reports whether decisions have passed a checkpoint at which a guarded list looks at its span.
func (e *enumeration) spanDue(decisions []enum.Decision) bool {
	settings := e.setup.settings
	return len(decisions) > 0 && settings.Rule == enum.Guarded && !settings.Counting() && e.rule.Status == enum.Sampling &&
		decisions[len(decisions)-1].Action == enum.Continue && e.rule.Known() >= firstSpanStates
}
