package engine

import (
	"math"

	"fairenum/internal/enum"
)

// Work is counted in units of about a nanosecond on the reference core.
const (
	workMicrosecond = 1000
	workMillisecond = 1000 * workMicrosecond
	workSecond      = 1000 * workMillisecond
)

// Floors and ceilings at effort 1. Settings.Effort multiplies each.
const (
	sampleFloor        = 2000
	readFloor          = 4000
	outsideSampleFloor = 100 // outside reads are dear, and the cross-check guards the optimum

	checkWorkPerVariable = 2 * workMillisecond
	mostBlockWork        = 10 * workSecond  // the pilot tries no slower sampler, since a budget can only end a run between batches
	stretchWork          = 100 * workSecond // bias stops stretching the deadline once a level has cost this

	// A level that has no sample after this many reads and this much work is given up.
	dryReads        = 100_000
	dryWork         = 20 * workSecond
	outsideDryReads = 10_000
)

// The floors shrink, to leastFloorShare at most, until they cost no more than floorWork.
const (
	floorWork       = 10 * workSecond
	leastFloorShare = 1.0 / 16
)

// checkShare of a level's sampling work goes to each cross-check, when that is above its floor.
const checkShare = 0.2

func (s *Setup) scaled(amount float64) int64 {
	return int64(min(math.Ceil(amount*s.settings.Effort), 1<<60))
}

// floors returns the least effort of the guarded rule on the current level. Dear samples halve
// it a few times: each of them has searched that much longer.
func (e *enumeration) floors() enum.Evidence {
	s, share := e.setup, 1.0
	for share > leastFloorShare && share*sampleFloor*float64(e.Level.Work) > floorWork*float64(e.rule.Samples) {
		share /= 2
	}
	floors := enum.Evidence{Structure: enum.Structure{Symmetry: s.moves.Symmetry()}}
	if s.settings.builtIn() {
		floors.SampleFloor, floors.ReadFloor = s.scaled(share*sampleFloor), s.scaled(share*readFloor)
	} else {
		floors.SampleFloor = max(s.scaled(outsideSampleFloor), s.recordedSamples-int64(e.Level.Variants.Count))
	}
	floors.SampleFloor = max(floors.SampleFloor, e.wholeStateSamples())
	return floors
}

// checkWork returns the work of one cross-check. A tiny model needs no more than visits all its states.
func (s *Setup) checkWork(samplingWork int64) int64 {
	n := s.model.Variables()
	floor := min(checkWorkPerVariable*float64(min(n, 2000)+1), math.Ldexp(10*workMicrosecond, min(n, 60)))
	return max(s.scaled(floor), int64(checkShare*float64(samplingWork)))
}

func (s *Setup) dry(reads, work int64) bool {
	if s.settings.builtIn() {
		return reads >= s.scaled(dryReads) && work >= s.scaled(dryWork)
	}
	return s.settings.External() && reads >= s.scaled(outsideDryReads)
}
