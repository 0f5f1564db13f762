// Package exact proves what the ground states of a model are.
//
// A Prover chooses among the methods in the subpackages, and computes Tasks. A Proof says which
// tasks are open and takes their Reports in order, so the tasks can be computed anywhere and the
// proof can be saved between any two. Solve does all of that in one call.
package exact
