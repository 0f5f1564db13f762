package enum

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"
)

// The sizes in the paper's experiment are the multiples of the step, up to the largest.
const (
	validationSizeStep    = 50
	validationLargestSize = 1000
)

// validationSlice is how many runs share a seed and a goroutine. It keeps Ctrl-C quick.
const validationSlice = 1000

// Validation is the paper's experiment for one number of states, beside its theory.
type Validation struct {
	N             int     `json:"n"`
	Runs          int     `json:"runs"`
	Samples       int64   `json:"samples"` // of a run that found every state; 0 if none did
	Failures      int     `json:"failures"`
	FailureRate   float64 `json:"failure_rate"`
	StandardError float64 `json:"standard_error"`

	TheorySamples     int64   `json:"theory_samples"`
	TheoryFailureRate float64 `json:"theory_failure_rate"`
	Agrees            bool    `json:"agrees"`
}

// PaperConfig returns the rule of the paper's experiment: ε = 0.01, and checkpoints 2 … 1024.
func PaperConfig() Config {
	return Config{Rule: Paper, Epsilon: 0.01, Checkpoints: PowersOfTwo(10), Effort: 1}
}

// Validate runs the real rule on a fair sampler of 50, 100, …, 1000 states, on all cores.
// It calls progress, never twice at once, with the share of the work that is done.
func Validate(ctx context.Context, runs int, seed int64, progress func(share float64)) ([]Validation, error) {
	config, seeds := PaperConfig(), rand.New(rand.NewPCG(uint64(seed), 0))
	results := make([]Validation, validationLargestSize/validationSizeStep)
	var done, total float64
	for i := range results {
		n := (i + 1) * validationSizeStep
		results[i] = Validation{N: n, Runs: runs, TheorySamples: config.ExpectedSamples(n)}
		total += float64(runs) * float64(results[i].TheorySamples)
	}
	var mutex sync.Mutex
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range results {
		result := &results[i]
		for left := runs; left > 0 && ctx.Err() == nil; left -= validationSlice {
			sliceSeed := seeds.Int64()
			group.Go(func() error {
				experiment := Experiment(config, result.N, min(left, validationSlice), sliceSeed)
				mutex.Lock()
				defer mutex.Unlock()
				result.Failures, result.Samples = result.Failures+experiment.Failures, max(result.Samples, experiment.Samples)
				done += float64(experiment.Runs) * float64(result.TheorySamples)
				progress(done / total)
				return nil
			})
		}
	}
	_ = group.Wait() // no slice fails
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	for i := range results {
		results[i].judge(config.FailureProbability(results[i].N, 1))
	}
	return results, nil
}

// judge uses an exact interval, since most counts are too small for standard errors. It is so wide
// that a correct rule disagrees at some size in at most one experiment of 50,000.
func (v *Validation) judge(theory float64) {
	const confidence = 1 - 1e-6
	v.TheoryFailureRate, v.FailureRate = theory, float64(v.Failures)/float64(v.Runs)
	v.StandardError = math.Sqrt(v.FailureRate * (1 - v.FailureRate) / float64(v.Runs))
	low, high := Binomial(v.Failures, v.Runs, confidence)
	v.Agrees = low <= theory && theory <= high && (v.Samples == v.TheorySamples || v.Failures == v.Runs)
}

// Experiment runs an unguarded rule many times on a fair sampler of n states. It fills in only what it counts.
func Experiment(config Config, n, runs int, seed int64) Validation {
	experiment := Validation{N: n, Runs: runs}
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
