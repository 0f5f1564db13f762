// Package reduce finds what a model really is: a smaller one with the same answer, and a way to lift its states.
//
// A solver's usual presolve keeps one optimum. These reductions keep every wanted state, or under a projection one for
// each, and a state that keeps the smaller model's rules has the energy of the whole state that it stands for.
//
// These follow from what must hold, and so serve every question:
//
//   - propagation, equivalent literals, failed literals and subsumed clauses (simplify.go, implications.go);
//   - rows that are clauses or parities (rows.go), and clauses that are one-hot groups (groups.go) or conflicts (spelling.go);
//   - gates and slacks, which other variables define (definitions.go).
//
// These follow from the objective. Each needs a gain beyond the window's width, so none serves the lowest few objectives:
//
//   - a variable whose better value a few others decide (definitions.go, dominance.go);
//   - the strong persistencies of roof duality (roof.go);
//   - a component whose wanted settings all have one energy (components.go).
//
// Under a projection, a shown variable is only ever defined by shown ones, and a hidden one may take either of two values that tie.
//
// All assume that some state keeps every rule, since the closest states of an infeasible model need all of it. So a model
// is reduced only once such a state is in hand (feasible.go). All work is counted, and the result is a function of the model and the question.
package reduce
