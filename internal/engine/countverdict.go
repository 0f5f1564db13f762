package engine

import (
	"context"
	"math/big"

	"github.com/dustin/go-humanize"

	"fairenum/internal/enum"
)

// judgeCount returns the outcome of a counting rule that has ended, or nil if its last span opens a level.
func (e *enumeration) judgeCount(ctx context.Context) (*Outcome, error) {
	level, before := e.rule.Level, e.total()
	if small := before.Cmp(big.NewInt(smallTotal)) <= 0; e.rule.Known() > e.Level.Span.Known || e.Level.SetReplaced || small && before.Int64() > e.rule.Known() {
		found, err := e.grow(ctx)
		if found != nil && found.total.Cmp(big.NewInt(smallTotal)) <= 0 {
			err = e.admitSpan(ctx, found)
		}
		if err != nil || e.rule.Level != level {
			return nil, err
		}
		e.Level.Span.Known, e.Level.Span.ShortFall = e.rule.Known(), e.Level.Span.ShortFall || e.fallsShort(before, e.total())
	}
	outcome := e.outcome(Likely, nil)
	if outcome.Total = e.unlistedTotal(); e.rule.Status == enum.Truncated {
		outcome.Verdict, outcome.Doubts = Truncated, []Note{e.countLimitNote()}
	} else if outcome.Doubts = append(e.countDoubts(), e.questionDoubts()...); len(outcome.Doubts) > 0 {
		outcome.Verdict = Suspect
	}
	return outcome, nil
}

// unlistedTotal returns a count's total if it is more than the states listed.
func (e *enumeration) unlistedTotal() string {
	if e.total().Cmp(big.NewInt(e.rule.Known())) > 0 {
		return e.Level.Total
	}
	return ""
}

func (e *enumeration) countLimitNote() Note {
	if e.setup.bonds() == nil {
		return note("too-many", "Without a proof, the states of this model or question must be met one by one, and they are too many for that. The total is a lower bound.")
	} else if e.Level.Span.TooWide {
		return note("too-wide", "The span of the samples grew too wide to count, and new samples keep falling outside the part that was counted. "+
			"The total is a lower bound. A higher effort allows a wider span.")
	}
	return note("too-many", "Samples still fell outside the span at the last checkpoint, %s. The total is a lower bound.",
		humanize.Comma(e.setup.settings.Limit()))
}

func (e *enumeration) countDoubts() (doubts []Note) {
	if e.Level.Span.ShortFall {
		doubts = append(doubts, note("outgrown", "After the rule had stopped, further states raised the total by more than it allows for."))
	}
	if rho := e.Level.Rho; rho > 0 && rho < min(1, e.rule.Allowance()) {
		doubts = append(doubts, note("biased", "The sampler is biased: it makes some local choice only %.2g times as often as a fair one would, "+
			"and the run's samples allow for %.2g.", rho, e.rule.Allowance()))
	}
	return doubts
}

func (e *enumeration) countEvidence() (notes []Note) {
	if block := e.rule.Block; e.rule.Status == enum.Stopped && !e.rule.ByProof {
		notes = append(notes, note("span", "Of the last %s samples, %s fell outside the span of the states before them. "+
			"That allows for states that get as little as %.2g of their fair share.",
			humanize.Comma(e.rule.Samples-block.Start), humanize.Comma(block.Misses), e.rule.Allowance()))
		if e.Level.Rho > 0 && e.Level.Rho < 1 {
			notes = append(notes, note("choices", "The rarest local choice gets %.2g of its fair share of the samples.", e.Level.Rho))
		} else if e.Level.Rho == 1 {
			notes = append(notes, note("choices", "No local choice is rarer in the samples than chance explains."))
		}
	}
	if e.Level.Span.TooWide && e.setup.bonds() != nil {
		notes = append(notes, note("too-wide", "The span of all samples is too wide to count, so the total is that of the first %s states "+
			"and the other samples.", humanize.Comma(int64(e.Level.Span.States))))
	}
	return notes
}
