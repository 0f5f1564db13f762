// Package closure knows the moves and symmetries that keep a model's energy. It completes a set of
// states under them, without trusting any sampler, and groups the states into classes.
//
// Costs in floating point only choose which moves to try. A state joins a set by its exact energy.
package closure
