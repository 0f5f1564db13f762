package enum

import (
	"math/bits"
	"math/rand/v2"
)

// ExperimentResult is the result of an Experiment.
type ExperimentResult struct {
	N, Runs, Failures int
	Samples           int64 // of a run that found every state; 0 if none did
}

// Experiment runs an unguarded rule many times on a fair sampler of n states.
func Experiment(config Config, n, runs int, seed int64) ExperimentResult {
	experiment := ExperimentResult{N: n, Runs: runs}
	random := rand.NewPCG(uint64(seed), uint64(n))
	rule := New(config)
	for range runs {
		rule.OpenLevel()
		for range n {
			rule.AddState() // unknown to Algorithm 1 until it is sampled
		}
		for rule.Status == Sampling {
			state, _ := bits.Mul64(random.Uint64(), uint64(n))
			rule.Sample(int(state))
		}
		rule.TakeDecisions()
		if rule.Distinct == int64(n) {
			experiment.Samples = rule.Samples
		} else {
			experiment.Failures++
		}
	}
	return experiment
}
