package kernel

// For the tests that draw whole reads, which need package vector.
var HigherModels, LowAutocorrelation, SayIfNothingIsCompared = higherModels, lowAutocorrelation, sayIfNothingIsCompared
