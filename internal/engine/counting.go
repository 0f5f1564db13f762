package engine

import (
	"cmp"
	"context"
	"math/big"
	"math/rand/v2"

	"fairenum/internal/enum"
	"fairenum/internal/exact/span"
	"fairenum/internal/model"
)

// This file gives a counting rule its set of states.

const (
	// A count's span may cost as much as the level's sampling, within these bounds.
	leastSpanWork = 500 * workMillisecond
	mostSpanWork  = 10 * workSecond

	// A hunt may cost huntShare of the level's sampling, within these bounds. The last one, after the
	// cross-check, gets lastHuntFactor times as much. None is made with fewer than firstHuntSamples.
	huntShare        = 0.1
	leastHuntWork    = 20 * workMillisecond
	mostHuntWork     = 3 * workSecond
	lastHuntFactor   = 3
	firstHuntSamples = 32

	// uniformDraws from a span stand for it when the samples are tested for bias.
	uniformDraws = 8192

	// smallTotal is the largest that a count also lists.
	smallTotal = 10_000

	// mostCheckedStates bounds the states that cross-checks add to a count's level.
	mostCheckedStates = 2000
)

// spans reports whether a state of the level lies in the set that the rule is testing. Its place is its number on the level, or beyond all.
func (e *enumeration) spans(s model.State, place int) bool {
	plan := e.Level.Span.spanPlan
	if int64(place) < e.Level.Span.Known {
		return true
	}
	if plan.States > 0 && e.contraction == nil {
		e.contraction = e.patterns(e.setup.bonds(), e.set, plan).Contract(plan.FixOnly, nil)
	}
	return plan.States > 0 && e.contraction.Obeys(s)
}

// total returns the size of that set.
func (e *enumeration) total() *big.Int {
	total, known := new(big.Int).SetString(e.Level.Total, 10)
	if !known {
		return new(big.Int)
	}
	return total
}

func (e *enumeration) countSpanWork() int64 {
	return e.setup.scaled(float64(min(max(e.Level.Work, leastSpanWork), mostSpanWork)))
}

// countSpan returns a set that holds the last one and every known state: their span if the work allows, or nil.
func (e *enumeration) countSpan(ctx context.Context, set *model.StateSet, work int64) (*spanned, error) {
	found, err := e.firstSpan(ctx, set, work, e.wholePlans(set)...)
	if found != nil || err != nil {
		return found, err
	}
	last := e.Level.Span.spanPlan
	last.States = max(last.States, min(set.Len(), 1))
	return e.firstSpan(ctx, set, 2*e.countSpanWork(), last)
}

// grow lets the set take in every known state, and stores it. It returns nil if that opens a level, or if the model has no span.
func (e *enumeration) grow(ctx context.Context) (*spanned, error) {
	e.admitWitness()
	found, err := e.countSpan(ctx, e.set, e.countSpanWork())
	last := &e.Level.Span
	switch {
	case err != nil:
		return nil, err
	case found == nil && last.States > 0:
		last.TooWide = true
		return nil, nil
	case found == nil: // the known states are the whole set
		last.TooWide, last.Known, e.Level.Total = true, e.rule.Known(), big.NewInt(e.rule.Known()).String()
		return nil, nil
	case found.Lower != nil:
		e.openLevel(e.setup.model.Energy(found.Lower), BySpan, found.Lower)
		return nil, nil
	}
	last.spanPlan, last.Known, last.TooWide = found.plan, e.rule.Known(), found.plan.States < e.set.Len()
	e.contraction = found.Contraction
	if total := found.total.String(); total != e.Level.Total || e.Level.SetReplaced {
		e.Level.Total, e.Level.SetReplaced, e.changes.Set = total, false, found.set()
	}
	return found, nil
}

// hunt adds states with choices that the span lacks, and returns the span as it is then.
func (e *enumeration) hunt(ctx context.Context, found *spanned) (*spanned, error) {
	work, rounds := min(max(huntShare*float64(e.Level.Work), leastHuntWork), mostHuntWork), 1
	if e.rule.Proposes() {
		work, rounds = lastHuntFactor*work, lastHuntFactor
	}
	random := rand.New(rand.NewPCG(uint64(e.setup.settings.Seed), uint64(e.Reads)))
	states, err := e.patterns(e.setup.bonds(), e.set, found.plan).Hunt(ctx, found.plan.FixOnly, e.spanLevel(), random, rounds, e.setup.scaled(work))
	if err != nil || len(states) == 0 {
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
