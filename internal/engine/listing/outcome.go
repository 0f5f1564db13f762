package listing

import (
	"context"
	"fmt"
	"math"

	"github.com/dustin/go-humanize"

	"fairenum/internal/closure"
	"fairenum/internal/engine"
	"fairenum/internal/engine/proved"
	"fairenum/internal/engine/verdict"
	"fairenum/internal/enum"
	"fairenum/internal/exact"
)

// Judge also closes the set of recorded reads that were too few for a guarded rule.
func (g *Goal) Judge(ctx context.Context) (*engine.Outcome, error) {
	switch {
	case g.Rule.Status == enum.Stopped:
		return g.judgeStop(ctx)
	case g.Rule.Status == enum.Truncated:
		return g.tooMany(), nil
	case g.Settings.Kind() == engine.Recorded && g.Rule.Level > 0 && g.guarded():
		if err := g.Close(ctx); err != nil {
			return nil, err
		}
		if g.Rule.Abundant() {
			return g.tooMany(), nil
		}
	}
	return g.CutShort(verdict.WhyOver(g.Ledger)), nil
}

// CutShort also says what speaks against the sampler.
func (g *Goal) CutShort(cause engine.Note) *engine.Outcome {
	outcome := verdict.CutShort(g.Ledger, g.outcome(engine.Truncated, nil), cause)
	if g.Rule.Samples > 0 {
		outcome.Doubts = append(outcome.Doubts, g.samplerDoubts(outcome.Fairness)...)
	}
	return outcome
}

// Prove lists the whole answer, or ends truncated if that is too large.
func (g *Goal) Prove(ctx context.Context, answer *exact.Answer) (*engine.Outcome, error) {
	if !g.Listable(answer.Total) {
		g.EndByProof(enum.Truncate)
		proved.ListExamples(g.Ledger, answer)
		outcome := g.outcome(engine.Truncated, nil)
		outcome.Log2CountAtLeast = engine.Log2(answer.Total)
		outcome.Doubts = []engine.Note{engine.Notef("too-many", "%s That is too many to list, as the last checkpoint is %s. Only some are listed.",
			proved.Complete(g.Ledger, outcome, *answer), humanize.Comma(g.Settings.Limit()))}
		return outcome, nil
	}
	g.EndByProof(enum.Stop)
	if err := proved.ListAll(ctx, g.Ledger, answer); err != nil {
		return nil, err
	}
	outcome := g.outcome(engine.Proved, nil)
	proved.Complete(g.Ledger, outcome, *answer)
	return outcome, nil
}

// judgeStop asks whether anything speaks against the rule's stop. Under the guarded rule the set is
// closed already; under the others, closure only looks, so that the answer stays the rule's own.
func (g *Goal) judgeStop(ctx context.Context) (*engine.Outcome, error) {
	g.AdmitWitnesses()
	closed, err := g.Explore(ctx, g.Set.Len())
	if err != nil {
		return nil, err
	}
	outcome := g.outcome(engine.Likely, g.Clusters())
	doubts := append(g.closureDoubts(closed), g.samplerDoubts(outcome.Fairness)...)
	if short := g.Rule.Shortage(g.Structure(nil)); short.Objectives > 0 {
		doubts = append(doubts, engine.Notef("objective-undersampled", "Objectives with fewer samples than the rule wants for their states: %d. "+
			"A higher effort samples for longer.", short.Objectives))
	}
	verdict.Doubt(g.Ledger, outcome, doubts)
	if closed.Lower == nil && !closed.Full {
		outcome.Evidence = append(outcome.Evidence, engine.Notef("closure",
			"No zero-cost move leads out of the set. Clusters under such moves: %s.", humanize.Comma(outcome.Fairness.Clusters)))
	}
	return outcome, nil
}

func (g *Goal) closureDoubts(closed closure.Result) []engine.Note {
	m := g.Model
	switch {
	case closed.Lower != nil:
		return []engine.Note{engine.Notef("not-optimal", "One move from a listed state reaches the better objective %s.", m.Objective(m.Energy(closed.Lower)))}
	case closed.Full:
		return []engine.Note{engine.Notef("not-closed", "A zero-cost move from a listed state reaches one that is not listed, so the set is incomplete.")}
	}
	return nil
}

func (g *Goal) samplerDoubts(f enum.Fairness) (doubts []engine.Note) {
	if g.HasEveryProjection() {
		return nil
	}
	if f.Unsampled > 0 {
		doubts = append(doubts, engine.Notef("unsampled", "The sampler never drew %s of the %s known states in %s samples, so it may have missed others.",
			humanize.Comma(f.Unsampled), humanize.Comma(f.States), humanize.Comma(f.Samples)))
	}
	if f.Undersampled() && f.Needed > 0 {
		doubts = append(doubts, engine.Notef("biased", "The sampler is biased: some states may get only %.2g of their fair share. "+
			"At that share the bound needs %s samples, and the run has %s.", f.Rho, humanize.Comma(f.Needed), humanize.Comma(f.Samples)))
	}
	return doubts
}

func (g *Goal) tooMany() *engine.Outcome {
	outcome := g.outcome(engine.Truncated, nil)
	outcome.Log2CountAtLeast = max(g.Rule.Log2AtLeast, math.Log2(float64(g.Rule.Known())))
	size := fmt.Sprintf("At least %s states share", humanize.Comma(g.Rule.Known()))
	if birthday := g.Rule.BirthdayBound(); g.Rule.Log2AtLeast > math.Log2(max(birthday, float64(g.Rule.Known()))) {
		size = fmt.Sprintf("At least 2^%.0f states share", math.Floor(g.Rule.Log2AtLeast))
	} else if birthday > float64(g.Rule.Known()) {
		size = fmt.Sprintf("Samples repeat so seldom that more than %.2g states must share", birthday)
	}
	outcome.Doubts = []engine.Note{engine.Notef("too-many", "%s this objective, and the last checkpoint is %s. Only some are listed.", size, humanize.Comma(g.Settings.Limit()))}
	return outcome
}

func (g *Goal) outcome(v engine.Verdict, clusters []int32) *engine.Outcome {
	outcome := verdict.New(g.Ledger, v, clusters)
	if f := outcome.Fairness; f.Samples > 0 {
		outcome.Evidence = append(fairnessEvidence(f), outcome.Evidence...)
	}
	return outcome
}

func fairnessEvidence(f enum.Fairness) (notes []engine.Note) {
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
	return append(notes,
		engine.Notef("uniformity", "Hits per state run from %s to %s, which is %s. %s", humanize.Comma(f.FewestHits), humanize.Comma(f.MostHits), reading, share),
		engine.Notef("unseen", "States with a single hit: %s. That puts the chance of a new state at %.2g a sample (Good-Turing), "+
			"and the unseen states at %.3g (Chao).", humanize.Comma(f.Singletons), f.UnseenMass, f.Unseen))
}
