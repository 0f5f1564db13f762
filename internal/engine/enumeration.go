package engine

import (
	"context"
	"fmt"
	"slices"

	"fairenum/internal/closure"
	"fairenum/internal/enum"
	"fairenum/internal/exact/span"
	"fairenum/internal/model"
)

// boundedStates is how many of a level's first states are searched for a bound on its size.
const boundedStates = 8

// counters is the part of an enumeration that is saved in the cursor.
type counters struct {
	Reads         int64      `json:"reads"`
	RecordedReads int64      `json:"recorded_reads"`
	Decisions     int        `json:"decisions"`
	NextAbove     *model.Int `json:"next_above"` // the lowest energy seen that is above the level
	HitsSavedAt   int64      `json:"hits_saved_at"`
	Level         level      `json:"level"`

	RuleVerdict   Verdict        `json:"rule_verdict,omitempty"` // as in Outcome
	Refuted       bool           `json:"refuted,omitempty"`
	EngineChanges []engineChange `json:"engine_changes,omitempty"`
}

// level is what the enumeration knows of the current level, beside the rule's position.
type level struct {
	Energy     model.Int `json:"energy"`
	FirstState int64     `json:"first_state"`
	Origin     Origin    `json:"origin"`
	FirstRead  int64     `json:"first_read"`

	// Witness is the state that opened the level, when that was no sample. It joins the set
	// only if sampling has not found it by the time the set is judged.
	Witness model.State `json:"witness"`

	Reads     int64 `json:"reads"`      // drawn for samples
	Work      int64 `json:"work"`       // of those reads
	TotalWork int64 `json:"total_work"` // with that of the pilot and the cross-check
	CheckWork int64 `json:"check_work"` // left in the present cross-check

	// Proposed says that Algorithm 1 has reached a stop, whatever the guard made of it.
	Proposed bool `json:"proposed,omitempty"`

	Span        levelSpan `json:"span,omitzero"`
	Total       string    `json:"total,omitempty"`        // of a count, in decimal
	SetReplaced bool      `json:"set_replaced,omitempty"` // the stored compact set is a supplement's, and not that of Total
	Rho         float64   `json:"rho,omitempty"`          // the lowest share of a local choice, at a count's latest review

	CheckReads   int64 `json:"check_reads"`
	ByClosure    int64 `json:"by_closure"`
	ByCrossCheck int64 `json:"by_cross_check"`
	ByProof      int64 `json:"by_proof,omitempty"`
}

// enumeration counts reads, in order, and records what follows from them.
type enumeration struct {
	counters
	setup       *Setup
	rule        *enum.Rule
	set         *model.StateSet
	closure     *closure.Closure
	ceiling     model.Int         // the highest energy that belongs to the level
	contraction *span.Contraction // of Level.Span; nil until it is needed
	spanned     *spanned          // likewise
	changes     Changes

	// proved reports whether a proof has settled the level, so that the guard need not extend a stop.
	proved func() bool
}

func newEnumeration(setup *Setup) *enumeration {
	return &enumeration{
		counters: counters{Level: level{FirstState: 1}},
		setup:    setup, rule: enum.New(setup.settings.Config), set: model.NewStateSet(setup.model.Variables()),
	}
}

// readList is a batch's reads. A replay has states only for the reads that needed theirs stored.
type readList struct {
	energies     []model.Int
	energyPlaces []int32
	state        func(read int) model.State
	packed       []byte // all the states, where they are at hand
}

// rank is what the current level makes of one of a batch's energies.
type rank uint8

const (
	unranked rank = iota
	above
	within
	below
)

func (e *enumeration) rank(energy model.Int) rank {
	switch {
	case e.setup.reaches(energy) && (e.rule.Level == 0 || energy.Cmp(e.Level.Energy) < 0):
		return below
	case e.rule.Level > 0 && energy.Cmp(e.ceiling) <= 0:
		return within
	}
	e.noteAbove(energy)
	return above
}

func (e *enumeration) noteAbove(energy model.Int) {
	if e.NextAbove == nil || energy.Cmp(*e.NextAbove) < 0 {
		e.NextAbove = &energy
	}
}

