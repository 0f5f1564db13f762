package engine

import (
	"cmp"
	"context"
	"math/big"
	"math/rand/v2"

	"fairenum/internal/enum"
	"fairenum/internal/exact/span"
	"fairenum/internal/tunable"
)

// This file gathers the evidence for a counting rule.

const (
	// A hunt may cost huntShare of the level's sampling, within these bounds. The last one, after the
	// cross-check, gets lastHuntFactor times as much. None is made with fewer than firstHuntSamples.
	huntShare        = 0.1
	leastHuntWork    = 20 * workMillisecond
	mostHuntWork     = 3 * workSecond
	lastHuntFactor   = 3
	firstHuntSamples = 32

	// uniformDraws from a span stand for it when the samples are tested for bias.
	uniformDraws = 8192

	// mostCheckedStates bounds the states that cross-checks add to a count's level.
	mostCheckedStates = 2000
)

// smallTotal is the largest that a count also lists.
var smallTotal = int64(tunable.Limit("count-listed", 10_000))

// hunt adds states with choices that the span lacks, and returns the span as it is then.
func (e *enumeration) hunt(ctx context.Context, found *spanned) (*spanned, error) {
	work, rounds := min(max(huntShare*float64(e.Level.Work), leastHuntWork), mostHuntWork), 1
	if e.rule.Proposes() {
		work, rounds = lastHuntFactor*work, lastHuntFactor
	}
	random := rand.New(rand.NewPCG(uint64(e.setup.settings.Seed), uint64(e.Reads)))
	states, spent, err := e.patterns(e.setup.bonds(), e.set, found.plan).Hunt(ctx, found.Span, e.spanLevel(), random, rounds, e.setup.scaled(work))
	if e.Level.Span.Spent += spent; err != nil || len(states) == 0 {
		return found, err
	}
	for _, s := range states {
		if err := e.admitSpanned(s); err != nil || e.Level.Witness != nil {
			return nil, err
		}
	}
	return e.grow(ctx)
}

func (e *enumeration) reviewCount(ctx context.Context) error {
	settings, level, before, proposed := e.setup.settings, e.rule.Level, e.total(), e.rule.Proposes()
	e.Level.Proposed = e.Level.Proposed || proposed
	found, err := e.grow(ctx)
	huntDue := proposed && e.rule.CheckedAt > 0 || !proposed && e.rule.Samples >= firstHuntSamples
	if found != nil && settings.Rule == enum.Guarded && !e.Level.Span.TooWide && huntDue {
		found, err = e.hunt(ctx, found)
	}
	if err != nil || e.rule.Level != level {
		return err
	}
	evidence := enum.CountEvidence{
		Total: e.Level.Total, Stuck: e.Level.Span.TooWide, Outgrown: e.fallsShort(before, e.total()), Stretch: e.countStretch(),
		Exhausted: e.Level.Work >= e.setup.scaled(stretchWork),
	}
	if proposed && found != nil {
		e.Level.Rho = e.lowestShare(found.Span)
	}
	evidence.Rho, e.Level.Span.ShortFall = cmp.Or(e.Level.Rho, 1), proposed && evidence.Outgrown
	e.rule.ReviewCount(evidence)
	return nil
}

// fallsShort reports whether a total lacks more of a larger one than is allowed.
func (e *enumeration) fallsShort(total, larger *big.Int) bool {
	least := new(big.Float).SetInt(larger)
	return least.Mul(least, big.NewFloat(1-e.setup.settings.Within)).Cmp(new(big.Float).SetInt(total)) > 0
}

// countStretch returns how much the guard lengthens a block: enough for a sampler with the share
// AssumedRho, or as much as floorWork buys. Outside reads are too dear for any.
func (e *enumeration) countStretch() float64 {
	s, stretch := e.setup, 1/enum.AssumedRho
	if !s.settings.builtIn() {
		return s.settings.Effort
	}
	samples := float64(e.rule.Samples)
	blockWork := max(float64(s.settings.BlockLength(0)), float64(enum.AssumedRho*samples)) * float64(e.Level.Work) / samples
	for stretch > 1 && stretch*blockWork > floorWork { // by halves, so that a small change in cost does not move it
		stretch /= 2
	}
	return max(stretch, 1) * s.settings.Effort
}

// lowestShare holds the samples' local choices against those of the span.
func (e *enumeration) lowestShare(solved *span.Span) float64 {
	sampled, uniform := solved.NewChoices(), solved.NewChoices()
	for place, hits := range e.rule.Hits() {
		if s := e.set.At(place); hits > 0 && solved.Obeys(s) {
			sampled.Add(s, hits)
		}
	}
	uniform.AddDraws(rand.New(rand.NewPCG(uint64(e.setup.settings.Seed), uint64(e.Reads))), uniformDraws)
	return enum.LowestShare(sampled.Counts, max(sampled.States, 1), uniform.Counts, uniform.States, e.setup.settings.Within)
}
