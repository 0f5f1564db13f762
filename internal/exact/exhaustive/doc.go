// Package exhaustive finds all ground states of a small model by going through every state.
//
// Fourteen variables are inner ones: their settings are the rows and columns of a grid that fits
// the fastest cache. The other variables are outer ones, and change one at a time in Gray-code
// order. The energy of a state is the sum of an entry of the grid, a number for its row, a number
// for its column and a base. A coupling with an outer variable touches only the last three, so a
// flip is one short vector addition, and a state costs one addition and one comparison in a lane.
// A part is a range of steps of the Gray code. In a model without fields the last outer variable
// stays clear, and each state is offered with its mirror image.
//
// A product of bits is a pattern, as a clause is. Parities, which include products of spins, and
// constraints are added to each grid before it is scanned, a vector at a time.
//
// Lanes have 16, 32 or 64 bits. Weights that do not fit are rounded down, so that a lane holds a
// lower bound, and a state that passes is checked with the true weights. If too many pass in vain,
// the search goes on in wider lanes. Those of 64 bits are always exact.
package exhaustive
