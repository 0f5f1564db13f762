// Package effort says how much work and how many samples a level is worth.
package effort

import (
	"math"

	"fairenum/internal/engine"
	"fairenum/internal/engine/ledger"
	"fairenum/internal/enum"
)

// Work is counted in units of about a nanosecond on the reference core.
const (
	Microsecond = 1000
	Millisecond = 1000 * Microsecond
	Second      = 1000 * Millisecond
)

// Floors and ceilings at effort 1. Settings.Effort multiplies each.
const (
	sampleFloor        = 2000
	readFloor          = 4000
	outsideSampleFloor = 100 // outside reads are dear, and the cross-check guards the optimum

	checkWorkPerVariable = 2 * Millisecond
	stretchWork          = 100 * Second // bias stops stretching the deadline once a level has cost this

	// A level that has no sample after this many reads and this much work is given up.
	dryReads        = 100_000
	dryWork         = 20 * Second
	outsideDryReads = 10_000
)

// The floors shrink, to leastFloorShare at most, until they cost no more than FloorWork.
const (
	FloorWork       = 10 * Second
	leastFloorShare = 1.0 / 16
)

// RuleWork is what Algorithm 1 may still take after a proof, to get to its own stop.
const RuleWork = 125 * Millisecond

// checkShare of a level's sampling work goes to each cross-check, when that is above its floor.
const checkShare = 0.2

// Floors returns the least effort of the guarded rule on the current level. Dear samples halve
// it a few times: each of them has searched that much longer.
func Floors(l *ledger.Ledger) enum.Evidence {
	s, share := l.Settings, 1.0
	for share > leastFloorShare && share*sampleFloor*float64(l.Level.Work) > FloorWork*float64(l.Rule.Samples) {
		share /= 2
	}
	floors := enum.Evidence{Structure: enum.Structure{Symmetry: l.Moves.Symmetry()}}
	if s.BuiltIn() {
		floors.SampleFloor, floors.ReadFloor = s.Scaled(share*sampleFloor), s.Scaled(share*readFloor)
	} else {
		floors.SampleFloor = max(s.Scaled(outsideSampleFloor), l.Recorded.Samples-int64(l.Level.Variants.Count))
	}
	floors.SampleFloor = max(floors.SampleFloor, l.WholeStateSamples())
	return floors
}

// CheckWork returns the work of one cross-check. A tiny model needs no more than visits all its states.
func CheckWork(subject *engine.Subject, samplingWork int64) int64 {
	s, n := subject.Settings, subject.Model.Variables()
	floor := min(checkWorkPerVariable*float64(min(n, 2000)+1), math.Ldexp(10*Microsecond, min(n, 60)))
	return max(s.Scaled(floor), int64(checkShare*float64(samplingWork)))
}

// Dry reports whether the level has gone so long without a sample that it is given up.
func Dry(l *ledger.Ledger) bool {
	s, reads, work := l.Settings, l.Reads-l.Level.FirstRead, l.Level.TotalWork
	switch {
	case l.Rule.Samples > 0:
		return false
	case s.BuiltIn():
		return reads >= s.Scaled(dryReads) && work >= s.Scaled(dryWork)
	}
	return s.External() && reads >= s.Scaled(outsideDryReads)
}

// Exhausted reports whether the level has cost so much that no deadline is stretched any more.
func Exhausted(l *ledger.Ledger) bool { return l.Level.Work >= l.Settings.Scaled(stretchWork) }

// SamplesLeft returns the samples that the rule needs at least.
func SamplesLeft(l *ledger.Ledger) int64 { return max(0, l.Rule.Goal(Floors(l))-l.Rule.Samples) }

// WorkLeft estimates the sampling work until the rule can stop.
func WorkLeft(l *ledger.Ledger) (work float64, known bool) {
	if l.Rule.Samples == 0 {
		return 0, false
	}
	return float64(SamplesLeft(l)) * float64(l.Level.Work) / float64(l.Rule.Samples), true
}

// CheckWorkLeft estimates the work of the cross-check that is running or still to come.
func CheckWorkLeft(l *ledger.Ledger, samplingLeft float64) int64 {
	if l.Rule.Status == enum.Checking || l.Settings.Rule != enum.Guarded || l.Rule.CheckedAt >= l.Rule.Known() {
		return l.Level.CheckWork
	}
	return CheckWork(l.Subject, l.Level.Work+int64(min(samplingLeft, 1<<60)))
}
