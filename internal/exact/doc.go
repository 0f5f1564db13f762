// Package exact proves what the ground states of a model are.
//
// A Prover chooses among the methods in the subpackages, and computes Tasks. A Proof says which
// tasks are open and takes their Reports in order, so the tasks can be computed anywhere and the
// proof can be saved between any two. Solve does all of that in one call.
//
// The methods work on rounded weights and may offer more than is asked. A proof keeps what can
// still belong to the answer, and at its end cuts that to the wanted objectives and to one state for
// each projection.
package exact
