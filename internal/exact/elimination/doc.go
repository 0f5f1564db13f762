// Package elimination finds all ground states of a thin model by eliminating its variables in turn.
//
// # The way forward
//
// Each term lies in the bucket of its first variable. Emptying a bucket sums its terms and tables,
// and takes the lower sum over the variable's two values. That gives a table over the bucket's
// scope, the later variables that it touches, which goes into the bucket of the first of those.
// The size of the largest scope is the width of the order, and the work grows as 2^width.
//
// Tables hold energies modulo 2^8, 2^16, 2^32 or 2^64. Choosing the lower of two sums needs only
// their difference, and that is at most what one flip of the variable can change, however large the
// sums are. So bytes serve whenever no flip changes the energy by more than 127. The optimum itself
// is the energy of the state of all zeros, plus what each bucket gains at the first entry of its table.
//
// # The way back
//
// Going through the buckets in reverse finds the entries that ground states pass through, and these
// become the nodes of one diagram. Where the tables are too many to keep, the way forward keeps only
// checkpoints, and the tables between two of them are computed again.
//
// With a slack, the way back also reaches the entries that states a little above the optimum pass
// through. Where the lowest objectives are wanted, it narrows as soon as it has met so many. Each
// entry then gets the list of energies that occur below it, and each energy of the whole gets a
// diagram. If the energies are too many for that, the states are listed one by one.
//
// Under a projection, a bucket with no shown variable in or below it takes only one best value. So
// hidden variables go first where the width allows. Otherwise the diagram has several extensions of a
// projection, which the proof removes.
//
// # Terms
//
// Fields, couplings and products of bits are treated as clauses. Parities, products of spins and
// constraints have truth tables, so each may have at most 16 variables.
//
// # Wide models
//
// If a table would be too large, or the work too long for one step, some variables are fixed, and
// each of their settings is a step of its own. A part is a range of settings. In a model without
// fields one fixed variable stays clear, and the other states are the mirror images.
//
// # Orders
//
// In a quadratic model, variables that strong fields force are first cut off from their neighbours.
// The file's order then competes with greedy orders of least fill, which suit irregular graphs, and
// with sweeps, which suit lattices. The effort is counted, and is a small share of the best cost so far.
package elimination
