package runner

import (
	"context"
	"fmt"
	"iter"
	"math"
	"strings"

	"fairenum/internal/engine"
	"fairenum/internal/engine/effort"
	"fairenum/internal/engine/ledger"
	"fairenum/internal/engine/proved"
	"fairenum/internal/engine/verdict"
	"fairenum/internal/enum"
	"fairenum/internal/exact"
	"fairenum/internal/model"
)

// mostLateStates bounds the states that an unfinished proof adds at once. One is enough for a doubt.
const mostLateStates = 1000

func (r *Run) foldProof(ctx context.Context, report *exact.Report) error {
	e, p := r.enumeration, r.proof
	e.NoteStop(r.final)
	if err := p.Fold(ctx, *report, r.bound()); err != nil {
		return err
	}
	if p.Complete {
		p.SamplingWork = r.planner.Work
		best := []model.State{p.Answer().Best}
		for _, objective := range p.Answer().Spectrum {
			best = append(best, objective.State)
		}
		r.improve(best...)
		return nil
	}
	r.improve(p.BestIn(report))
	return r.recheckStop(ctx, p.StatesIn(report))
}

// improve takes a proof's best states, and lets sampling start again if they open a level.
func (r *Run) improve(states ...model.State) {
	if states[0] == nil {
		return
	}
	e := r.enumeration
	if opened := e.TakeProved(states...); opened {
		e.Refuted = e.RuleVerdict != ""
		r.final, r.proof.LeftOff = nil, false
	}
}

// recheckStop holds the states of an unfinished proof against a rule that has stopped, and judges the stop again if it lacks any.
func (r *Run) recheckStop(ctx context.Context, found iter.Seq[model.State]) (err error) {
	e := r.enumeration
	if r.final == nil || e.Rule.Status != enum.Stopped {
		return nil
	}
	before, visits := e.Level.ByProof, e.Rule.Known()+mostLateStates
	for s := range found {
		if r.improve(s); r.final == nil {
			return nil
		}
		f := e.Evaluate(s, engine.ByProof)
		if rank := e.Observe(f.Energy); rank == ledger.Within && e.Goal.Wants(s, e.Level.ByProof) && e.Rule.Known()+1 < e.Settings.Limit() {
			e.AdmitProved(f)
		}
		if visits--; visits == 0 {
			break
		}
	}
	if e.Level.ByProof > before {
		r.final, err = e.Judge(ctx)
	}
	return err
}

// concludeProof returns the outcome of a run whose proof is complete.
func (r *Run) concludeProof(ctx context.Context) (*engine.Outcome, error) {
	e, answer := r.enumeration, r.proof.Answer()
	if err := proved.Check(e.Ledger, answer); err != nil {
		return nil, err
	}
	if answer.Best != nil {
		return e.Goal.Prove(ctx, answer)
	}
	outcome := verdict.New(e.Ledger, engine.Truncated, nil)
	outcome.Doubts, outcome.TotalExact = []engine.Note{engine.Notef("target", "By %s, no state reaches the target %s.", answer.Method, e.Settings.Target)}, true
	return outcome, nil
}

// addNotes says in an outcome how far the proof has got.
func (p *runProof) addNotes(outcome *engine.Outcome) {
	if outcome.Infeasible && (p.Complete || p.Infeasible()) {
		outcome.Unsatisfiable = true
		outcome.Evidence = append(outcome.Evidence, engine.Notef("unsatisfiable", "An exact method proved that no state keeps every clause and constraint that must hold."))
	}
	switch {
	case p.Running():
		outcome.ProofSecondsLeft = max(p.WorkLeft()/effort.Second, 1)
		left := fmt.Sprintf("about %.0f s", outcome.ProofSecondsLeft)
		if outcome.ProofSecondsLeft > 24*60*60 {
			left = "over a day"
		}
		outcome.Evidence = append(outcome.Evidence, engine.Notef("proof-unfinished", "A proof by %s is %.0f%% done, and needs %s more on one core.",
			p.MethodName(), math.Floor(100*p.Share()), left))
	case !p.Complete:
		outcome.Evidence = append(outcome.Evidence, engine.Notef("no-proof", "No exact method can solve the model: %s.", strings.Join(p.Obstacles(), "; ")))
	case !outcome.TotalExact:
		outcome.Evidence = append(outcome.Evidence, engine.Notef("proof-unfinished", "A proof by %s is complete, but the time ran out before the run took it in. "+
			"A slightly larger budget is enough.", p.MethodName()))
	}
}
