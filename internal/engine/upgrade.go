package engine

import (
	"encoding/json"
	"slices"

	"github.com/dustin/go-humanize"

	"fairenum/internal/enum"
	"fairenum/internal/model"
)

// Version is that of the engine. It rises with any change that gives some run other reads, states
// or decisions. A worker takes runs of its own version and of earlier ones.
const Version = 4

// engineChange records that a run went on under another engine than the one that it began with.
type engineChange struct {
	From  int   `json:"from"`
	To    int   `json:"to"`
	Reads int64 `json:"reads"` // made before the change
}

func (c engineChange) note() Note {
	if c.Reads == 0 {
		return note("engine-changed", "The run was queued for engine version %d, and computed by version %d.", c.From, c.To)
	}
	return note("engine-changed", "The engine changed from version %d to %d after %s reads, so the seed alone does not repeat this run.",
		c.From, c.To, humanize.Comma(c.Reads))
}

// earlierCursor reads the cursor of an earlier engine: what lasts, and as little of its plan as
// keeps the next batch from repeating a seed.
func earlierCursor(text json.RawMessage, setup *Setup) (cursor, error) {
	var earlier struct {
		lastingCursor
		Planner struct {
			Batch int64 `json:"batch"`
			Skip  int   `json:"skip"`
		} `json:"planner"`
	}
	err := json.Unmarshal(text, &earlier)
	c := cursor{lastingCursor: earlier.lastingCursor, Planner: newPlanner(setup)}
	c.Planner.Batch = earlier.Planner.Batch + int64(min(earlier.Planner.Skip, 1))
	return c, err
}

// changeEngine makes the run this engine's. Its states and samples stand, but an earlier engine's
// samplers and checks may have had faults that this one lacks. So the cross-check is done again, and
// the samples that this engine draws must meet the rule's deadlines by themselves. Outside reads do
// not depend on the engine, and go on counting.
func (e *enumeration) changeEngine(from int) {
	e.EngineChanges = append(e.EngineChanges, engineChange{from, Version, e.Reads})
	if e.rule.Level == 0 || e.rule.Ended() {
		return
	}
	if e.setup.excited && e.setup.settings.Lowest <= 1 { // the first engines kept no top
		e.Level.Excited.Top = slices.MaxFunc(append([]model.Int{e.Level.Energy}, e.energies()...), model.Int.Cmp)
	}
	e.Level.CheckWork, e.Level.Proposed = 0, false
	e.Level.Span, e.Level.Total = levelSpan{Added: e.Level.Span.Added}, ""
	e.rule.Reopen()
	if e.setup.settings.Kind() == BuiltIn && e.rule.Samples > 0 {
		e.rule.Discount(enum.ReasonEngine)
	}
	e.recordDecisions()
}

func (e *enumeration) engineNotes() (notes []Note) {
	for _, change := range e.EngineChanges {
		notes = append(notes, change.note())
	}
	return notes
}
