package enum

import (
	"fmt"
	"slices"
)

// Check says how a decision goes against the config's deadlines, if it does. A guard may decide
// later than they say, but nothing may decide sooner.
func (c Config) Check(d Decision) error {
	_, listed := slices.BinarySearch(c.Checkpoints, d.M)
	byCheckpoint := d.Reason == ReasonCheckpoint
	switch {
	case !listed && !c.Rule.stepwise():
		return fmt.Errorf("%d is no checkpoint", d.M)
	case c.Counting() && d.Action == Stop && byCheckpoint && d.Samples < c.BlockLength(0):
		return fmt.Errorf("it stops after %d samples, and a count needs %d", d.Samples, c.BlockLength(0))
	case c.Counting() && d.Action == Continue && d.Samples < d.M:
		return fmt.Errorf("it passes the checkpoint %d after %d samples", d.M, d.Samples)
	case c.Counting():
	case d.Action == Continue && d.Distinct < d.M:
		return fmt.Errorf("it goes on with %d states at the checkpoint %d", d.Distinct, d.M)
	case d.Action == Stop && !byCheckpoint && d.Reason != ReasonProof:
		return fmt.Errorf("%q is no reason to stop", d.Reason)
	case d.Action == Stop && byCheckpoint && d.Distinct >= d.M:
		return fmt.Errorf("it stops with %d states at the checkpoint %d", d.Distinct, d.M)
	case byCheckpoint && (d.Action == Stop || !c.Rule.stepwise()) && d.Samples < c.Deadline(d.M):
		return fmt.Errorf("it comes after %d samples, and the deadline of the checkpoint %d is %d", d.Samples, d.M, c.Deadline(d.M))
	}
	return nil
}
