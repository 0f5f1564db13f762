package engine

import (
	"context"
	"math/big"
	"slices"

	"fairenum/internal/enum"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
)

const (
	// A supplement is made when the budget may be spent already, so each of its steps gets little work.
	supplementWork   = 200 * workMillisecond
	supplementStates = 20_000
	supplementBytes  = 4 << 20
	energyTermWork   = 4 // for each term of the model, to find one state's energy and moves

	spanShrink = 8 // a span that is too wide is tried with this many times fewer states
)

// supplement is what follows from the states of a truncated run. It is stored with the run's end
// and withdrawn if the run goes on, which is then the same as if it had never paused.
type supplement struct {
	states []State
	total  *big.Int       // nil if no more are known than are listed
	set    *diagram.Union // of the total
	lower  *model.Int     // a better energy that is within reach of the states
}

// supplement closes a copy of the level's set, and finds the widest span of it that is quick to count.
func (e *enumeration) supplement() (more supplement) {
	set := e.set
	for _, w := range e.witnesses() {
		if _, found := set.Find(w.State); found || !e.setup.excited && set.Len() > 0 {
			continue
		} else if set == e.set {
			set = set.Clone()
		}
		set.Add(w.State)
		more.list(e, set, w.Origin)
		more.states[len(more.states)-1].FirstRead = w.Read
	}
	if set.Len() == 0 || e.setup.settings.Lowest > 1 { // closure could change the objectives, and there is no span
		return more
	}
	ctx, m, settings := context.Background(), e.setup.model, e.setup.settings // every step is short, and none can fail
	terms := 1 + m.Size()
	room := min(int(settings.Limit()), supplementStates, max(2, min(supplementBytes/(1+len(set.At(0))), supplementWork/(energyTermWork*terms))))
	if e.rule.Abundant() {
		room = min(room, exampleStates)
	}
	listing := settings.Rule == enum.Guarded && !settings.Counting() && set.Len() < room
	if listing {
		set = set.Clone()
		closed, _ := e.setup.moves.NewClosure(set, e.Level.Energy, e.ceiling).CloseWithin(ctx, room, 2*supplementWork)
		more.list(e, set, ByClosure)
		more.noteLower(m, closed.Lower)
	}
	found := e.quickSpan(ctx, set, &more)
	if found == nil {
		return more
	}
	if listing && found.total.Cmp(big.NewInt(int64(room))) <= 0 {
		for s := range found.States() {
			if m.Energy(s).Cmp(e.Level.Energy) >= 0 { // rounding may put some a little below
				set.Add(s)
			}
		}
		more.list(e, set, BySpan)
	}
	if found.total.Cmp(big.NewInt(int64(set.Len()))) > 0 {
		more.total, more.set = found.total, found.set()
	}
	return more
}

// quickSpan returns the span of as many of the set's first states as can be counted on their level, or nil.
func (e *enumeration) quickSpan(ctx context.Context, set *model.StateSet, more *supplement) *spanned {
	plans := e.wholePlans(set)
	if e.Level.Total == "" {
		for states := set.Len() / spanShrink; states > 1; states /= spanShrink {
			plans = append(plans, spanPlan{States: states, Released: true})
		}
		plans = append(plans, spanPlan{States: 1, Released: true}, spanPlan{States: 1})
	}
	for _, plan := range slices.Compact(plans) {
		if found, _ := e.firstSpan(ctx, set, supplementWork, plan); found != nil && found.Lower == nil {
			return found
		} else if found != nil {
			more.noteLower(e.setup.model, found.Lower)
		}
	}
	if e.Level.Total == "" {
		return nil
	}
	found, _ := e.firstSpan(ctx, set, 2*e.countSpanWork(), e.Level.Span.spanPlan) // a count keeps the total that it had
	return found
}

// list records the states of a set that are not listed yet.
func (more *supplement) list(e *enumeration, set *model.StateSet, origin Origin) {
	m := e.setup.model
	for place := e.set.Len() + len(more.states); place < set.Len(); place++ {
		s := slices.Clone(set.At(place))
		more.states = append(more.states, State{
			Number: e.Level.FirstState + int64(place), Level: e.rule.Level, Bits: s, Objective: m.Objective(m.Energy(s)), Origin: origin, FirstRead: e.Reads,
		})
	}
}

func (more *supplement) noteLower(m *model.Model, s model.State) {
	if s != nil && more.lower == nil {
		more.lower = new(m.Energy(s))
	}
}

// addTo puts the supplement into the changes that end a run.
func (more *supplement) addTo(changes *Changes, m *model.Model) {
	outcome := changes.Outcome
	changes.States = append(changes.States, more.states...)
	changes.Progress.Count += int64(len(more.states))
	outcome.Fairness.States += int64(len(more.states))
	outcome.Fairness.Unsampled += int64(len(more.states))
	outcome.Total, changes.Set = "", more.set
	if more.total != nil {
		outcome.Total = more.total.String()
		if outcome.Log2CountAtLeast > 0 {
			outcome.Log2CountAtLeast = max(outcome.Log2CountAtLeast, log2(more.total))
		}
	}
	if more.lower != nil {
		outcome.Doubts = append(slices.Clip(outcome.Doubts),
			note("not-optimal", "Moves from the listed states reach the better objective %s.", m.Objective(*more.lower)))
	}
}
