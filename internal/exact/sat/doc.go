// Package sat finds all the cheapest states of a formula by a clause-learning search with components.
// It understands clauses with penalties that are not negative, parities and linear constraints, and
// beside those a linear objective.
//
// # Why not a library
//
// A solver library answers whether one solution exists. This search must also stop after an exact
// amount of counted work, give the same on every machine, go on from a short text in another
// process, and count solutions without visiting each. All of that reaches into the solver's
// innermost loops, which the pure-Go solvers gini and gophersat keep to themselves.
//
// # The solver
//
// Clauses that are dearer than the threshold must hold. Each other clause gives a costly literal,
// which holds when the clause is violated, and the sum of their weights has a bound. The solver has
// watched literals, learns minimised first-UIP clauses from clauses and bound alike, and decides by
// activity. Its lower bound adds up cores: sets of costly literals of which propagation shows that
// one must hold. A cube (the states that have some literals) that resists for long is halved by
// looking ahead.
//
// Parities that share variables form a matrix, which Gauss–Jordan elimination keeps reduced as they are
// assigned, so that every literal which they force together is found. A row gives the reason for it.
// Each side of a linear constraint is a capacity, which denies the literals that no longer fit.
//
// # From one state to all
//
// The search keeps a witness: a wanted state that agrees with all decisions so far. What is left of
// the formula falls into components, whose settings multiply. A component is decided on one
// variable. The witness's side needs no search, and the other is entered only if the solver finds a
// new witness there. The results form a diagram, and are cached under the component's whole text,
// never a hash. No clause is added to block a solution. If the formula has a narrow tree decomposition,
// the variable is one nearest to its middle, as in sharpSAT-TD (Korhonen and Järvisalo, 2021).
//
// Caching with learning is unsound where another component has no solution, since a learnt clause
// may then cut off anything. Here the witness shows that every component has one. For the same
// reason, a component is searched while the others are assumed to cost what they do in the witness.
// That either yields all of its cheapest settings, or a cheaper witness, with which the search of
// the cube begins again.
//
// With a slack, wanted states differ in energy. The search then decides the costly literals first,
// and counts only what is left.
//
// Under a projection it decides only shown variables. A component without any takes the witness's
// values, once deciding the literals that the witness pays there has shown that none are cheaper.
//
// # Parts
//
// A part is a path of decisions, each marked with whether its other side is still to be searched.
// It also carries the energy of the best witness, which may not have been offered yet. States that
// are more than the slack above that cannot belong to the answer, and are left out.
//
// Where every clause must hold, a call that has mostly refuted hands its best learnt clauses and its
// order of variables on to its pieces, in some tens of kilobytes at most. They come with the bound
// that they rest on, and a call with a higher one ignores them.
//
// The other learnt clauses and the cache end with each call, so short calls return one piece. And where
// every piece would repeat most of a call's work, as in a product of many components, the part stays
// whole and grants its next call two or four times the work, up to four seconds, whatever the meter says.
package sat
