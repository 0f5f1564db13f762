package elimination

import (
	"fmt"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
)

// node returns the ground states of a trace, over the variables that are not fixed.
// A flip of 1 gives their mirror images.
func (t *trace) node(s *schedule, builder *diagram.Builder, flip int, meter *method.Meter) diagram.Node {
	nodes := make([][]diagram.Node, len(s.buckets)) // by bucket and entry
	var slab []diagram.Node
	below := func(at int32, link int) diagram.Node {
		all := diagram.Unit
		for child := s.buckets[at].firstChild; child != none; child = s.buckets[child].nextSibling {
			if node := nodes[child][t.steps[child].links[link]]; all == diagram.Unit {
				all = node
			} else {
				all = builder.Product(node, all)
			}
		}
		return all
	}
	// A variable that never changes takes one node at the top, instead of one for each entry.
	backbone := diagram.Unit
	for at := range s.root() {
		changes, variable := t.steps[at].changes, int(s.buckets[at].variable)
		only, constant := onlyValue(changes)
		if constant {
			backbone = builder.Fix(variable, only^flip, backbone)
		}
		nodes[at] = carve(&slab, len(changes))
		for entry, change := range changes {
			if constant {
				nodes[at][entry] = below(at, 2*entry+only)
				continue
			}
			var branches [2]diagram.Node
			for value, excess := range excesses(change) {
				if excess == 0 {
					branches[value^flip] = below(at, 2*entry+value)
				}
			}
			nodes[at][entry] = builder.Decide(variable, branches[0], branches[1])
		}
		for child := s.buckets[at].firstChild; child != none; child = s.buckets[child].nextSibling {
			nodes[child] = nil
		}
		if meter.Spend(nodeWork * len(changes)); meter.Cancelled() {
			return diagram.Empty
		}
	}
	return builder.Product(backbone, below(s.root(), 0))
}

// onlyValue returns the value of a variable that is the better one at every entry, if there is one.
func onlyValue(changes []int64) (value int, found bool) {
	for _, change := range changes {
		if change == 0 || change < 0 != (changes[0] < 0) {
			return 0, false
		}
	}
	if changes[0] < 0 {
		return 1, true
	}
	return 0, true
}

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
			if from.energy+change <= t.optimum+t.allowed {
				open = append(open, choice{at, 1 - better, from.energy + change})
			}
			decide(at, better)
		}
		l.offer(state, from.energy)
		switch l.meter.Spend(decisionWork * int(from.at)); {
		case l.meter.Cancelled():
			return errCancelled
		case l.count > most:
			return fmt.Errorf("variable elimination finds more than %d states within the tolerance", most)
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