// take counts the reads from … to−1 of a job, and returns where it stopped. Once the rule has
// ended, a built-in sampler's further reads are dropped; an outside sampler's can still object.
func (e *enumeration) take(ctx context.Context, job Job, reads readList, from, to int) (int, error) {
	batch := ReadBatch{Job: job, FirstRead: e.Reads + 1, Entries: make([]int32, 0, to-from)}
	ranks, stored := make([]rank, len(reads.energies)), make([]int32, len(reads.energies))
	rankedOn := e.rule.Level
	for i := from; i < to && (!e.rule.Ended() || !e.setup.settings.builtIn()); i++ {
		if rankedOn != e.rule.Level {
			rankedOn = e.rule.Level
			clear(ranks)
		}
		if i%model.WarmStates == 0 && reads.packed != nil {
			e.set.Warm(reads.packed[i*(len(reads.packed)/len(reads.energyPlaces)):])
		}
		e.Reads++
		energyPlace := reads.energyPlaces[i]
		if ranks[energyPlace] == unranked {
			ranks[energyPlace] = e.rank(reads.energies[energyPlace])
		}
		var entry int32
		if ranks[energyPlace] != above {
			var err error
			if entry, err = e.count(job.Purpose, ranks[energyPlace], reads.energies[energyPlace], reads.state(i)); err != nil {
				return 0, fmt.Errorf("read %d: %w", e.Reads, err)
			}
		}
		if job.Purpose == Sampling {
			e.Level.Reads++
		}
		if entry == 0 {
			if stored[energyPlace] == 0 {
				batch.Objectives = append(batch.Objectives, e.setup.model.Objective(reads.energies[energyPlace]))
				stored[energyPlace] = -int32(len(batch.Objectives))
			}
			entry = stored[energyPlace]
		}
		batch.Entries = append(batch.Entries, entry)
		if err := e.settle(ctx); err != nil {
			return 0, err
		}
	}
	if job.Outside == Recorded {
		e.RecordedReads += int64(len(batch.Entries))
	}
	e.changes.Batches = append(e.changes.Batches, batch)
	return from + len(batch.Entries), nil
}

// count takes a read that is on the level or below it. It returns the state's number if the read is a sample.
func (e *enumeration) count(purpose Purpose, r rank, energy model.Int, s model.State) (int32, error) {
	if r == below {
		if s != nil { // a replay lacks the state of a read that opened a level without joining its set
			if err := e.verify(s, energy); err != nil {
				return 0, err
			}
		}
		e.openLevel(energy, Origin(purpose), s)
	}
	switch {
	case purpose == Sampling && !e.rule.Ended():
		place, found := e.set.Find(s)
		if !found {
			place = e.set.Len()
			if err := e.admit(s, energy, BySampling); err != nil {
				return 0, err
			}
		}
		if e.setup.settings.Counting() && !e.spans(s, place) {
			e.rule.Miss()
		}
		e.rule.Sample(place)
		return int32(e.Level.FirstState) + int32(place), nil
	case purpose != Pilot && e.rule.Status != enum.Sampling && s != nil && !e.rule.Abundant():
		if _, found := e.set.Find(s); !found && e.wants(s, e.Level.ByCrossCheck) {
			e.Level.ByCrossCheck++
			return 0, e.admit(s, energy, ByCrossCheck)
		}
	}
	return 0, nil
}

// wants reports whether a new state that is no sample is worth keeping, when so many like it have been kept.
func (e *enumeration) wants(s model.State, kept int64) bool {
	return !e.setup.settings.Counting() || kept < mostCheckedStates && !e.spans(s, e.set.Len())
}

func (e *enumeration) openLevel(energy model.Int, origin Origin, witness model.State) {
	if e.rule.Level > 0 {
		e.saveHits()
		if e.Level.Energy.Cmp(energy.Add(e.setup.tolerance)) > 0 {
			e.noteAbove(e.Level.Energy)
		}
	}
	e.Level = level{Energy: energy, FirstState: e.Level.FirstState + e.rule.Known(), Origin: origin, FirstRead: e.Reads}
	if origin != BySampling {
		e.Level.Witness = slices.Clone(witness)
	}
	e.rule.OpenLevel()
	e.changes.Set = nil
	e.useSet(model.NewStateSet(e.setup.model.Variables()))
	e.changes.Levels = append(e.changes.Levels, Level{
		Number: e.rule.Level, Objective: e.setup.model.Objective(energy), Origin: origin, FirstRead: e.Reads, FirstState: e.Level.FirstState,
	})
}

func (e *enumeration) useSet(set *model.StateSet) {
	e.set, e.closure, e.contraction, e.spanned, e.ceiling = set, nil, nil, nil, e.Level.Energy.Add(e.setup.tolerance)
	if !e.setup.reaches(e.ceiling) {
		e.ceiling = *e.setup.target
	}
}
