package engine

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/dustin/go-humanize"

	"fairenum/internal/closure"
	"fairenum/internal/enum"
	"fairenum/internal/model"
)

func note(code, format string, values ...any) Note { return Note{code, fmt.Sprintf(format, values...)} }

// judge is conclude, again and again while the levels that it opens are over at once, as when no recorded reads are left.
func (e *enumeration) judge(ctx context.Context) (outcome *Outcome, err error) {
	for outcome == nil && err == nil && e.over() {
		outcome, err = e.conclude(ctx)
	}
	return outcome, err
}

// conclude returns the outcome of a run that is over, or nil if a last look at its states opens another level.
func (e *enumeration) conclude(ctx context.Context) (*Outcome, error) {
	switch {
	case e.rule.Ended() && e.setup.settings.Counting():
		return e.judgeCount(ctx)
	case e.rule.Status == enum.Stopped:
		return e.judgeStop(ctx)
	case e.rule.Status == enum.Truncated:
		return e.tooMany(), nil
	case e.setup.settings.Kind() == Recorded:
		return e.judgeRecording(ctx)
	case e.rule.Level == 0:
		return e.cutShort(note("unreached", "The sampler gave up after %s reads. A higher effort lets it go on longer.", humanize.Comma(e.Reads))), nil
	}
	return e.cutShort(note("unreached", "The sampler did not reach the best objective again in %s reads. "+
		"Try more sweeps, the default sampler settings or a higher effort.", humanize.Comma(e.Reads-e.Level.FirstRead))), nil
}

// judgeRecording returns the outcome of recorded reads that were too few for the rule.
func (e *enumeration) judgeRecording(ctx context.Context) (*Outcome, error) {
	if e.rule.Level > 0 && e.setup.settings.Rule == enum.Guarded && !e.setup.settings.Counting() {
		if err := e.close(ctx); err != nil {
			return nil, err
		}
		if e.rule.Abundant() {
			return e.tooMany(), nil
		}
	}
	return e.cutShort(note("reads-used-up", "The recorded reads ran out before the rule could stop.")), nil
}

// judgeStop asks whether anything speaks against the rule's stop. Under the guarded rule the set is
// closed already; under the others, closure only looks, so that the answer stays the rule's own.
func (e *enumeration) judgeStop(ctx context.Context) (*Outcome, error) {
	e.admitWitness()
	closed, err := e.explore(ctx, e.set.Len())
	if err != nil {
		return nil, err
	}
	outcome := e.outcome(Likely, e.closure.Clusters())
	outcome.Doubts = slices.Concat(e.closureDoubts(closed), e.samplerDoubts(outcome.Fairness), e.questionDoubts())
	if len(outcome.Doubts) > 0 {
		outcome.Verdict = Suspect
	}
	if closed.Lower == nil && !closed.Full {
		outcome.Evidence = append(outcome.Evidence, note("closure",
			"No zero-cost move leads out of the set. Clusters under such moves: %s.", humanize.Comma(outcome.Fairness.Clusters)))
	}
	return outcome, nil
}

func (e *enumeration) closureDoubts(closed closure.Result) []Note {
	m := e.setup.model
	switch {
	case closed.Lower != nil:
		return []Note{note("not-optimal", "One move from a listed state reaches the better objective %s.", m.Objective(m.Energy(closed.Lower)))}
	case closed.Full:
		return []Note{note("not-closed", "A zero-cost move from a listed state reaches one that is not listed, so the set is incomplete.")}
	}
	return nil
}

func (e *enumeration) samplerDoubts(f enum.Fairness) (doubts []Note) {
	if e.hasEveryProjection() {
		return nil
	}
	if f.Unsampled > 0 {
		doubts = append(doubts, note("unsampled", "The sampler never drew %s of the %s known states in %s samples, so it may have missed others.",
			humanize.Comma(f.Unsampled), humanize.Comma(f.States), humanize.Comma(f.Samples)))
	}
	if f.Undersampled() && f.Needed > 0 {
		doubts = append(doubts, note("biased", "The sampler is biased: some states may get only %.2g of their fair share. "+
			"At that share the bound needs %s samples, and the run has %s.", f.Rho, humanize.Comma(f.Needed), humanize.Comma(f.Samples)))
	}
	return doubts
}

// questionDoubts returns where a rule's stop says less than the question asks.
func (e *enumeration) questionDoubts() []Note {
	doubts := slices.Concat(e.excitedDoubts(), e.projectionDoubts())
	if m := e.setup.model; m.Infeasible(e.Level.Energy) && m.Terms()&model.ConstraintTerms != 0 {
		doubts = append(doubts, note("infeasible", "No read kept all constraints. Sampling can show neither that no state does, nor that these states are the closest."))
	}
	return doubts
}

