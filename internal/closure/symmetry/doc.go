// Package symmetry finds the permutations and flips of variables that keep a model, and groups states by them.
//
// Most models have none but their mirrors, and a few passes over a quadratic one show that
// (colours.go, cycles.go). Any other model goes through these steps:
//
//  1. It is rewritten in a form that depends little on how it was written: short terms as one
//     polynomial in spins, and constraints as one-sided inequalities (form.go, rules.go).
//  2. The form becomes a coloured graph with a vertex for each literal (graph.go).
//  3. Colour refinement with individualisation proposes automorphisms of the graph (partition.go, search.go).
//  4. A proposal is accepted only if it maps every term of the form to an equal one (verify.go).
//
// If the model's weights are rounded floats, those of the form that differ by no more than rounding
// are made equal before step 2 (rounding.go). Such a symmetry keeps energies only up to rounding.
//
// Hashes only guide the search, so a collision can cost time but cannot give a false symmetry.
// All effort is counted in steps, and the result is a function of the model alone.
package symmetry
