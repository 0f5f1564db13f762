package engine

import (
	"context"
	"fmt"
	"math"

	"github.com/dustin/go-humanize"

	"fairenum/internal/closure"
	"fairenum/internal/enum"
)

func note(code, format string, values ...any) Note { return Note{code, fmt.Sprintf(format, values...)} }

// conclude returns the outcome of a run that is over.
func (l *ledger) conclude(ctx context.Context) (*Outcome, error) {
	switch {
	case l.rule.Status == enum.Stopped:
		return l.judgeStop(ctx)
	case l.rule.Status == enum.Truncated:
		return l.tooMany(), nil
	case l.source.settings.Sampler == SamplerRecorded:
		return l.judgeRecording(ctx)
	case l.rule.Level == 0:
		return l.cutShort(note("unreached", "The sampler gave up after %s reads. A higher effort lets it go on longer.", humanize.Comma(l.Reads))), nil
	}
	return l.cutShort(note("unreached", "The sampler did not reach the best objective again in %s reads. "+
		"Try more sweeps, the default sampler settings or a higher effort.", humanize.Comma(l.Reads-l.Level.FirstRead))), nil
}

// judgeRecording returns the outcome of recorded reads that were too few for the rule.
func (l *ledger) judgeRecording(ctx context.Context) (*Outcome, error) {
	if l.rule.Level > 0 && l.source.settings.Rule == enum.Guarded {
		if err := l.close(ctx); err != nil {
			return nil, err
		}
		if l.rule.Abundant() {
			return l.tooMany(), nil
		}
	}
	return l.cutShort(note("reads-used-up", "The recorded reads ran out before the rule could stop.")), nil
}

// judgeStop asks whether anything speaks against the rule's stop. Under the guarded rule the set is
// closed already; under the others, closure only looks, so that the answer stays the rule's own.
func (l *ledger) judgeStop(ctx context.Context) (*Outcome, error) {
	l.admitWitness()
	closed, err := l.explore(ctx, l.set.Len())
	if err != nil {
		return nil, err
	}
	outcome := l.outcome(Likely, l.closure.Clusters())
	outcome.Doubts = append(l.closureDoubts(closed), l.samplerDoubts(outcome.Fairness)...)
	if len(outcome.Doubts) > 0 {
		outcome.Verdict = Suspect
	}
	if closed.Lower == nil && !closed.Full {
		outcome.Evidence = append(outcome.Evidence, note("closure",
			"No zero-cost move leads out of the set. Clusters under such moves: %s.", humanize.Comma(outcome.Fairness.Clusters)))
	}
	return outcome, nil
}

func (l *ledger) closureDoubts(closed closure.Result) []Note {
	m := l.source.model
	switch {
	case closed.Lower != nil:
		return []Note{note("not-optimal", "One move from a listed state reaches the better objective %s.", m.Objective(m.Energy(closed.Lower)))}
	case closed.Full:
		return []Note{note("not-closed", "A zero-cost move from a listed state reaches one that is not listed, so the set is incomplete.")}
	}
	return nil
}

func (l *ledger) samplerDoubts(f enum.Fairness) (doubts []Note) {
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

func (l *ledger) tooMany() *Outcome {
	outcome := l.outcome(Truncated, nil)
	outcome.Log2CountAtLeast = max(l.rule.Log2AtLeast, math.Log2(float64(l.rule.Known())))
	size := fmt.Sprintf("At least %s states share", humanize.Comma(l.rule.Known()))
	if birthday := l.rule.BirthdayBound(); l.rule.Log2AtLeast > math.Log2(max(birthday, float64(l.rule.Known()))) {
		size = fmt.Sprintf("At least 2^%.0f states share", l.rule.Log2AtLeast)
	} else if birthday > float64(l.rule.Known()) {
		size = fmt.Sprintf("Samples repeat so seldom that more than %.2g states must share", birthday)
	}
	outcome.Doubts = []Note{note("too-many", "%s this objective, and the last checkpoint is %s. Only some are listed.", size, humanize.Comma(l.source.settings.Limit()))}
	return outcome
}

// cutShort returns the outcome of a run that ends before its rule does.
func (l *ledger) cutShort(cause Note) *Outcome {
	if l.rule.Known() == 0 {
		l.admitWitness()
	}
	outcome := l.outcome(Truncated, nil)
	outcome.Doubts = []Note{cause}
	switch {
	case l.rule.Level == 0 && l.source.settings.Target != nil:
		outcome.Doubts = append(outcome.Doubts, note("target", "No read reached the target %s.", l.source.settings.Target))
	case l.rule.Samples > 0:
		outcome.MoreReads = int64(math.Ceil(float64(l.samplesLeft()) * float64(l.Level.Reads) / float64(l.rule.Samples)))
		outcome.Doubts = append(outcome.Doubts, l.samplerDoubts(outcome.Fairness)...)
	case l.Level.Origin == ByClosure || l.Level.Origin == ByCrossCheck:
		outcome.Doubts = append(outcome.Doubts, note("not-optimal", "This objective was found by the %s, and no sample has reached it.", l.Level.Origin))
	}
	return outcome
}

func (l *ledger) outcome(verdict Verdict, clusters []int32) *Outcome {
	structure := enum.Structure{Clusters: clusters}
	if l.source.settings.Rule == enum.Guarded || l.rule.Status == enum.Stopped {
		structure.Symmetry = l.source.moves.Symmetry()
	}
	outcome := &Outcome{Verdict: verdict, Fairness: enum.Assess(l.rule.Hits(), structure, l.source.settings.Epsilon)}
	if l.rule.Level > 0 {
		outcome.Infeasible = l.source.model.Infeasible(l.Level.Energy)
		outcome.Evidence, outcome.Warnings = l.evidence(outcome.Fairness), l.nearTie()
	}
	return outcome
}

func (l *ledger) evidence(f enum.Fairness) (notes []Note) {
	if f.Samples > 0 {
		reading := fmt.Sprintf("as even as a fair sampler's (p = %.2g)", f.PValue)
		if f.Biased() {
			reading = "less even than a fair sampler's (p < 0.001)"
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
	if l.Level.ByClosure > 0 {
		notes = append(notes, note("closure-added", "States first found by a zero-cost move: %s.", humanize.Comma(l.Level.ByClosure)))
	}
	if l.Level.CheckReads > 0 {
		notes = append(notes, note("cross-check", "Other samplers made %s reads and found nothing better. New states among them: %s.",
			humanize.Comma(l.Level.CheckReads), humanize.Comma(l.Level.ByCrossCheck)))
	}
	return notes
}