func (e *enumeration) tooMany() *Outcome {
	outcome := e.outcome(Truncated, nil)
	outcome.Log2CountAtLeast = max(e.rule.Log2AtLeast, math.Log2(float64(e.rule.Known())))
	size := fmt.Sprintf("At least %s states share", humanize.Comma(e.rule.Known()))
	if birthday := e.rule.BirthdayBound(); e.rule.Log2AtLeast > math.Log2(max(birthday, float64(e.rule.Known()))) {
		size = fmt.Sprintf("At least 2^%.0f states share", math.Floor(e.rule.Log2AtLeast))
	} else if birthday > float64(e.rule.Known()) {
		size = fmt.Sprintf("Samples repeat so seldom that more than %.2g states must share", birthday)
	}
	outcome.Doubts = []Note{note("too-many", "%s this objective, and the last checkpoint is %s. Only some are listed.", size, humanize.Comma(e.setup.settings.Limit()))}
	return outcome
}

// cutShort returns the outcome of a run that ends before its rule does.
func (e *enumeration) cutShort(cause Note) *Outcome {
	outcome := e.outcome(Truncated, nil)
	outcome.Doubts = []Note{cause}
	switch {
	case e.rule.Level == 0 && e.setup.settings.Target != nil:
		outcome.Doubts = append(outcome.Doubts, note("target", "No read reached the target %s.", e.setup.settings.Target))
	case e.rule.Samples > 0:
		outcome.MoreReads = int64(math.Ceil(float64(e.samplesLeft()) * float64(e.Level.Reads) / float64(e.rule.Samples)))
		if !e.setup.settings.Counting() {
			outcome.Doubts = append(outcome.Doubts, e.samplerDoubts(outcome.Fairness)...)
		}
	case e.rule.Level > 0 && e.Level.Origin != ByPilot && e.Level.Origin != BySampling:
		outcome.Doubts = append(outcome.Doubts, note("not-optimal", "This objective was found by the %s, and no sample has reached it.", e.Level.Origin))
	}
	return outcome
}

func (e *enumeration) outcome(verdict Verdict, clusters []int32) *Outcome {
	outcome := &Outcome{Verdict: verdict, Fairness: enum.Assess(e.rule.Hits(), e.structure(clusters), e.setup.settings.Epsilon)}
	if e.rule.Level > 0 {
		outcome.Infeasible = e.setup.model.Infeasible(e.Level.Energy)
		outcome.Evidence, outcome.Warnings = e.evidence(outcome.Fairness), e.nearTie()
		if text, found := e.setup.tuner.WeakPenalty(e.set); found {
			outcome.Warnings = append(outcome.Warnings, Note{"weak-penalty", text})
		}
	}
	return outcome
}

func (e *enumeration) evidence(f enum.Fairness) (notes []Note) {
	if e.setup.settings.Counting() {
		notes = e.countEvidence()
	} else if f.Samples > 0 {
		reading := fmt.Sprintf("as even as a fair sampler's (p = %.2g)", f.PValue)
		if f.Biased() {
			reading = "less even than a fair sampler's (p < 0.001)"
		}
		if f.Objectives > 1 {
			reading += fmt.Sprintf(" within each of the %s objectives", humanize.Comma(f.Objectives))
		}
		share := fmt.Sprintf("A cautious lowest share is %.2g of a fair one.", f.Rho)
		if f.Biased() && !f.Undersampled() {
			share += fmt.Sprintf(" That calls for %s samples, and the run has %s.", humanize.Comma(f.Needed), humanize.Comma(f.Samples))
		}
		notes = append(notes,
			note("uniformity", "Hits per state run from %s to %s, which is %s. %s", humanize.Comma(f.FewestHits), humanize.Comma(f.MostHits), reading, share),
			note("unseen", "States with a single hit: %s. That puts the chance of a new state at %.2g a sample (Good-Turing), "+
				"and the unseen states at %.3g (Chao).", humanize.Comma(f.Singletons), f.UnseenMass, f.Unseen))
	}
	if e.Level.ByClosure > 0 {
		notes = append(notes, note("closure-added", "States first found by a zero-cost move: %s.", humanize.Comma(e.Level.ByClosure)))
	}
	if added := e.Level.Span.Added; added > 0 {
		notes = append(notes, note("span-added", "States first found by combining the choices of others: %s.", humanize.Comma(added)))
	}
	if e.Level.ByProof > 0 {
		notes = append(notes, note("proof-added", "States that an exact method had to add, since sampling lacked them: %s.", humanize.Comma(e.Level.ByProof)))
	}
	if e.Level.CheckReads > 0 {
		notes = append(notes, note("cross-check", "Other samplers made %s reads and found nothing better. New states among them: %s.",
			humanize.Comma(e.Level.CheckReads), humanize.Comma(e.Level.ByCrossCheck)))
	}
	return notes
}
