// Package constrained finds all the lowest states of a model with constraints, by branch and bound.
// It understands every kind of term.
//
// # Rules
//
// Each constraint, parity or clause becomes a rule on a sum, with an indicator variable that carries its
// cost, and each product a variable that rules define. So a hard constraint needs no case of its own: the
// threshold clears its indicator, and then it propagates. Where the threshold lets it be broken,
// the search decides its indicator first, and finds the closest states.
//
// # Components
//
// What is undecided falls into components, which are searched one by one, and cached under their whole
// text, never a hash. Each gives its wanted settings by energy, and those multiply. That is how free
// variables and independent groups are counted without being listed. Under a projection the shown
// variables are decided first, and a component without any gives one lowest setting.
//
// # Bounds
//
// The linear bound prices the rules and couplings by Lagrange multipliers. Without any costs it can still
// show that rules conflict, as when there are more jobs than places. Where couplings meet groups of a fixed
// count, a matrix first moves what it can of the couplings into linear costs. Both give reduced costs,
// which force variables and choose the next decision. They count in integers and round down, so that
// floating point only steers, and never decides whether a state is wanted.
//
// # Parts
//
// A part is a path of decisions, each marked with whether its other side is still to be searched. The
// cache ends with each call, so short calls return one piece. Where every piece would repeat most of a
// call's work, the part stays whole and grants its next call four times the work, up to four seconds.
package constrained
