package spanning

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"fairenum/internal/engine"
	"fairenum/internal/engine/effort"
	"fairenum/internal/engine/ledger"
	"fairenum/internal/enum"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
	"fairenum/internal/question"
)

const (
	// A supplement is made when the budget may be spent already, so each of its steps gets little work.
	supplementWork   = 200 * effort.Millisecond
	supplementStates = 20_000
	supplementBytes  = 4 << 20
	energyTermWork   = 4 // for each term of the model, to find one state's energy and moves

	spanShrink = 8 // a span that is too wide is tried with this many times fewer states
)

// Supplement is what follows from the states of a truncated run. It is stored with the run's end
// and withdrawn if the run goes on, which is then the same as if it had never paused.
type Supplement struct {
	States []engine.State
	total  *big.Int       // nil if no more are known than are listed
	set    *diagram.Union // of the total
	lower  *model.Int     // a better energy that is within reach of the states
}

// NewSupplement closes a copy of the level's set, and finds the widest span of it that is quick to count.
func NewSupplement(l *ledger.Ledger) (more Supplement) {
	set := l.Set
	for _, w := range l.Witnesses() {
		if _, found := set.Find(w.State); found || !l.Asked.Excited && set.Len() > 0 {
			continue
		} else if set == l.Set {
			set = set.Clone()
		}
		set.Add(w.State)
		more.States = append(more.States, l.Row(w, set.Len()-1))
	}
	if set.Len() == 0 || l.Asked.ByRank() { // closure could change the objectives, and there is no span
		return more
	}
	ctx, m, settings := context.Background(), l.Model, l.Settings // every step is short, and none can fail
	terms := 1 + m.Size()
	room := min(int(settings.Limit()), supplementStates, max(2, min(supplementBytes/(1+len(set.At(0))), supplementWork/(energyTermWork*terms))))
	if l.Rule.Abundant() {
		room = min(room, ledger.ExampleStates)
	}
	listing := settings.Rule == enum.Guarded && l.Asked.Goal == question.List && set.Len() < room
	if listing {
		set = set.Clone()
		closed, _ := l.Moves.NewClosure(set, l.Level.Energy, l.Wanted.Ceiling).CloseWithin(ctx, room, 2*supplementWork)
		more.list(l, set, engine.ByClosure)
		more.noteLower(m, closed.Lower)
	}
	found := quickSpan(ctx, l, set, &more)
	if found == nil {
		return more
	}
	if listing && found.Size.Cmp(big.NewInt(int64(room))) <= 0 {
		for s := range found.States() {
			if m.Energy(s).Cmp(l.Level.Energy) >= 0 { // rounding may put some a little below
				set.Add(s)
			}
		}
		more.list(l, set, engine.BySpan)
	}
	if found.Size.Cmp(big.NewInt(int64(set.Len()))) > 0 {
		more.total, more.set = found.Size, found.Union()
	}
	return more
}

// quickSpan returns the span of as many of the set's first states as can be counted on their level, or nil.
func quickSpan(ctx context.Context, l *ledger.Ledger, set *model.StateSet, more *Supplement) *Span {
	plans := WholePlans(l, set)
	if l.Level.Total == "" {
		for states := set.Len() / spanShrink; states > 1; states /= spanShrink {
			plans = append(plans, ledger.SpanPlan{States: states, Released: true})
		}
		plans = append(plans, ledger.SpanPlan{States: 1, Released: true}, ledger.SpanPlan{States: 1})
	}
	for _, plan := range slices.Compact(plans) {
		if found, _ := First(ctx, l, set, supplementWork, plan); found != nil && found.Lower == nil {
			return found
		} else if found != nil {
			more.noteLower(l.Model, found.Lower)
		}
	}
	if l.Level.Total == "" {
		return nil
	}
	found, _ := First(ctx, l, set, 2*CountWork(l), l.Level.Span.SpanPlan) // a count keeps the total that it had
	return found
}

// Widen takes other states of the level in the place of the span, if they are more. The listed states join them. They may be nil.
func (more *Supplement) Widen(l *ledger.Ledger, other *diagram.Union) {
	if other == nil || other.Total().Cmp(cmp.Or(more.total, big.NewInt(int64(l.Set.Len()+len(more.States))))) <= 0 {
		return
	}
	index, set := diagram.NewIndex(other, l.Model.Variables()), *other
	set.Listed = slices.Clip(set.Listed)
	add := func(s model.State) {
		if found, _ := index.Find(s); !found {
			set.Append(s)
		}
	}
	for s := range l.Set.States() {
		if add(s); index.Steps() > supplementWork {
			return
		}
	}
	for _, row := range more.States {
		add(row.Bits)
	}
	more.total, more.set = set.Total(), &set
}

// list records the states of a set that are not listed yet.
func (more *Supplement) list(l *ledger.Ledger, set *model.StateSet, origin engine.Origin) {
	for place := l.Set.Len() + len(more.States); place < set.Len(); place++ {
		more.States = append(more.States, l.Row(l.Evaluate(set.At(place), origin), place))
	}
}

func (more *Supplement) noteLower(m *model.Model, s model.State) {
	if s != nil && more.lower == nil {
		more.lower = new(m.Energy(s))
	}
}

// AddTo puts the supplement into the changes that end a run.
func (more *Supplement) AddTo(changes *engine.Changes, m *model.Model) {
	outcome := changes.Outcome
	changes.States = append(changes.States, more.States...)
	changes.Progress.Count += int64(len(more.States))
	outcome.Fairness.States += int64(len(more.States))
	outcome.Fairness.Unsampled += int64(len(more.States))
	outcome.Total, changes.Set = "", more.set
	if more.total != nil {
		outcome.Total = more.total.String()
		if outcome.Log2CountAtLeast > 0 {
			outcome.Log2CountAtLeast = max(outcome.Log2CountAtLeast, engine.Log2(more.total))
		}
	}
	if more.lower != nil {
		outcome.Doubts = append(slices.Clip(outcome.Doubts),
			engine.Notef("not-optimal", "Moves from the listed states reach the better objective %s.", m.Objective(*more.lower)))
	}
}
