package engine

import (
	"context"
	"fmt"
	"iter"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"fairenum/internal/enum"
	"fairenum/internal/exact"
	"fairenum/internal/model"
)

// This file takes what a proof finds into the run.

const (
	// listedBytes bounds the states that a proof lists.
	listedBytes = 1 << 30

	// exampleStates are listed at least, of an answer that is too large to list.
	exampleStates = 16

	// mostObjections bounds the states that an unfinished proof adds at once. One is enough for a doubt.
	mostObjections = 1000
)

func (r *Run) foldProof(ctx context.Context, report *exact.Report) error {
	e, p := r.enumeration, r.proof
	e.noteStop(r.final)
	if p.Fold(*report, e.bound()); p.Complete {
		p.samplingWork = r.planner.Work
		best := []model.State{p.result().Best}
		for _, objective := range p.result().Spectrum {
			best = append(best, objective.State)
		}
		r.improve(best...)
		return nil
	}
	r.improve(report.Best())
	return r.object(ctx, report.States())
}

// improve opens a level if a proof's first state is better than any known or, with Lowest, if any has a new objective. Sampling then starts again.
func (r *Run) improve(states ...model.State) {
	e := r.enumeration
	switch {
	case states[0] == nil:
		return
	case e.setup.settings.Lowest > 1:
		if !e.takeProvedObjectives(states) {
			return
		}
	default:
		energy := e.setup.model.Energy(states[0])
		if e.rank(energy) != below {
			return
		}
		e.openLevel(energy, ByProof, states[0])
	}
	e.Refuted = e.RuleVerdict != ""
	r.final, r.proof.leftOff = nil, false
}

// object holds the states of an unfinished proof against a rule that has stopped, and judges the stop again if it lacks any.
func (r *Run) object(ctx context.Context, found iter.Seq[model.State]) (err error) {
	e := r.enumeration
	if r.final == nil || e.rule.Status != enum.Stopped {
		return nil
	}
	before, visits := e.Level.ByProof, e.rule.Known()+mostObjections
	for s := range found {
		if r.improve(s); r.final == nil {
			return nil
		}
		if energy := e.setup.model.Energy(s); e.rank(energy) == within && e.wants(s, e.Level.ByProof) && e.rule.Known()+1 < e.setup.settings.Limit() {
			e.admitProved(s, energy)
		}
		if visits--; visits == 0 {
			break
		}
	}
	if e.Level.ByProof > before {
		r.final, err = e.judge(ctx)
	}
	return err
}

// noteStop remembers the verdict of a rule that stopped by itself, before a proof can change it.
func (e *enumeration) noteStop(outcome *Outcome) {
	if outcome != nil && e.RuleVerdict == "" && (outcome.Verdict == Likely || outcome.Verdict == Suspect) {
		e.RuleVerdict = outcome.Verdict
	}
}

// admitProved adds a proof's state unless it is known.
func (e *enumeration) admitProved(s model.State, energy model.Int) {
	if _, added := e.set.Add(s); added {
		e.recordState(energy, ByProof, e.Reads)
		e.Level.ByProof++
		e.Refuted = e.Refuted || e.RuleVerdict != "" && !e.setup.settings.Counting()
	}
}

// listable reports whether so many states can be the run's list.
func (e *enumeration) listable(total *big.Int) bool {
	limit := min(e.setup.settings.Limit(), int64(listedBytes/max(model.StateSize(e.setup.model.Variables()), 1)))
	return total.Cmp(big.NewInt(limit)) < 0
}

// endByProof ends the rule, unless it has ended by itself.
func (e *enumeration) endByProof(action enum.Action) {
	if !e.rule.Ended() {
		e.rule.EndByProof(action)
		e.recordDecisions()
	}
	e.admitWitness()
}

