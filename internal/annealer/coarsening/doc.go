// Package coarsening makes one state from a group of anneals, for models in which a few bonds of each
// spin are much stronger than the rest, such as long-range spin glasses.
//
// Single flips settle the strong bonds, and then cannot turn the blocks that those hold together.
// So the spins of every bond that is the same in all states of the group are joined into a block,
// and the blocks become the spins of a smaller model, with all bonds summed between them. Each state
// but the best is annealed again there, at the temperatures that suit its bonds. That is repeated
// until one block is left, or the blocks no longer become fewer.
//
// The idea is the genetic renormalisation of Houdayer and Martin (1999). Unlike package contraction,
// this one never solves the smaller model exactly, so it does not mind how densely the blocks are bonded.
package coarsening
