// Package engine is the whole logic of a run, with no clock, queue or database.
//
// A Run names the next Job, any Setup computes it, and the Run folds the Result. Inside, the planner
// chooses the jobs that draw reads: a pilot, the sampling, and the cross-check, with samplers from package tuning.
// The enumeration counts their reads: it keeps the levels and states, feeds the stopping rule, closes
// the set or grows its span, and gives the verdict. A proof takes turns with them (proving.go).
//
// All decide from results and from counted work alone, so a run is a function of its model and
// settings. The enumeration needs nothing that is not stored, which is how Check replays a run.
package engine
