package exact

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
	"fairenum/internal/tunable"
)

// Work is counted in units of about a nanosecond.
const (
	// Tasks start short, so that an easy proof is noticed at once, and grow to a length that is worth a commit.
	leastTaskWork = 1_000_000
	mostTaskWork  = 250_000_000
	taskGrowth    = 4 // a task may take this share of the work so far

	// Parts are split until there is one open for each workPerOpenPart so far, to keep many workers busy.
	workPerOpenPart = 20_000_000
	fewOpenParts    = 16
	workPerMorePart = 1_000_000_000 // beyond fewOpenParts
	mostOpenParts   = 256
)

// A proof that has found more than this looks only for better states from then on.
var mostListed = tunable.Limit("proof-states", 1<<22)

const mostFoundBytes = 512 << 20

// Progress is a proof apart from the states that it has found. It is saved as JSON.
type Progress struct {
	Pass
	Work int64 `json:"work"`

	// Floor is an energy that every state is known to exceed.
	Floor int64 `json:"floor"`
	// Lowest is the lowest energy that any pass has found.
	Lowest int64 `json:"lowest"`
	// Highest is what the states found by any pass let the answer reach, where the slack alone allows more.
	Highest *int64 `json:"highest,omitempty"`

	Complete bool     `json:"complete"`
	Reasons  []string `json:"reasons,omitempty"` // why methods were given up
	Ended    []int    `json:"ended,omitempty"`   // the methods that were given up, or gave way

	Settled *settledStates `json:"settled,omitempty"` // in the second stage

	Waiting    *waitingSearch `json:"waiting,omitempty"`
	LastTrials int64          `json:"last_trials,omitempty"` // the leading search's work when the others last had trials
}

// Pass is how far one method is on its way through the whole model.
type Pass struct {
	Method     int        `json:"method"`
	Open       []openPart `json:"open"` // first in, first out
	MethodWork int64      `json:"method_work"`
	PassWork   int64      `json:"pass_work"` // since the method last started on the whole model

	// Covered is the lowest threshold of this pass: every state up to it, outside the open parts, has been found.
	Covered int64 `json:"covered"`
}

// openPart has its limits fixed when it is queued, so that its task can be foreseen.
type openPart struct {
	method.Piece
	Pieces int   `json:"pieces"`
	Limit  int64 `json:"limit"`
}

// Proof is one attempt to prove a model. It is not safe for concurrent use.
type Proof struct {
	Progress
	first  *Prover // of the first stage
	prover *Prover // of the present stage

	settled      []method.Group // by the first stage, once that is over
	found        []method.Group // by this pass, within the slack of the lowest
	waitingFound []method.Group // by the waiting search
	unsaved      int            // how many are new at the end of saved
	cleared      bool           // all that was saved is void

	seen   *method.Projections // of the listed states in found; made when it is first needed
	answer *Answer             // once it has been made
}

// NewProof returns a proof that has not begun.
func NewProof(prover *Prover) *Proof {
	p := &Proof{first: prover, cleared: true}
	p.beginStage(prover)
	return p
}

func (p *Proof) beginStage(prover *Prover) {
	p.prover, p.Progress = prover, Progress{Work: p.Work, Floor: -method.NoThreshold, Lowest: method.NoThreshold, Settled: p.Settled}
	p.firstMethod()
}

// RestoreProof returns the proof that had this progress, and had saved these groups since it last cleared them.
func RestoreProof(prover *Prover, progress Progress, found []method.Group) *Proof {
	p := &Proof{Progress: progress, first: prover, prover: prover, found: found}
	if s := progress.Settled; s != nil {
		p.prover, p.settled, p.found = prover.forOptimum(), found[:s.Groups], found[s.Groups:]
	}
	if w := progress.Waiting; w != nil {
		p.waitingFound, p.found = slices.Clone(p.found[:w.Groups]), p.found[w.Groups:]
	}
	return p
}

// TakeFound returns the groups that are new since it was last called, and whether the earlier ones are void.
func (p *Proof) TakeFound() (added []method.Group, cleared bool) {
	all := p.saved()
	added, cleared = all[len(all)-p.unsaved:], p.cleared
	p.unsaved, p.cleared = 0, false
	return added, cleared
}

// Running reports whether there are tasks left.
func (p *Proof) Running() bool { return len(p.Open) > 0 }

// Searching reports whether the present method is a search, whose WorkLeft is only an estimate.
func (p *Proof) Searching() bool { return p.Running() && p.method().Cost() == 0 }

func (p *Proof) method() method.Method { return p.prover.methods[p.Method] }

// MethodName names the method that is at work, or that completed the proof.
func (p *Proof) MethodName() string { return p.prover.methods[p.leader().Method].Name() }

