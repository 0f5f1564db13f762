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
	"fairenum/internal/exact/frontier"
	"fairenum/internal/exact/method"
	"fairenum/internal/exact/parity"
	"fairenum/internal/exact/sat"
	"fairenum/internal/model"
	"fairenum/internal/question"
	"fairenum/internal/tunable"
)

// planner is a row of the table of exact methods.
type planner struct {
	plan      func(context.Context, *method.Problem) (method.Method, error)
	technique *tunable.Switch
}

// planners has a row for each exact method. Of the searches that apply, the first leads.
var planners = []planner{
	{parity.Plan, tunable.Technique("gaussian-elimination")},
	{clique.Plan, tunable.Technique("clique-search")},
	{sat.Plan, tunable.Technique("clause-learning")},
	{constrained.Plan, tunable.Technique("constrained-search")},
	{sat.PlanWithObjective, tunable.Technique("clause-learning-with-objective")},
	{dense.Plan, tunable.Technique("sum-of-squares")},
	{exhaustive.Plan, tunable.Technique("exhaustive-search")},
	{elimination.Plan, tunable.Technique("variable-elimination")},
	{frontier.Plan, tunable.Technique("group-elimination")},
}

// trivialCost is so little work that looking for a cheaper method would cost more.
const trivialCost = 100_000

var errProjectedLowest = errors.New("a projection cannot be combined with more than the lowest objective")

func problemOf(m *model.Model, asked question.Asked) (*method.Problem, error) {
	p, err := method.NewProblem(m, asked.Width)
	if err != nil {
		return nil, err
	}
	// Where rounded weights cannot tell which extension of a projection is wanted, all must be found.
	if p.Coarse || p.Rounded && (asked.Target != nil || m.CostLimit != nil) {
		asked.Projection = nil
	}
	return p.Asking(method.Question{Lowest: asked.Lowest, Projection: asked.Projection, Goal: asked.Goal}), nil
}

// Prover holds the exact methods that understand a model. It is safe for concurrent use.
type Prover struct {
	model   *model.Model
	asked   question.Asked
	problem *method.Problem
	methods []method.Method // the searches, and then the others by rising cost
	reasons []string        // why the rest stand aside

	whole *wholeModel // nil unless the model is a reduced one

	optimumOnce   sync.Once
	optimumProver *Prover
}

// NewProver plans the methods for a model. There may be none. It fails when ctx ends, and
// for a question that has no meaning; the prover then has no methods.
func NewProver(ctx context.Context, m *model.Model, asked question.Asked) (*Prover, error) {
	p := &Prover{model: m, asked: asked}
	if asked.ByRank() && asked.Projection != nil {
		p.reasons = append(p.reasons, errProjectedLowest.Error())
		return p, errProjectedLowest
	}
	var err error
	if p.problem, err = problemOf(m, asked); err != nil {
		p.reasons = append(p.reasons, err.Error())
		return p, nil
	}
	for _, row := range planners {
		planned, err := row.plan(ctx, p.problem)
		if err != nil {
			p.reasons = append(p.reasons, err.Error())
			continue
		} else if !row.technique.On() {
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
		best := question.Asked{Window: question.Window{Width: p.asked.Ties, Ties: p.asked.Ties}, Projection: model.NewProjection(p.model.Variables(), nil)}
		p.optimumProver, _ = NewProver(context.Background(), p.model, best) // planning is short, and only a cancelled one fails
	})
	return p.optimumProver
}

// Task is a piece of a proof. With the model and the question, it decides its report. Tasks are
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
	Hint   model.State // a good state that the method came across, or nil
	Rest   []method.Piece
	Work   int64
	GaveUp string // why the method cannot solve the model after all
}

// MethodName names the method that a task is for.
func (p *Prover) MethodName(task Task) string {
	if task.Optimum {
		p = p.forOptimum()
	}
	return p.methods[task.Method].Name()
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
	report := Report{Found: found.Groups(), Hint: found.Hint, Rest: rest, Work: meter.Spent()}
	if err != nil {
		report = Report{Work: meter.Spent(), GaveUp: fmt.Sprintf("%s gave up: %v", m.Name(), err)}
	}
	return report, ctx.Err()
}
