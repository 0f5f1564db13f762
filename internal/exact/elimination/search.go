package elimination

import (
	"cmp"
	"errors"
	"slices"

	"fairenum/internal/exact/kernel"
	"fairenum/internal/exact/method"
	"fairenum/internal/exact/settings"
	"fairenum/internal/model/diagram"
)

// Search works through a range of settings of the fixed variables, and always finishes at least one.
// Without a slack, it offers one diagram.
func (m *Method) Search(part method.Part, pieces int, found *method.Collector, meter *method.Meter) ([]method.Piece, error) {
	left, err := settings.Parse(part, m.settings())
	if err != nil {
		return nil, err
	}
	switch m.laneBytes {
	case 1:
		err = search[int8](m, &left, found, meter)
	case 2:
		err = search[int16](m, &left, found, meter)
	case 4:
		err = search[int32](m, &left, found, meter)
	default:
		err = search[int64](m, &left, found, meter)
	}
	if err != nil && !errors.Is(err, errCancelled) {
		return nil, err
	}
	return left.Split(pieces, m.step()), nil
}

// search takes settings off the front of the range.
func search[T kernel.Lane](m *Method, left *settings.Range, found *method.Collector, meter *method.Meter) error {
	s := m.schedule()
	t := &tracer[T]{checkpointing: m.checkpointing(m.limits), slack: m.problem.Slack, mostEntries: m.limits.mostEntries}
	t.schedule, t.meter, t.minimizer.Kernel, t.pool.mostBytes = s, meter, m.kernel, m.limits.mostBytes
	t.values, t.gains, t.steps = make([][]T, s.root()), make([]int64, s.root()), make([]traceStep, s.root())
	meter.Spend(setupWork * len(s.buckets))
	best, listed := groundStates{Method: m, found: found, meter: meter}, lister{Method: m, found: found, meter: meter}
	for more := true; more; more = left.First < left.End && meter.Spend(0) {
		t.setting, t.threshold = left.First, best.threshold()
		err := t.run(m.settings() > 1)
		switch {
		case errors.Is(err, errAboveThreshold):
			err = nil
		case err != nil:
		case t.excited:
			err = listed.list(&t.trace, t.setting)
		default:
			err = best.add(&t.trace, t.setting)
		}
		if err != nil {
			return err
		}
		left.First++
	}
	best.offer()
	return nil
}

// run finds the trace of the setting. If that is unlikely to be wanted, a pass that keeps no tables,
// and so stays in the caches, finds the optimum first.
func (t *tracer[T]) run(unlikely bool) error {
	defer t.releaseAll()
	if unlikely {
		if err := t.advance(0, t.root()); err != nil {
			return err
		}
		if t.tables.optimum() > t.threshold {
			return errAboveThreshold
		}
		t.releaseAll()
	}
	clear(t.steps)
	return t.follow(0, t.root())
}

// groundStates joins the ground states of settings of equal optimum into one diagram.
type groundStates struct {
	*Method
	found *method.Collector
	meter *method.Meter

	energy   int64
	builder  *diagram.Builder // nil while there are none
	branches []branch
}

// branch is the states of one setting.
type branch struct {
	setting uint64
	node    diagram.Node
}

// threshold is what the collector's will be once it has these states.
func (g *groundStates) threshold() int64 {
	if g.builder == nil {
		return g.found.Threshold()
	}
	return min(g.found.Threshold(), g.energy+g.problem.Slack)
}

func (g *groundStates) add(t *trace, setting uint64) error {
	if g.builder != nil && g.energy <= t.optimum+g.problem.Slack && g.energy != t.optimum {
		g.offer()
	}
	if g.builder == nil || g.energy != t.optimum {
		g.energy, g.builder, g.branches = t.optimum, diagram.NewBuilder(g.problem.Variables), nil
	}
	g.branches = append(g.branches, branch{setting, t.node(g.schedule(), g.builder, 0, g.meter)})
	if g.mirrored {
		g.branches = append(g.branches, branch{setting ^ (1<<len(g.fixed) - 1), t.node(g.schedule(), g.builder, 1, g.meter)})
	}
	switch {
	case g.meter.Cancelled():
		return errCancelled
	case g.builder.Nodes() > g.limits.mostEntries:
		return tooManyNodes(g.limits.mostEntries)
	}
	return nil
}

func (g *groundStates) offer() {
	if g.builder != nil {
		slices.SortFunc(g.branches, func(a, b branch) int { return cmp.Compare(a.setting, b.setting) })
		g.found.OfferAll(g.builder.Build(g.decideFixed(g.branches, g.fixed)), g.energy)
		g.builder = nil
	}
}

// decideFixed returns the union of sorted branches that differ only in the last fixed variables.
func (g *groundStates) decideFixed(branches []branch, fixed []int32) diagram.Node {
	switch {
	case len(branches) == 0:
		return diagram.Empty
	case len(fixed) == 0:
		return branches[0].node
	}
	cleared := 0
	for cleared < len(branches) && branches[cleared].setting>>(len(fixed)-1)&1 == 0 {
		cleared++
	}
	return g.builder.Decide(int(fixed[0]), g.decideFixed(branches[:cleared], fixed[1:]), g.decideFixed(branches[cleared:], fixed[1:]))
}