// Obstacles says why the methods that are not at work stand aside, or were given up.
func (p *Proof) Obstacles() []string { return slices.Concat(p.prover.reasons, p.Reasons) }

// WorkLeft estimates the work until the proof is complete.
func (p *Proof) WorkLeft() float64 {
	left := p.leader().passWorkLeft()
	if next := p.nextCost(); p.Searching() {
		return min(left, max(0, next-float64(p.Work))+next)
	}
	return left
}

func (p *Pass) passWorkLeft() (left float64) {
	for _, part := range p.Open {
		left += part.Work
	}
	return left
}

// Share estimates how much of the present pass is done, from 0 to 1.
func (p *Proof) Share() float64 {
	if p.Complete {
		return 1
	}
	pass := p.leader()
	return float64(pass.PassWork) / max(1, float64(pass.PassWork)+pass.passWorkLeft())
}

// leader returns the pass that the proof mostly works on.
func (p *Proof) leader() *Pass {
	if p.Waiting != nil {
		return &p.Waiting.Pass
	}
	return &p.Pass
}

// Task returns the task that comes after ahead others, and about the work that it will take. The
// bound is the energy of the best state known from elsewhere, or nil. With Lowest, it is the lowest
// energy of the last wanted objective among the states known, or nil while they have fewer.
func (p *Proof) Task(ahead int, bound *model.Int) (task Task, work int64, ok bool) {
	if ahead >= len(p.Open) {
		return Task{}, 0, false
	}
	part := p.Open[ahead]
	task = Task{Method: p.Method, Part: part.Part, Pieces: part.Pieces, Work: part.Limit, Threshold: p.threshold(bound), Optimum: p.Settled != nil}
	return task, int64(min(part.Work, float64(part.Limit))), true
}

// Fold takes the report of Task(0), which had the same bound. It fails only if ctx ends, and the proof is then spoiled.
func (p *Proof) Fold(ctx context.Context, report Report, bound *model.Int) error {
	p.Covered, p.Open = min(p.Covered, p.threshold(bound)), p.Open[1:]
	work := max(report.Work, 1)
	p.Work, p.MethodWork, p.PassWork = p.Work+work, p.MethodWork+work, p.PassWork+work
	p.keep(report.Found)
	p.dropAbove(p.needed(bound))
	for _, piece := range report.Rest {
		p.queue(piece)
	}
	switch {
	case report.GaveUp != "":
		p.giveUp(report.GaveUp)
	case !p.Running():
		p.endPass(ctx, bound)
	case p.Searching():
		p.takeTurns()
	}
	return ctx.Err()
}

func (p *Proof) queue(piece method.Piece) {
	known := p.MethodWork + int64(min(p.method().Cost(), 1<<60))
	wanted := min(2+known/workPerOpenPart, fewOpenParts+p.MethodWork/workPerMorePart, mostOpenParts)
	part := openPart{Piece: piece, Pieces: 1, Limit: min(max(known/taskGrowth, leastTaskWork), mostTaskWork)}
	if missing := int(wanted) - len(p.Open); missing > 0 {
		part.Pieces = min(1+missing, 4)
	}
	p.Open = append(p.Open, part)
}

// endPass concludes from a pass over the whole model, or begins one with a higher threshold.
func (p *Proof) endPass(ctx context.Context, bound *model.Int) {
	p.Floor = max(p.Floor, min(p.Covered, p.Lowest-1))
	err := errTooMany
	if p.Covered >= p.needed(bound) {
		p.answer, err = p.makeAnswer(ctx)
	} else if !overflowing(p.found) {
		p.beginPass()
		return
	}
	switch {
	case errors.Is(err, errOptimumHidden):
		p.seekOptimum()
	case err != nil:
		p.giveUp(fmt.Sprintf("%s found %v", p.method().Name(), err))
	default:
		p.Complete = true
		p.takeLead()
	}
}

func (p *Proof) beginPass() {
	p.dropAbove(-method.NoThreshold)
	p.Covered, p.PassWork, p.seen = method.NoThreshold, 0, nil
	p.queue(method.Piece{Part: method.Whole, Work: max(p.method().Cost(), leastTaskWork)})
}

// NoteInfeasible takes in that every state breaks something that must hold, as another search has proved.
func (p *Proof) NoteInfeasible() {
	if feasible, has := p.prover.feasibleThreshold(); has && !p.prover.problem.Rounded {
		p.Floor = max(p.Floor, feasible)
	}
}

// Infeasible reports whether it is proved that every state breaks a clause that must hold.
func (p *Proof) Infeasible() bool {
	feasible, has := p.prover.feasibleThreshold()
	return has && p.Floor >= feasible
}
