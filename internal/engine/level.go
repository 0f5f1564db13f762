package engine

import (
	"slices"

	"fairenum/internal/model"
)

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

	Excited  excited  `json:"excited,omitzero"`
	Variants variants `json:"variants,omitzero"`

	Span        levelSpan `json:"span,omitzero"`
	Total       string    `json:"total,omitempty"`        // of a count, in decimal
	SetReplaced bool      `json:"set_replaced,omitempty"` // the stored compact set is a supplement's, and not that of Total
	Rho         float64   `json:"rho,omitempty"`          // the lowest share of a local choice, at a count's latest review

	CheckReads   int64 `json:"check_reads"`
	ByClosure    int64 `json:"by_closure"`
	ByCrossCheck int64 `json:"by_cross_check"`
	ByProof      int64 `json:"by_proof,omitempty"`
}

// openLevel starts again at an energy. The best state has it, and may be nil.
func (e *enumeration) openLevel(energy model.Int, origin Origin, best model.State) {
	if e.rule.Level > 0 {
		e.saveHits()
		if e.Level.Energy.Cmp(energy.Add(e.setup.tolerance)) > 0 {
			e.noteAbove(e.Level.Energy)
		}
	}
	last := e.Level
	e.Level = level{Energy: energy, FirstState: e.Level.FirstState + e.rule.Known(), Origin: origin, FirstRead: e.Reads}
	if origin != BySampling {
		e.Level.Witness = slices.Clone(best)
	}
	e.rule.OpenLevel()
	e.changes.Set = nil
	if e.useSet(e.setup.newSet()); e.setup.excited {
		e.carryExcited(&last, witness{best, energy, origin, e.Reads})
	}
	e.changes.Levels = append(e.changes.Levels, Level{
		Number: e.rule.Level, Objective: e.setup.model.Objective(energy), Origin: origin, FirstRead: e.Reads, FirstState: e.Level.FirstState,
	})
}

func (e *enumeration) useSet(set *model.StateSet) {
	e.set, e.setEnergies, e.closure, e.contraction, e.spanned = set, nil, nil, nil, nil
	e.highest = e.setup.highest(e.Level.Energy)
	e.findCeiling()
}
