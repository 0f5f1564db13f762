package elimination

import (
	"fmt"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
)

// lister offers states one by one.
type lister struct {
	*Method
	found *method.Collector
	meter *method.Meter
	count int
}

// list offers the states of a trace that are within the threshold. It decides the variables from the
// last to the first, and the best way on from any decision loses nothing, so none is made in vain.
func (l *lister) list(t *trace, setting uint64) error {
	const decisionWork, mostBytes = 8, 256 << 20
	s, state := l.schedule(), model.NewState(l.problem.Variables)
	set := func(v int32, value int) {
		if state.Bit(int(v)) != value {
			state.Flip(int(v))
		}
	}
	for i, v := range l.fixed {
		set(v, int(setting>>(len(l.fixed)-1-i)&1))
	}
	type choice struct {
		at     int32
		value  int
		energy int64
	}
	var open []choice
	entries := make([]int32, len(s.buckets)) // by bucket, under the decisions so far
	decide := func(at int32, value int) {
		set(s.buckets[at].variable, value)
		for child := s.buckets[at].firstChild; child != none; child = s.buckets[child].nextSibling {
			entries[child] = t.steps[child].links[2*int(entries[at])+value]
		}
	}
	most := min(l.limits.mostListed, mostBytes/max(len(state), 1))
	for from := (choice{at: s.root(), energy: t.optimum}); ; {
		for at := from.at - 1; at >= 0; at-- {
			better, change := 0, t.steps[at].changes[entries[at]]
			if change < 0 {
				better, change = 1, -change
			}
			if change <= min(t.optimum+t.allowed, l.found.Threshold())-from.energy {
				open = append(open, choice{at, 1 - better, from.energy + change})
			}
			decide(at, better)
		}
		l.offer(state, from.energy)
		l.meter.Spend(decisionWork * int(from.at))
		switch {
		case l.meter.Cancelled():
			return errCancelled
		case l.count > most:
			return fmt.Errorf("variable elimination finds more than %d states with too many energies to count them", most)
		case len(open) == 0:
			return nil
		}
		from, open = open[len(open)-1], open[:len(open)-1]
		decide(from.at, from.value)
	}
}

func (l *lister) offer(state model.State, energy int64) {
	l.found.Offer(state, energy)
	if l.count++; l.mirrored {
		state.FlipAll(l.problem.Variables)
		l.found.Offer(state, energy)
		state.FlipAll(l.problem.Variables)
		l.count++
	}
}
