package elimination

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"fairenum/internal/exact/kernel"
	"fairenum/internal/exact/method"
	"fairenum/internal/exact/settings"
	"fairenum/internal/model"
	"fairenum/internal/tunable"
)

// maxFixed keeps a setting within 64 bits.
const maxFixed = 48

// limits bound a plan and its searches. Work is in about nanoseconds.
type limits struct {
	width     int // before any variable is fixed
	mostCost  float64
	splitting bool // variables may be fixed

	forcingRounds int // how often one forced variable can force the next, which keeps the work linear

	shortStep, longStep, longestStep float64 // the work of one setting: wanted, accepted, and the most

	tableBytes   float64 // of one table
	keptBytes    float64 // of tables that are kept rather than computed again
	plannedBytes float64 // of all tables at one time, as foreseen
	mostBytes    int     // and in fact

	mostEntries  int // on one way back, and nodes in one diagram
	mostEnergies int // of one setting that get a diagram each; beyond that, states are listed
	mostListed   int // states of one search, where they are listed
}

var defaultLimits = limits{
	width: tunable.Limit("elimination-width", 52), mostCost: 1e15, splitting: true, forcingRounds: 24,
	shortStep: 250e6, longStep: 5e9, longestStep: 60e9,
	tableBytes: 64 << 20, keptBytes: float64(tunable.Limit("elimination-kept-bytes", 256<<10)), plannedBytes: 700 << 20, mostBytes: 1 << 30,
	mostEntries: tunable.Limit("diagram-nodes", 20_000_000), mostEnergies: tunable.Limit("elimination-objectives", 256),
	mostListed: tunable.Limit("elimination-states", 2_000_000),
}

// Method is variable elimination, planned for one problem.
type Method struct {
	layout
	limits    limits
	problem   *method.Problem
	kernel    *kernel.Kernel
	laneBytes int
	schedule  func() *schedule // made when it is first needed
}

// Plan seeks a cheap way to eliminate the problem's variables. Its error says why there is none.
func Plan(ctx context.Context, p *method.Problem) (method.Method, error) {
	m, err := plan(ctx, p, defaultLimits)
	if err != nil {
		return nil, err
	}
	return m, nil
}

// PlanWithin is Plan for a caller who will spend at most so much work, and it fails the sooner the
// less that is. It fixes no variables, so one Search of method.Whole does everything.
func PlanWithin(ctx context.Context, p *method.Problem, mostCost float64) (*Method, error) {
	l := defaultLimits
	l.splitting, l.mostCost = false, min(mostCost, l.mostCost)
	for l.width > 0 && (float64(int(1)<<l.width) > l.tableBytes || tableWork(float64(int(1)<<l.width), 1) > mostCost) {
		l.width--
	}
	return plan(ctx, p, l)
}

func plan(ctx context.Context, p *method.Problem, l limits) (*Method, error) {
	if !p.Model.HasOnly(model.LinearTerms | model.CouplingTerms | model.ClauseTerms | model.ProductTerms | model.ParityTerms | model.ConstraintTerms) {
		return nil, errors.New("it has a kind of term that variable elimination does not understand")
	}
	k, err := kernel.Choose()
	if err != nil {
		return nil, err
	}
	entries, err := truthEntries(p)
	if err != nil {
		return nil, err
	}
	if len(p.Couplings) <= l.width*p.Variables { // a denser model seldom has forced variables
		p = withoutForced(p, l.forcingRounds)
	}
	g := newTermGraph(p, l.width)
	if g == nil {
		return nil, errors.New("it is too dense for variable elimination")
	}
	terms := p.Variables + len(p.Couplings) + len(p.Penalties) + len(p.Terms) + entries*truthWork/termWork
	pl := planner{limits: l, graph: g, laneBytes: laneBytes(p), terms: terms, lowest: p.Lowest}
	pl.symmetric = l.splitting && settings.Symmetric(p)
	switch err := pl.search(ctx); {
	case err != nil:
		return nil, err
	case pl.best == nil:
		return nil, errors.New("it is too wide for variable elimination")
	case pl.best.cost > l.mostCost || pl.best.step() > l.longestStep:
		return nil, fmt.Errorf("variable elimination of width %d would take too long", pl.best.width+len(pl.best.fixed))
	}
	if p.Projection != nil {
		pl.hideFirst(p.Projection)
	}
	m := &Method{layout: *pl.best, limits: l, problem: p, kernel: k, laneBytes: pl.laneBytes}
	m.schedule = sync.OnceValue(func() *schedule { return newSchedule(p, g, &m.layout) })
	return m, nil
}

// Name says what the method is.
func (m *Method) Name() string { return "variable elimination" }

// Cost returns the work of the whole problem, if its ground states make a small diagram.
func (m *Method) Cost() float64 { return m.cost }

// flipChanges returns the least and the most that setting each variable can add to the energy.
func flipChanges(p *method.Problem) [][2]int64 {
	changes := make([][2]int64, p.Variables)
	for v, weight := range p.Linear {
		changes[v] = [2]int64{weight, weight}
	}
	add := func(v int, weight int64) {
		changes[v][0] += min(weight, 0)
		changes[v][1] += max(weight, 0)
	}
	for k, pair := range p.Model.Pairs {
		add(int(pair.I), p.Couplings[k])
		add(int(pair.J), p.Couplings[k])
	}
	for c, penalty := range p.Penalties {
		for _, literal := range p.Model.Clause(c) {
			if literal.Value() {
				add(literal.Variable(), -penalty)
			} else {
				add(literal.Variable(), penalty)
			}
		}
	}
	for i := range p.Terms {
		t := &p.Terms[i]
		for _, v := range t.Variables {
			add(int(v), t.Weight)
			if t.Trigger != method.AllSet {
				add(int(v), -t.Weight)
			}
		}
	}
	return changes
}

// laneBytes returns the size of the narrowest integer that holds what any one flip can change.
func laneBytes(p *method.Problem) int {
	var largest int64
	for _, change := range flipChanges(p) {
		largest = max(largest, -change[0], change[1])
	}
	switch {
	case largest <= math.MaxInt8:
		return 1
	case largest <= math.MaxInt16:
		return 2
	case largest <= math.MaxInt32:
		return 4
	}
	return 8
}
