// Package verdict words how a run ended, as far as that is the same for every goal.
package verdict

import (
	"fmt"
	"math"

	"github.com/dustin/go-humanize"

	"fairenum/internal/engine"
	"fairenum/internal/engine/effort"
	"fairenum/internal/engine/ledger"
	"fairenum/internal/enum"
	"fairenum/internal/model"
)

// New returns an outcome with the evidence and warnings that any goal has. The clusters may be nil.
func New(l *ledger.Ledger, verdict engine.Verdict, clusters []int32) *engine.Outcome {
	outcome := &engine.Outcome{Verdict: verdict, Fairness: enum.Assess(l.Rule.Hits(), l.Structure(clusters), l.Settings.Epsilon)}
	if l.Rule.Level > 0 {
		outcome.Infeasible, outcome.Evidence, outcome.Warnings = l.Model.Infeasible(l.Level.Energy), evidence(l), nearTie(l)
	}
	return outcome
}

func evidence(l *ledger.Ledger) (notes []engine.Note) {
	if l.Level.ByClosure > 0 {
		notes = append(notes, engine.Notef("closure-added", "States first found by a zero-cost move: %s.", humanize.Comma(l.Level.ByClosure)))
	}
	if added := l.Level.Span.Added; added > 0 {
		notes = append(notes, engine.Notef("span-added", "States first found by combining the choices of others: %s.", humanize.Comma(added)))
	}
	if l.Level.ByProof > 0 {
		notes = append(notes, engine.Notef("proof-added", "States that an exact method had to add, since sampling lacked them: %s.", humanize.Comma(l.Level.ByProof)))
	}
	if l.Level.CheckReads > 0 {
		notes = append(notes, engine.Notef("cross-check", "Other samplers made %s reads and found nothing better. New states among them: %s.",
			humanize.Comma(l.Level.CheckReads), humanize.Comma(l.Level.ByCrossCheck)))
	}
	return notes
}

// Doubt makes the outcome of a rule's stop suspect, if there are doubts or the stop says less than the question asks.
func Doubt(l *ledger.Ledger, outcome *engine.Outcome, doubts []engine.Note) {
	if l.HidesStates() {
		doubts = append(doubts, engine.Notef("hidden-states", "The hidden variables give at least %s more states than there are projections, too many for the samples to cover. "+
			"A projection with few states could hide among them, and only a proof can rule that out.", humanize.Comma(int64(l.Level.Variants.Count))))
	}
	if outcome.Infeasible && l.Model.Terms()&model.ConstraintTerms != 0 {
		doubts = append(doubts, engine.Notef("infeasible", "No read kept all constraints. Sampling can show neither that no state does, nor that these states are the closest."))
	}
	if outcome.Doubts = doubts; len(doubts) > 0 {
		outcome.Verdict = engine.Suspect
	}
}

// WhyOver says why sampling is over although the rule has not ended.
func WhyOver(l *ledger.Ledger) engine.Note {
	switch {
	case l.Settings.Kind() == engine.Recorded:
		return engine.Notef("reads-used-up", "The recorded reads ran out before the rule could stop.")
	case l.Rule.Level == 0:
		return engine.Notef("unreached", "The sampler gave up after %s reads. A higher effort lets it go on longer.", humanize.Comma(l.Reads))
	}
	return engine.Notef("unreached", "The sampler did not reach the best objective again in %s reads. "+
		"Try more sweeps, the default sampler settings or a higher effort.", humanize.Comma(l.Reads-l.Level.FirstRead))
}

// CutShort completes the outcome of a run that ends before its rule does.
func CutShort(l *ledger.Ledger, outcome *engine.Outcome, cause engine.Note) *engine.Outcome {
	outcome.Doubts = []engine.Note{cause}
	switch {
	case l.Rule.Level == 0 && l.Settings.Target != nil:
		outcome.Doubts = append(outcome.Doubts, engine.Notef("target", "No read reached the target %s.", l.Settings.Target))
	case l.Rule.Samples > 0:
		outcome.MoreReads = int64(math.Ceil(float64(effort.SamplesLeft(l)) * float64(l.Level.Reads) / float64(l.Rule.Samples)))
	case l.Rule.Level > 0 && l.Level.Origin != engine.ByPilot && l.Level.Origin != engine.BySampling:
		outcome.Doubts = append(outcome.Doubts, engine.Notef("not-optimal", "This objective was found by the %s, and no sample has reached it.", l.Level.Origin))
	}
	return outcome
}

// EngineChanges says which engines have worked on the run, if more than one.
func EngineChanges(l *ledger.Ledger) (notes []engine.Note) {
	for _, c := range l.EngineChanges {
		text := fmt.Sprintf("The engine changed from version %d to %d after %s reads, so the seed alone does not repeat this run.", c.From, c.To, humanize.Comma(c.Reads))
		if c.Reads == 0 {
			text = fmt.Sprintf("The run was queued for engine version %d, and computed by version %d.", c.From, c.To)
		}
		notes = append(notes, engine.Note{Code: "engine-changed", Text: text})
	}
	return notes
}
