package counting

import (
	"context"
	"math/big"

	"github.com/dustin/go-humanize"

	"fairenum/internal/engine"
	"fairenum/internal/engine/proved"
	"fairenum/internal/engine/verdict"
	"fairenum/internal/enum"
	"fairenum/internal/exact"
)

// Judge lets the set take in the last states, and lists it if it is small.
func (g *Goal) Judge(ctx context.Context) (*engine.Outcome, error) {
	if !g.Rule.Ended() {
		return g.CutShort(verdict.WhyOver(g.Ledger)), nil
	}
	level, before := g.Rule.Level, g.Total()
	if small := before.Cmp(big.NewInt(g.Asked.Listed)) <= 0; g.Rule.Known() > g.Level.Span.Known || g.Level.SetReplaced || small && before.Int64() > g.Rule.Known() {
		found, err := g.grow(ctx)
		if found != nil && found.Size.Cmp(big.NewInt(g.Asked.Listed)) <= 0 {
			err = found.AdmitAll(ctx, g.Ledger)
		}
		if err != nil || g.Rule.Level != level {
			return nil, err
		}
		g.Level.Span.Known, g.Level.Span.ShortFall = g.Rule.Known(), g.Level.Span.ShortFall || g.fallsShort(before, g.Total())
	}
	outcome := g.outcome(engine.Likely)
	if outcome.Total = g.UnlistedTotal(); g.Rule.Status == enum.Truncated {
		outcome.Verdict, outcome.Doubts = engine.Truncated, []engine.Note{g.limitNote()}
	} else {
		verdict.Doubt(g.Ledger, outcome, g.doubts())
	}
	return outcome, nil
}

// CutShort returns a truncated outcome with that cause.
func (g *Goal) CutShort(cause engine.Note) *engine.Outcome {
	return verdict.CutShort(g.Ledger, g.outcome(engine.Truncated), cause)
}

// Prove lists the answer only if it is small, or if nothing else can hold its spectrum.
func (g *Goal) Prove(ctx context.Context, answer *exact.Answer) (*engine.Outcome, error) {
	g.EndByProof(enum.Stop)
	small := answer.Total.Cmp(big.NewInt(max(g.Asked.Listed, g.Rule.Known()))) <= 0
	if !small && (!verdict.TooLong(g.Ledger, len(answer.Spectrum)) || !g.Listable(answer.Total)) {
		proved.ListExamples(g.Ledger, answer)
	} else if err := proved.ListAll(ctx, g.Ledger, answer); err != nil {
		return nil, err
	}
	g.Refuted = g.Refuted || g.RuleVerdict != "" && g.fallsShort(g.Total(), answer.Total)
	outcome := g.outcome(engine.Proved)
	proved.Complete(g.Ledger, outcome, *answer)
	return outcome, nil
}

func (g *Goal) outcome(v engine.Verdict) *engine.Outcome {
	outcome := verdict.New(g.Ledger, v, nil)
	outcome.Evidence = append(g.evidence(), outcome.Evidence...)
	return outcome
}

func (g *Goal) limitNote() engine.Note {
	if g.Bonds() == nil {
		return engine.Notef("too-many", "Without a proof, the states of this model or question must be met one by one, and they are too many for that. The total is a lower bound.")
	} else if g.Level.Span.TooWide {
		return engine.Notef("too-wide", "The span of the samples grew too wide to count, and new samples keep falling outside the part that was counted. "+
			"The total is a lower bound. A higher effort allows a wider span.")
	}
	return engine.Notef("too-many", "Samples still fell outside the span at the last checkpoint, %s. The total is a lower bound.",
		humanize.Comma(g.Settings.Limit()))
}

func (g *Goal) doubts() (doubts []engine.Note) {
	if g.Level.Span.ShortFall {
		doubts = append(doubts, engine.Notef("outgrown", "After the rule had stopped, further states raised the total by more than it allows for."))
	}
	if rho := g.Level.Rho; rho > 0 && rho < min(1, g.Rule.Allowance()) {
		doubts = append(doubts, engine.Notef("biased", "The sampler is biased: it makes some local choice only %.2g times as often as a fair one would, "+
			"and the run's samples allow for %.2g.", rho, g.Rule.Allowance()))
	}
	if g.Asked.Excited {
		doubts = append(doubts, engine.Notef("excited", "Samples cannot vouch for a total over several objectives, since no sampler gives them equal shares. "+
			"The total is a lower bound. A proof can make it exact, and so can a list."))
	}
	return doubts
}

func (g *Goal) evidence() (notes []engine.Note) {
	if block := g.Rule.Block; g.Rule.Status == enum.Stopped && !g.Rule.ByProof {
		notes = append(notes, engine.Notef("span", "Of the last %s samples, %s fell outside the span of the states before them. "+
			"That allows for states that get as little as %.2g of their fair share.",
			humanize.Comma(g.Rule.Samples-block.Start), humanize.Comma(block.Misses), g.Rule.Allowance()))
		if g.Level.Rho > 0 && g.Level.Rho < 1 {
			notes = append(notes, engine.Notef("choices", "The rarest local choice gets %.2g of its fair share of the samples.", g.Level.Rho))
		} else if g.Level.Rho == 1 {
			notes = append(notes, engine.Notef("choices", "No local choice is rarer in the samples than chance explains."))
		}
	}
	if g.Level.Span.TooWide && g.Bonds() != nil {
		notes = append(notes, engine.Notef("too-wide", "The span of all samples is too wide to count, so the total is that of the first %s states "+
			"and the other samples.", humanize.Comma(int64(g.Level.Span.States))))
	}
	return notes
}
