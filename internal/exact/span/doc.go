// Package span finds all that a few states of a model imply.
//
// Ground states are mostly combinations of a few local choices. A bond between two variables is
// contracted if they agree in all the given states, or differ in all; a field is a bond to a
// variable that never changes. What remains is a small model, which an exact method solves. Its
// ground states are the span of the given ones. Each is a true state of the model with an energy at
// least as good as theirs, so their number is a certain lower bound.
package span
