// Package audit checks a set of states against its model without trusting any sampler: it closes
// the set under zero-cost moves, and solves the model exactly where that is affordable.
package audit