// concludeProof returns the outcome of a run whose proof is complete.
func (e *enumeration) concludeProof(ctx context.Context, answer *exact.Answer) (*Outcome, error) {
	if answer.Best == nil {
		if e.rule.Level > 0 {
			return nil, contradiction(answer, "the run has a state that it lacks")
		}
		outcome := e.outcome(Truncated, nil)
		outcome.Doubts = []Note{note("target", "By %s, no state reaches the target %s.", answer.Method, e.setup.settings.Target)}
		outcome.TotalExact = true
		return outcome, nil
	}
	if answer.Energy.Sub(e.Level.Energy).Cmp(e.setup.model.Units(e.setup.settings.Ties())) > 0 || answer.Total.Cmp(big.NewInt(e.rule.Known())) < 0 || answer.Total.Cmp(e.total()) < 0 {
		return nil, contradiction(answer, "the run has better states, or more")
	}
	if e.setup.settings.Lowest > 1 && e.Level.Excited.Top.Cmp(answer.Ceiling) > 0 {
		return nil, contradiction(answer, "the run lacks one of its objectives")
	}
	claimed := *answer
	claimed.Energy = e.Level.Energy // which may be the better of two that tie
	text := claimed.Claim(e.setup.model, BigCount(answer.Total))
	counting := e.setup.settings.Counting()
	if !counting && !e.listable(answer.Total) {
		e.endByProof(enum.Truncate)
		e.listExamples(answer)
		return e.provedTooMany(answer, text), nil
	}
	e.endByProof(enum.Stop)
	var unlisted string
	listsSpectrum := e.spectrumIsLong(answer) && e.listable(answer.Total)
	if counting && !listsSpectrum && answer.Total.Cmp(big.NewInt(max(smallTotal, e.rule.Known()))) > 0 {
		unlisted, e.changes.Set = answer.Total.String(), &answer.States
		e.listExamples(answer)
	} else if err := e.listProved(ctx, answer); err != nil {
		return nil, err
	}
	e.Refuted = e.Refuted || counting && e.RuleVerdict != "" && e.fallsShort(e.total(), answer.Total)
	outcome := e.outcome(Proved, nil)
	outcome.Proof, outcome.Total, outcome.TotalExact = &Note{"exact", text + "."}, unlisted, true
	outcome.Spectrum = e.provedSpectrum(answer)
	return outcome, nil
}

// listProved adds the states that the run lacks. Every state is checked, and so is that the run has no other.
func (e *enumeration) listProved(ctx context.Context, answer *exact.Answer) error {
	known := e.set.Len()
	seen := make([]bool, answer.Total.Int64())
	e.changes.States = slices.Grow(e.changes.States, len(seen)-known)
	for s := range answer.States.States() {
		if err := ctx.Err(); err != nil {
			return err
		}
		place, found := e.set.Find(s)
		if !found {
			energy := e.setup.model.Energy(s)
			if place = e.set.Len(); e.rank(energy) != within {
				return contradiction(answer, "one of its states has another objective")
			}
			e.admitProved(s, energy)
		}
		if place >= len(seen) || seen[place] {
			return contradiction(answer, "it has a state twice, or the run has one that it lacks")
		}
		seen[place] = true
	}
	if slices.Contains(seen[:known], false) {
		return contradiction(answer, "the run has a state that it lacks")
	}
	return nil
}

// listExamples adds the first states of an answer that is too large to list, if the run has fewer than that.
func (e *enumeration) listExamples(answer *exact.Answer) {
	visits := exampleStates
	for s := range answer.States.States() {
		if visits--; visits < 0 || e.rule.Known() >= min(exampleStates, e.setup.settings.Limit()) {
			return
		}
		if energy := e.setup.model.Energy(s); e.rank(energy) == within { // rounding may put some a little below
			e.admitProved(s, energy)
		}
	}
}

func contradiction(answer *exact.Answer, how string) error {
	return fmt.Errorf("the proof by %s cannot be right, since %s; this is a fault in fairenum, and --prove off avoids it", answer.Method, how)
}

func (e *enumeration) provedTooMany(answer *exact.Answer, text string) *Outcome {
	outcome := e.outcome(Truncated, nil)
	outcome.Total, outcome.TotalExact, outcome.Log2CountAtLeast = answer.Total.String(), true, log2(answer.Total)
	outcome.Doubts = []Note{note("too-many", "%s. That is too many to list, as the last checkpoint is %s. Only some are listed.",
		text, humanize.Comma(e.setup.settings.Limit()))}
	outcome.Spectrum, e.changes.Set = e.provedSpectrum(answer), &answer.States
	return outcome
}

// withProofNotes adds what an unfinished proof has to say to an outcome.
func (r *Run) withProofNotes(outcome Outcome) *Outcome {
	e, p := r.enumeration, r.proof
	outcome.RuleVerdict, outcome.Refuted = e.RuleVerdict, e.Refuted
	outcome.Evidence = slices.Concat(outcome.Evidence, e.engineNotes())
	if p == nil {
		return &outcome
	}
	if outcome.Infeasible && (p.Complete || p.Infeasible()) {
		outcome.Unsatisfiable = true
		outcome.Evidence = append(outcome.Evidence, note("unsatisfiable", "An exact method proved that no state keeps every clause and constraint that must hold."))
	}
	switch {
	case p.Running():
		outcome.ProofSecondsLeft = max(p.WorkLeft()/workSecond, 1)
		outcome.Evidence = append(outcome.Evidence, note("proof-unfinished", "A proof by %s is %.0f%% done, and needs about %.2g s more on one core.",
			p.MethodName(), math.Floor(100*p.Share()), outcome.ProofSecondsLeft))
	case !p.Complete:
		outcome.Evidence = append(outcome.Evidence, note("no-proof", "No exact method can solve the model: %s.", strings.Join(p.Obstacles(), "; ")))
	}
	return &outcome
}
