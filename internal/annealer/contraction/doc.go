// Package contraction merges a few states of a sparse model into one that is at least as good as each.
//
// A bond whose ends agree in all the states, or differ in all, is contracted. That leaves blocks of
// variables that flip as one (blocks.go). Variable elimination finds the best blocks to flip in a given
// state (order.go, tables.go, draw.go). Where the blocks are too entangled for small tables, some are
// fixed, which means that they do not flip.
//
// A read takes many such merges of some tens of microseconds each. So unlike the exact methods, this
// package plans greedily, proves nothing, and reuses all its memory.
//
// # Fairness
//
// A uniform draw from the best states that a group's blocks allow is not fair. A rare state must first be
// in the group, and then competes with every combination of the common ones, so each such draw makes
// it rarer. So among equally good results, Improve takes the one that changes the fewest bonds of the group's
// best state. Redraw does draw uniformly, but takes its blocks from other states than the one that it changes.
package contraction
