package closure

import (
	"cmp"
	"slices"

	"fairenum/internal/model"
)

const (
	// The moves from one state divide repairSteps among them, but each gets at least leastRepairSteps.
	repairSteps      = 16 << 20
	leastRepairSteps = 1 << 12

	// A descent that is stuck takes the cheapest flip anyway. Each such flip lowers its patience, and a new low restores that.
	// Flips of no cost carry a change along a chain of helper variables, and a few uphill ones pass a gate that feeds several.
	fullPatience, flatPatience, uphillPatience = 24, 1, 8

	mostSeconds = 4 // shown variables that are tried together with one whose flip cannot be repaired
)

// repairer makes the moves of a projection: it flips one or two shown variables, and lets the hidden ones follow.
type repairer struct {
	*costs
	known    *model.StateSet
	origin   model.State
	measured []float64 // the costs of the flips from origin
	limit    int       // of the steps of one descent
	hints    []hint    // of the last descent
}

// hint is a shown variable whose flip a descent made cheaper, and where that flip would have led.
type hint struct {
	variable int
	total    float64
}

func newRepairer(c *costs, known *model.StateSet) *repairer {
	shown := 1
	for v := range c.flip {
		if c.shown.Shows(v) {
			shown++
		}
	}
	return &repairer{costs: c, known: known, limit: max(repairSteps/(shown*(1+mostSeconds)), leastRepairSteps)}
}

// moves calls visit with states of unknown projections that may cost at most budget more than the measured one, until it is stopped.
func (r *repairer) moves(budget float64, visit func(model.State), stopped func() bool) {
	r.origin, r.measured = append(r.origin[:0], r.state...), append(r.measured[:0], r.flip...)
	repair := func() (settled bool) {
		if _, found := r.known.Find(r.state); found {
			return true
		} else if r.descend(budget); r.total > budget {
			return false
		}
		visit(r.state)
		return true
	}
	for v := range r.flip {
		if !r.shown.Shows(v) || r.exhausted() || stopped() {
			continue
		}
		r.apply(v)
		alone := r.mark()
		if settled := repair(); !settled && len(r.hints) > 0 && pairRepairs.On() {
			for _, second := range r.seconds() {
				r.undo(alone)
				r.apply(second)
				repair()
			}
		}
		r.undo(mark{})
	}
}

// eased reports whether the variable is as it was, and the move has made its flip cheaper.
func (r *repairer) eased(variable int) bool {
	return r.flip[variable] < r.measured[variable] && r.state.Bit(variable) == r.origin.Bit(variable)
}

func (r *repairer) seconds() (variables []int) {
	slices.SortFunc(r.hints, func(a, b hint) int { return cmp.Or(cmp.Compare(a.total, b.total), a.variable-b.variable) })
	for _, h := range r.hints {
		if len(variables) < mostSeconds && !slices.Contains(variables, h.variable) {
			variables = append(variables, h.variable)
		}
	}
	return variables
}

// descend flips hidden variables near the move, each once at most, and ends at the lowest point that it passed.
func (r *repairer) descend(budget float64) {
	lowest, patience, next := r.mark(), fullPatience, 0
	for r.steps, r.hints = 0, r.hints[:0]; r.steps < r.limit; {
		for ; next < len(r.former) && r.steps < r.limit; next++ {
			switch v := r.former[next].variable; {
			case !r.eased(v):
			case r.shown.Shows(v):
				r.hints = append(r.hints, hint{v, r.total + r.flip[v]})
			case r.flip[v] < 0:
				r.apply(v)
			}
		}
		if r.total < lowest.total {
			lowest, patience = r.mark(), fullPatience
		}
		if r.total <= budget {
			break
		}
		v := r.cheapestHidden()
		if patience -= flatPatience; v >= 0 && r.flip[v] > 0 {
			patience -= uphillPatience
		}
		if v < 0 || patience < 0 {
			break
		}
		r.apply(v)
	}
	r.undo(lowest)
}

// cheapestHidden returns the eased hidden variable whose flip costs least, the last touched among equals, or −1.
func (r *repairer) cheapestHidden() int {
	cheapest := -1
	for _, former := range r.former {
		if v := former.variable; !r.shown.Shows(v) && r.eased(v) && (cheapest < 0 || r.flip[v] <= r.flip[cheapest]) {
			cheapest = v
		}
	}
	r.steps += len(r.former)
	return cheapest
}
