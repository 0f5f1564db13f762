// Package proved takes the answer of a complete proof into a ledger, and checks each against the other.
package proved

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"fairenum/internal/engine"
	"fairenum/internal/engine/ledger"
	"fairenum/internal/engine/verdict"
	"fairenum/internal/exact"
)

// Check returns an error if the run knows a state that speaks against the answer.
func Check(l *ledger.Ledger, answer *exact.Answer) error {
	switch {
	case answer.Best == nil && l.Rule.Level > 0:
		return contradiction(answer, "the run has a state that it lacks")
	case answer.Best == nil:
	case answer.Energy.Sub(l.Level.Energy).Cmp(l.Asked.Ties) > 0 || answer.Total.Cmp(big.NewInt(l.Rule.Known())) < 0 || answer.Total.Cmp(l.Total()) < 0:
		return contradiction(answer, "the run has better states, or more")
	case l.Asked.ByRank() && l.Level.Excited.Top.Cmp(answer.Ceiling) > 0:
		return contradiction(answer, "the run lacks one of its objectives")
	}
	return nil
}

func contradiction(answer *exact.Answer, how string) error {
	return fmt.Errorf("the proof by %s cannot be right, since %s; this is a fault in fairenum, and --prove off avoids it", answer.Method, how)
}

// ListAll adds the states that the run lacks. Every state is checked, and so is that the run has no other.
func ListAll(ctx context.Context, l *ledger.Ledger, answer *exact.Answer) error {
	known := l.Set.Len()
	seen := make([]bool, answer.Total.Int64())
	l.Changes.States = slices.Grow(l.Changes.States, len(seen)-known)
	for s := range answer.States.States() {
		if err := ctx.Err(); err != nil {
			return err
		}
		place, found := l.Set.Find(s)
		if !found {
			f := l.Evaluate(s, engine.ByProof)
			if place = l.Set.Len(); l.Observe(f.Energy) != ledger.Within {
				return contradiction(answer, "one of its states has another objective")
			}
			l.AdmitProved(f)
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

// ListExamples adds the first states of an answer that is not to be listed, if the run has fewer than that.
func ListExamples(l *ledger.Ledger, answer *exact.Answer) {
	visits := ledger.ExampleStates
	for s := range answer.States.States() {
		if visits--; visits < 0 || l.Rule.Known() >= min(ledger.ExampleStates, l.Settings.Limit()) {
			return
		}
		if f := l.Evaluate(s, engine.ByProof); l.Observe(f.Energy) == ledger.Within { // rounding may put some a little below
			l.AdmitProved(f)
		}
	}
}

// Complete puts the answer into an outcome, and returns a sentence that says what was proved.
func Complete(l *ledger.Ledger, outcome *engine.Outcome, answer exact.Answer) string {
	if outcome.TotalExact = true; answer.Total.Cmp(big.NewInt(l.Rule.Known())) > 0 || outcome.Verdict == engine.Truncated {
		outcome.Total, l.Changes.Set = answer.Total.String(), &answer.States
	}
	if l.Settings.HasSpectrum() && !verdict.TooLong(l, len(answer.Spectrum)) {
		for _, line := range answer.Spectrum {
			energy := l.Wanted.ObjectiveOf(line.Energy) // the run may know a better state that ties with the proof's
			outcome.Spectrum = append(outcome.Spectrum, engine.Objective{Objective: l.Model.Objective(energy), Count: line.Count.String()})
		}
	}
	answer.Energy = l.Level.Energy // which may be the better of two that tie
	claim := answer.Claim(l.Model, engine.BigCount(answer.Total)) + "."
	if outcome.Verdict == engine.Proved {
		outcome.Proof = &engine.Note{Code: "exact", Text: claim}
	}
	return claim
}
