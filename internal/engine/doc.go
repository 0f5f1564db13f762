// Package engine has the terms of a run: its settings, its jobs, and the record that it leaves.
// The packages below it are the whole logic of a run, with no clock, queue or database.
//
//   - runner names the next job, computes any job, and folds the results in order.
//   - tuning chooses the samplers, effort says how much work each step is worth, and schedule whose turn it is.
//   - enumeration takes each read to the stopping rule, on behalf of a goal: listing or counting.
//   - ledger is what the run knows. It alone admits states and opens levels.
//   - closing and spanning find the states that follow from known ones, and proved takes in a proof's.
//   - verdict words the outcome, and replay checks a stored record.
//
// All decide from results and from counted work alone, so a run is a function of its Subject.
package engine

// Version is that of the engine. It rises with any change that gives some run other reads, states
// or decisions. A worker takes runs of its own version and of earlier ones.
const Version = 4
