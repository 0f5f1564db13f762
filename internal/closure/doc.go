// Package closure knows the moves and symmetries that keep a model's energy. It completes a set of
// states under them, without trusting any sampler.
package closure
