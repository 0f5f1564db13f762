// Package clique finds all heaviest cliques and independent sets by branch and bound.
//
// It takes any problem in which every coupling is a conflict: so large that clearing one of its two
// variables gains more than the slack. The wanted states are then sets of compatible vertices, and
// a vertex weighs what it takes off the energy. Ties are kept throughout. States that are certainly
// more than the slack above the optimum may be left out, even if the threshold would let them in.
//
// # Planning
//
// Where conflicts are few, a vertex that a better one can replace is excluded. What is left falls
// into components. The small ones are solved at once, and their combinations are offered as
// diagrams. The largest, together with any that were too hard, is the kernel, a matrix of bits.
//
// The kernel's vertices are put in degeneracy order, or colour by colour if the graph hides a
// partition into few colours.
//
// # Searching
//
// The search adds one vertex at a time to a chosen set. At each step, a bound discards as many
// candidates as are together too light to reach the weight that is needed. Every wanted set holds
// one of the other candidates, so those are the branches.
//
//   - For equal weights, the bound is a greedy colouring, cut off one colour short of the need (San
//     Segundo and others, 2011). Further vertices are discarded if unit propagation shows that they
//     cannot be had together with a vertex from each of some colours (Li and Quan, 2010).
//   - For other weights, it is a cover by colours that share out the weights (Babel, 1994).
//
// Candidates that have become few move to a matrix of their own, so even a large sparse graph is
// mostly searched in rows of two words. Where conflicts are few, such a matrix is also ordered anew.
//
// Before it starts, the search aims briefly at sets that nearly reach the number of colours, which
// finds planted cliques that an annealer misses.
//
// # Parts
//
// A part lists the open forks of an interrupted search, each as its chosen vertices, candidates
// and branches. It is split between branches, whose work is estimated by random probes.
package clique
