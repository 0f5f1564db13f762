package runner

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"fairenum/internal/engine"
	"fairenum/internal/engine/ledger"
	"fairenum/internal/enum"
	"fairenum/internal/exact"
	"fairenum/internal/exact/method"
)

// cursor is all of a run that the stored states, hit counts and batches do not give.
type cursor struct {
	lastingCursor
	Planner planner      `json:"planner"`
	Proof   *proofCursor `json:"proof,omitempty"`
}

// lastingCursor is what every later engine reads, so its fields keep their names and meanings.
type lastingCursor struct {
	Counters     ledger.Counters `json:"account"`
	Rule         enum.Position   `json:"rule"`
	States       int64           `json:"states"` // on the current level
	Seconds      float64         `json:"seconds"`
	Final        *engine.Outcome `json:"final,omitempty"`
	SavedFound   int             `json:"saved_found,omitempty"`
	WithdrawFrom int64           `json:"withdraw_from,omitempty"`
}

func (r *Run) cursor() json.RawMessage {
	e := r.enumeration
	text, err := json.Marshal(cursor{lastingCursor{e.Counters, e.Rule.Position, e.Rule.Known(), r.seconds, r.final, r.savedFound, r.withdrawFrom}, r.planner, r.proof.cursor()})
	if err != nil {
		panic(fmt.Sprintf("a run's cursor holds a number that is not finite: %v", err))
	}
	return text
}

// Restore returns the run as it was at its last Flush, by this engine or an earlier one. It takes
// over saved.States.
func Restore(setup *Setup, saved engine.Saved) (*Run, error) {
	run, err := restore(setup, saved)
	if err == nil && saved.Version < engine.Version {
		run.enumeration.ChangeEngine(saved.Version)
	}
	return run, err
}

func restore(setup *Setup, saved engine.Saved) (_ *Run, err error) {
	var c cursor
	switch {
	case saved.Version > engine.Version:
		return nil, fmt.Errorf("the run needs engine version %d, and this program has %d", saved.Version, engine.Version)
	case saved.Cursor == nil:
		return New(setup), nil
	case saved.Version < engine.Version:
		c, err = earlierCursor(saved.Cursor, setup)
	default:
		err = json.Unmarshal(saved.Cursor, &c)
	}
	if err != nil {
		return nil, fmt.Errorf("the stored cursor is damaged: %w", err)
	}
	if saved.States == nil {
		saved.States = setup.NewSet()
	}
	if all := saved.States; c.WithdrawFrom > 0 && int64(all.Len()) > c.States || setup.Asked.Projection != nil {
		kept := all.Len()
		if c.WithdrawFrom > 0 {
			kept = min(kept, int(c.States))
		}
		saved.States = setup.NewSet()
		for place := range kept {
			saved.States.Add(all.At(place))
		}
	}
	if int64(saved.States.Len()) != c.States {
		return nil, fmt.Errorf("the run had %d states, but %d are stored", c.States, saved.States.Len())
	}
	rule, err := enum.Restore(setup.Settings.Config, c.Rule, restoreHits(&c, &saved))
	if err != nil {
		return nil, fmt.Errorf("the stored samples are damaged: %w", err)
	}
	r := newRun(setup, ledger.Resume(setup.Subject, c.Counters, rule, saved.States), c.Planner)
	r.seconds, r.final, r.savedFound, r.withdrawFrom = c.Seconds, c.Final, c.SavedFound, c.WithdrawFrom
	if p := c.Proof; p != nil {
		if c.Final != nil && c.Final.TotalExact { // its groups were cleared when they became the answer
			p.Settled = nil
		}
		if len(saved.Found) != c.SavedFound {
			return nil, fmt.Errorf("the run's proof had %d groups of states, but %d are stored", c.SavedFound, len(saved.Found))
		}
		if slices.ContainsFunc(saved.Found, func(g method.Group) bool { return !g.Fits(setup.reduction.Model.Variables()) }) {
			return nil, errors.New("the stored states of the run's proof are damaged")
		}
		proof := exact.RestoreProof(setup.prover(), p.Progress, saved.Found)
		r.proof = &runProof{proof, p.proofPlan}
	}
	return r, nil
}

// restoreHits adds the samples of the later batches to the last stored counts.
func restoreHits(c *cursor, saved *engine.Saved) []int64 {
	hits := make([]int64, c.States)
	var countedThrough int64
	if saved.Hits.Level == c.Rule.Level {
		copy(hits, saved.Hits.Counts)
		countedThrough = saved.Hits.Reads
	}
	for _, batch := range saved.Tail {
		for i, entry := range batch.Entries {
			place := int64(entry) - c.Counters.Level.FirstState
			if place >= 0 && place < c.States && batch.FirstRead+int64(i) > countedThrough {
				hits[place]++
			}
		}
	}
	return hits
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
