// Package dense finds all ground states of a quadratic model of up to 128 variables, however they are coupled.
//
// Since a spin's square is 1, any diagonal can be added to the matrix of couplings at a known cost.
// The least one that makes it positive definite (diagonal.go) turns the energy into a constant and
// a sum of squares, of which the k-th depends on the first k spins alone (squares.go). The search
// sets the spins in that order, and leaves a branch once its squares add up to more than the threshold allows.
//
// Where the matrix has a low rank, as in planted Wishart models and number partitioning, the first
// squares are all near zero and rule out nothing. The search then meets in the middle: it looks up,
// in a k-d tree, the settings of many spins at once that keep the first large squares small (tree.go).
//
// The squares are computed in floating point, and only decide what is left out. All that their
// rounding can amount to is added to the threshold, and a state is offered by its exact energy.
//
// A field is a coupling with one more spin. The first spin stays clear, and a part is an interval of
// settings of the others, read as a binary number with the earliest spin highest.
package dense
