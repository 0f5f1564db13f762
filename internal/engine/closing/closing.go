// Package closing completes a level under the moves that keep the energy.
package closing

import (
	"context"

	"fairenum/internal/closure"
	"fairenum/internal/engine"
	"fairenum/internal/engine/ledger"
	"fairenum/internal/enum"
	"fairenum/internal/model"
	"fairenum/internal/tunable"
)

const (
	// closureBytes bounds the states that closure lists. A set that it cannot close ends in doubt.
	closureBytes = 256 << 20

	// A look for further objectives lists seekStates for each objective that is asked for, and at least leastSeekStates.
	seekStates, leastSeekStates = 4, 256
)

var seeking = tunable.Technique("seek-objectives")

// Closer remembers how far the level's set has been closed.
type Closer struct {
	*ledger.Ledger
	closure *closure.Closure
	level   int       // for which the closure was made
	ceiling model.Int // likewise
}

func (c *Closer) current() bool {
	return c.closure != nil && c.level == c.Rule.Level && c.ceiling == c.Wanted.Ceiling
}

// Explore lets the set grow to so many states. Those are not yet admitted, so at the set's own size it only looks.
func (c *Closer) Explore(ctx context.Context, limit int) (closure.Result, error) {
	if !c.current() {
		c.closure, c.level, c.ceiling = c.Moves.NewClosure(c.Set, c.Level.Energy, c.Wanted.Ceiling), c.Rule.Level, c.Wanted.Ceiling
	}
	return c.closure.Close(ctx, limit)
}

// Clusters numbers the states by the moves that join them, after Close or Explore.
func (c *Closer) Clusters() []int32 { return c.closure.Clusters() }

// Close completes the set under zero-cost moves. A move that leads downhill opens a new level instead.
func (c *Closer) Close(ctx context.Context) error {
	c.AdmitWitnesses()
	limit, level := c.closureLimit(), c.Rule.Level
	room := limit
	if c.Asked.ByRank() { // in steps, since the first few states may show that the ceiling is too high
		room = c.seekRoom()
	}
	for ; ; room *= 2 {
		upTo := min(limit, c.Set.Len()+room)
		if full, err := c.closeUpTo(ctx, upTo); err != nil || c.Rule.Level != level || c.current() && (!full || upTo == limit) {
			return err
		}
		room = min(room, limit)
	}
}

func (c *Closer) closureLimit() int {
	if c.Rule.Abundant() { // listing a million more would not complete the set either
		return 0
	}
	return min(int(c.Settings.Limit()), closureBytes/max(model.StateSize(c.Model.Variables()), 1))
}

// SeekObjectives lets closure look for objectives that belong among the lowest, so that no samples are spent on a level that will be left.
func (c *Closer) SeekObjectives(ctx context.Context) error {
	for c.Asked.ByRank() && c.Settings.Rule == enum.Guarded && c.Rule.Level > 0 && c.Rule.Status == enum.Sampling && !c.Level.Excited.Sought && seeking.On() {
		c.AdmitWitnesses()
		c.Level.Excited.Sought = true
		if _, err := c.closeUpTo(ctx, min(c.closureLimit(), c.Set.Len()+c.seekRoom())); err != nil {
			return err
		}
	}
	return nil
}

func (c *Closer) seekRoom() int { return max(leastSeekStates, seekStates*c.Asked.Lowest) }

// closeUpTo lets the set grow to so many states, and reports whether that was too few.
func (c *Closer) closeUpTo(ctx context.Context, limit int) (full bool, _ error) {
	closed, err := c.Explore(ctx, limit)
	if err != nil {
		return false, err
	}
	if c.Level.ByClosure += c.AdmitAdded(engine.ByClosure); closed.Lower != nil {
		c.OpenLevel(c.Evaluate(closed.Lower, engine.ByClosure))
	} else {
		c.DropOutsiders(engine.ByClosure)
	}
	return closed.Full, nil
}
