// Package engine is the whole logic of a run, with no clock, queue or database.
//
// A Run names the next batch as a Job, any Setup computes it, and the Run folds the Result.
// Inside, the planner chooses jobs: a pilot that tunes the sampler, batches of reads, and
// the cross-check. The enumeration counts their reads: it keeps the levels and states, feeds the
// stopping rule, closes the set and gives the verdict.
//
// Both decide from the reads and from counted work alone, so a run is a function of its model
// and settings. The enumeration needs nothing that is not stored, which is how Check replays a run.
package engine
