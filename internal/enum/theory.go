package enum

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/combin"
)

// ExpectedSamples returns the samples of a run that finds all of n states, for n below Limit.
// When n is itself a checkpoint, the rule cannot know that it is done and goes on to the next.
func (c Config) ExpectedSamples(n int) int64 { return c.Deadline(c.checkpointAbove(int64(n))) }

// FailureProbability returns the chance that the unguarded rule stops without all n states,
// for n below Limit. It follows the birth chain in which a new state arrives with probability
// rho (n − s)/n when s are in hand: exact for a fair sampler at rho = 1, and an upper bound
// for any sampler that gives every state at least the share rho.
func (c Config) FailureProbability(n int, rho float64) float64 {
	inHand := make([]float64, n+1)
	inHand[0] = 1
	var failure float64
	lowest, t := 0, int64(0)
	for m := c.checkpointAbove(0); lowest < n; m = c.checkpointAbove(m) {
		for deadline := c.Deadline(m); t < deadline; t++ {
			for s := n - 1; s >= lowest; s-- {
				born := inHand[s] * rho * float64(n-s) / float64(n)
				inHand[s] -= born
				inHand[s+1] += born
			}
			for lowest < n && inHand[lowest] < 1e-200 { // denormal numbers are slow, and add nothing
				lowest++
			}
		}
		for ; lowest < min(int(m), n); lowest++ {
			failure += inHand[lowest]
		}
		if m >= c.Limit() {
			break
		}
	}
	return failure
}

// Tightness returns the paper's ratio ρ_τ = C(n, m) (m/n)^τ at τ = ⌈m ln(m/ε)⌉.
func Tightness(n, m int, epsilon float64) float64 {
	size, count := float64(n), float64(m)
	tau := math.Ceil(count * math.Log(count/epsilon))
	return math.Exp(combin.LogGeneralizedBinomial(size, count) + tau*math.Log(count/size))
}

// Binomial returns the Clopper-Pearson interval for a failure rate.
func Binomial(failures, trials int, confidence float64) (low, high float64) {
	k, n, tail := float64(failures), float64(trials), (1-confidence)/2
	high = 1
	if failures > 0 {
		low = mathext.InvRegIncBeta(k, n-k+1, tail)
	}
	if failures < trials {
		high = mathext.InvRegIncBeta(k+1, n-k, 1-tail)
	}
	return low, high
}

// FairBand returns the hit counts that a fair sampler keeps all states within, at least 95% of the time.
func FairBand(states, samples int64) (low, high int64) {
	if states < 2 {
		return samples, samples
	}
	t, p, tail := float64(samples), 1/float64(states), 0.025/float64(states)
	atLeast := func(k int64) float64 { return mathext.RegIncBeta(float64(k), t-float64(k)+1, p) }
	low, high = samples/states, samples/states
	for low > 0 && 1-atLeast(low) > tail {
		low--
	}
	for high < samples && atLeast(high+1) > tail {
		high++
	}
	return low, high
}
