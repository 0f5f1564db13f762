// Package counting is the goal of finding how many states the answer has. It keeps a set of states
// that only grows (set.go), and the rule tests how often new samples miss it.
package counting

import (
	"cmp"
	"context"
	"math/big"
	"math/rand/v2"
	"slices"

	"fairenum/internal/engine/effort"
	"fairenum/internal/engine/ledger"
	"fairenum/internal/engine/spanning"
	"fairenum/internal/enum"
	"fairenum/internal/exact/span"
	"fairenum/internal/model"
	"fairenum/internal/tunable"
)

const (
	// A hunt may cost huntShare of the level's sampling, within these bounds. The last one, after the
	// cross-check, gets lastHuntFactor times as much. None is made with fewer than firstHuntSamples.
	huntShare        = 0.1
	leastHuntWork    = 20 * effort.Millisecond
	mostHuntWork     = 3 * effort.Second
	lastHuntFactor   = 3
	firstHuntSamples = 32

	// uniformDraws from a span stand for it when the samples are tested for bias.
	uniformDraws = 8192

	// mostCheckedStates bounds the states that cross-checks add to a count's level.
	mostCheckedStates = 2000
)

var hunting = tunable.Technique("hunt")

// Goal is an enumeration.Goal, where its methods are described.
type Goal struct {
	*ledger.Ledger
	level       int               // to which the next two belong
	contraction *span.Contraction // of Level.Span; nil until it is needed
	solved      *spanning.Span    // likewise
}

// Sampled tells the rule if the sample misses the set.
func (g *Goal) Sampled(s model.State, place int) {
	if !g.spans(s, place) {
		g.Rule.Miss()
	}
}

// Wants is true of a bounded number of states outside the set.
func (g *Goal) Wants(s model.State, kept int64) bool {
	return kept < mostCheckedStates && !g.spans(s, g.Set.Len())
}

// ReviewWork allows for a next batch that passes many checkpoints, with a span at each.
func (g *Goal) ReviewWork() int64 { return g.Level.Span.Spent + spanning.LeastCountWork }

// Deadline returns the end of the rule's present block, which does not depend on the total.
func (g *Goal) Deadline(*big.Int) (samples int64, stops bool) { return g.Rule.Deadline, true }

// Decided does nothing, since every decision of a count follows a review.
func (*Goal) Decided(context.Context, enum.Decision) error { return nil }

// Review lets the set grow, and gives the rule its evidence.
func (g *Goal) Review(ctx context.Context, proved bool) error {
	if proved && (g.Rule.Proposes() || g.Level.Span.Spent > effort.RuleWork) {
		g.Rule.EndByProof(enum.Stop)
		return nil
	}
	settings, level, before, proposed := g.Settings, g.Rule.Level, g.Total(), g.Rule.Proposes()
	g.Level.Proposed = g.Level.Proposed || proposed
	found, err := g.grow(ctx)
	huntDue := proposed && g.Rule.CheckedAt > 0 || !proposed && g.Rule.Samples >= firstHuntSamples
	if found != nil && settings.Rule == enum.Guarded && !g.Level.Span.TooWide && huntDue && hunting.On() {
		found, err = g.hunt(ctx, found)
	}
	if err != nil || g.Rule.Level != level {
		return err
	}
	evidence := enum.CountEvidence{
		Total: g.Level.Total, Stuck: g.Level.Span.TooWide, Outgrown: g.fallsShort(before, g.Total()), Stretch: g.stretch(),
		Exhausted: effort.Exhausted(g.Ledger),
	}
	if proposed && found != nil {
		g.Level.Rho = g.lowestShare(found.Span)
	}
	evidence.Rho, g.Level.Span.ShortFall = cmp.Or(g.Level.Rho, 1), proposed && evidence.Outgrown
	g.Rule.ReviewCount(evidence)
	return nil
}

// hunt adds states with choices that the span lacks, and returns the span as it is then.
func (g *Goal) hunt(ctx context.Context, found *spanning.Span) (*spanning.Span, error) {
	work, rounds := min(max(huntShare*float64(g.Level.Work), leastHuntWork), mostHuntWork), 1
	if g.Rule.Proposes() {
		work, rounds = lastHuntFactor*work, lastHuntFactor
	}
	random := rand.New(rand.NewPCG(uint64(g.Settings.Seed), uint64(g.Reads)))
	states, spent, err := spanning.Patterns(g.Ledger, g.Set, found.Plan).Hunt(ctx, found.Span, spanning.Energies(g.Ledger), random, rounds, g.Settings.Scaled(work))
	if g.Level.Span.Spent += spent; err != nil || len(states) == 0 {
		return found, err
	}
	level := g.Rule.Level
	if err := spanning.Admit(ctx, g.Ledger, slices.Values(states)); err != nil || g.Rule.Level != level {
		return nil, err
	}
	return g.grow(ctx)
}

// fallsShort reports whether a total lacks more of a larger one than is allowed.
func (g *Goal) fallsShort(total, larger *big.Int) bool {
	least := new(big.Float).SetInt(larger)
	return least.Mul(least, big.NewFloat(1-g.Settings.Within)).Cmp(new(big.Float).SetInt(total)) > 0
}

// stretch returns how much the guard lengthens a block: enough for a sampler with the share
// AssumedRho, or as much as effort.FloorWork buys. Outside reads are too dear for any.
func (g *Goal) stretch() float64 {
	s, stretch := g.Settings, 1/enum.AssumedRho
	if !s.BuiltIn() {
		return s.Effort
	}
	samples := float64(g.Rule.Samples)
	blockWork := max(float64(s.BlockLength(0)), float64(enum.AssumedRho*samples)) * float64(g.Level.Work) / samples
	for stretch > 1 && stretch*blockWork > effort.FloorWork { // by halves, so that a small change in cost does not move it
		stretch /= 2
	}
	return max(stretch, 1) * s.Effort
}

// lowestShare holds the samples' local choices against those of the span.
func (g *Goal) lowestShare(solved *span.Span) float64 {
	sampled, uniform := solved.NewChoices(), solved.NewChoices()
	for place, hits := range g.Rule.Hits() {
		if s := g.Set.At(place); hits > 0 && solved.Obeys(s) {
			sampled.Add(s, hits)
		}
	}
	uniform.AddDraws(rand.New(rand.NewPCG(uint64(g.Settings.Seed), uint64(g.Reads))), uniformDraws)
	return enum.LowestShare(sampled.Counts, max(sampled.States, 1), uniform.Counts, uniform.States, g.Settings.Within)
}
