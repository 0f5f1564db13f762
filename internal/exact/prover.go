package exact

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"fairenum/internal/exact/clique"
	"fairenum/internal/exact/constrained"
	"fairenum/internal/exact/dense"
	"fairenum/internal/exact/elimination"
	"fairenum/internal/exact/exhaustive"
	"fairenum/internal/exact/method"
	"fairenum/internal/exact/parity"
	"fairenum/internal/exact/sat"
	"fairenum/internal/model"
)

// planners has a row for each exact method. Of the searches that apply, the first leads.
var planners = []func(context.Context, *method.Problem) (method.Method, error){
	parity.Plan, clique.Plan, sat.Plan, constrained.Plan, sat.PlanWithObjective, dense.Plan, exhaustive.Plan, elimination.Plan,
}

// trivialCost is so little work that looking for a cheaper method would cost more.
const trivialCost = 100_000

// Goal says which states are wanted. None of them breaks more rules than the best one does.
type Goal struct {
	// Tolerance is how far above the optimum they may lie. With Lowest, it is the width of an
	// objective instead: an energy belongs to the one before it if it is so near to that one's lowest.
	Tolerance model.Int

	// Ties is how far the rounding of the file's numbers can have split a tie. The optimum of
	// states that are too many to judge one by one is sought only to within that.
	Ties model.Int

	Listed int64 // an answer of fewer states is listed, so each must be judged

	Target *model.Int // the highest energy that they may have, or nil
	method.Question
}

var errProjectedLowest = errors.New("a projection cannot be combined with more than the lowest objective")

func (g Goal) problem(m *model.Model) (*method.Problem, error) {
	p, err := method.NewProblem(m, g.Tolerance)
	if err != nil {
		return nil, err
	}
	// Where rounded weights cannot tell which extension of a projection is wanted, all must be found.
	if p.Coarse || p.Rounded && (g.Target != nil || m.CostLimit != nil) {
		g.Projection = nil
	}
	return p.Asking(g.Question), nil
}

// Prover holds the exact methods that understand a model. It is safe for concurrent use.
type Prover struct {
	model   *model.Model
	goal    Goal
	problem *method.Problem
	methods []method.Method // the searches, and then the others by rising cost
	reasons []string        // why the rest stand aside

	optimumOnce   sync.Once
	optimumProver *Prover
}

// NewProver plans the methods for a model. There may be none. It fails when ctx ends, and
// for a goal that has no meaning; the prover then has no methods.
func NewProver(ctx context.Context, m *model.Model, goal Goal) (*Prover, error) {
	p := &Prover{model: m, goal: goal}
	if goal.Lowest > 1 && goal.Projection != nil {
		p.reasons = append(p.reasons, errProjectedLowest.Error())
		return p, errProjectedLowest
	}
	var err error
	if p.problem, err = goal.problem(m); err != nil {
		p.reasons = append(p.reasons, err.Error())
		return p, nil
	}
	for _, plan := range planners {
		planned, err := plan(ctx, p.problem)
		if err != nil {
			p.reasons = append(p.reasons, err.Error())
			continue
		}
		if p.methods = append(p.methods, planned); planned.Cost() > 0 && planned.Cost() <= trivialCost {
			break
		}
	}
	slices.SortStableFunc(p.methods, func(a, b method.Method) int { return cmp.Compare(a.Cost(), b.Cost()) })
	return p, ctx.Err()
}

// forOptimum returns the prover of just one best state, whose weights are rounded no further than the ties allow.
func (p *Prover) forOptimum() *Prover {
	p.optimumOnce.Do(func() {
		goal := Goal{Tolerance: p.goal.Ties, Ties: p.goal.Ties}
		goal.Projection = model.NewProjection(p.model.Variables(), []int32{})
		p.optimumProver, _ = NewProver(context.Background(), p.model, goal) // planning is short, and only a cancelled one fails
	})
	return p.optimumProver
}

// Task is a piece of a proof. With the model and the goal, it decides its report. Tasks are
// comparable, and survive a trip through JSON unchanged.
type Task struct {
	Method    int         `json:"method"`
	Part      method.Part `json:"part"`
	Pieces    int         `json:"pieces"` // into which what is left may be split
	Work      int64       `json:"work"`   // after which it hands back what is left
	Threshold int64       `json:"threshold"`
	Optimum   bool        `json:"optimum,omitempty"` // it belongs to the second stage
}

// Report is what came of a task.
type Report struct {
	Found  []method.Group
	Rest   []method.Piece
	Work   int64
	GaveUp string // why the method cannot solve the model after all
}

// Compute works on a task.
func (p *Prover) Compute(ctx context.Context, task Task) (Report, error) {
	if task.Optimum {
		p = p.forOptimum()
	}
	if task.Method < 0 || task.Method >= len(p.methods) {
		return Report{}, fmt.Errorf("the model has no exact method number %d", task.Method)
	}
	m, meter := p.methods[task.Method], method.NewMeter(ctx, task.Work)
	found := method.NewCollector(p.problem, task.Threshold, meter)
	found.DropDoubles(p.problem)
	rest, err := m.Search(task.Part, task.Pieces, found, meter)
	report := Report{Found: found.Groups(), Rest: rest, Work: meter.Spent()}
	if err != nil {
		report = Report{Work: meter.Spent(), GaveUp: fmt.Sprintf("%s gave up: %v", m.Name(), err)}
	}
	return report, ctx.Err()
}
