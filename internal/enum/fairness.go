package enum

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// significance is the p-value below which hit counts are taken to show bias.
const significance = 0.001

// Fairness is what a level's hit counts say about the sampler.
type Fairness struct {
	States     int64   `json:"states"`   // known, whether sampled or not
	Clusters   int64   `json:"clusters"` // groups of states joined by zero-cost moves
	Samples    int64   `json:"samples"`
	FewestHits int64   `json:"fewest_hits"`
	MostHits   int64   `json:"most_hits"`
	Unsampled  int64   `json:"unsampled"`   // known states with no hit
	Singletons int64   `json:"singletons"`  // states with one hit
	PValue     float64 `json:"p_value"`     // of the hypothesis that all states are equally likely
	UnseenMass float64 `json:"unseen_mass"` // Good-Turing: the chance that the next sample is new
	Unseen     float64 `json:"unseen"`      // Chao: how many states were never sampled, at least
	Rho        float64 `json:"rho"`         // a cautious lowest share, where 1 is fair
	Needed     int64   `json:"needed"`      // samples that keep the bound at that share; 0 if no number does

	// Objectives, if above 1, says that PValue, Rho and Needed compare states only within each of so many objectives.
	Objectives int64 `json:"objectives,omitempty"`
}

// Structure is what the model says about a level's states. Its zero value says nothing.
type Structure struct {
	// Clusters numbers, from 0, the cluster of each state. Closure completes a cluster from any
	// one member, so only a whole cluster can be missed. With nil, each state stands alone.
	Clusters []int32

	// Symmetry is the fewest states that any cluster can have, such as 2 under a global flip.
	Symmetry float64

	// Objectives numbers, from 0, the objective of each state. With nil, all have the same.
	Objectives []int32
}

func (s Structure) symmetry() float64 { return max(s.Symmetry, 1) }

// Biased reports whether the hit counts speak against a fair sampler.
func (f Fairness) Biased() bool { return f.PValue < significance }

// Undersampled reports whether the sampler is biased and was not given the samples to make up for it.
func (f Fairness) Undersampled() bool { return f.Biased() && (f.Needed == 0 || f.Samples < f.Needed) }

// Assess measures how evenly the hits fell on the states.
func Assess(hits []int64, structure Structure, epsilon float64) Fairness {
	f := Fairness{States: int64(len(hits)), PValue: 1}
	var doubletons float64
	for i, count := range hits {
		if i == 0 || count < f.FewestHits {
			f.FewestHits = count
		}
		f.MostHits = max(f.MostHits, count)
		f.Samples += count
		switch count {
		case 0:
			f.Unsampled++
		case 1:
			f.Singletons++
		case 2:
			doubletons++
		}
	}
	if f.Samples == 0 {
		return f
	}
	singletons, samples := float64(f.Singletons), float64(f.Samples)
	f.UnseenMass = singletons / samples
	f.Unseen = max(0, singletons*(singletons-1)) / (2 * (doubletons + 1)) // the bias-corrected form
	f.PValue = f.uniformity(hits)

	lowest, clusters := lowestRate(hits, structure.Clusters)
	f.Clusters, f.Rho = clusters, min(1, lowest*float64(f.States)/samples)
	if f.Rho > 0 {
		// A union bound over the clusters, each as small and as rare as one can be, with half of ε.
		perState := math.Log(2*float64(clusters)/epsilon) / (f.Rho * structure.symmetry())
		f.Needed = int64(min(math.Ceil(perState*float64(f.States)), 1<<62))
	}
	if slices.Contains(structure.Objectives, 1) {
		f.assessObjectives(hits, structure, epsilon)
	}
	return f
}

// uniformity joins three tests by Bonferroni's inequality. The two on the extreme counts use
// exact binomial tails, and the one on the spread turns to Cantelli's inequality where the
// chi-squared limit does not hold, so small counts raise no false alarm.
func (f Fairness) uniformity(hits []int64) float64 {
	if f.States < 2 || f.Samples < 2 {
		return 1
	}
	n, t := float64(f.States), float64(f.Samples)
	fewest, most := float64(f.FewestHits), float64(f.MostHits)
	tooFew := n * mathext.RegIncBeta(t-fewest, fewest+1, 1-1/n)
	tooMany := n * mathext.RegIncBeta(most, t-most+1, 1/n)

	mean, chiSquared := t/n, 0.0
	for _, count := range hits {
		chiSquared += (float64(count) - mean) * (float64(count) - mean) / mean
	}
	spread := 1.0
	if excess, variance := chiSquared-(n-1), 2*(n-1)*(1-1/t); mean >= 10 {
		spread = mathext.GammaIncRegComp((n-1)/2, chiSquared/2)
	} else if excess > 0 {
		spread = variance / (variance + float64(excess*excess))
	}
	return min(1, 3*min(tooFew, tooMany, spread))
}

// lowestRate returns a cautious number of hits per state in the rarest cluster.
func lowestRate(hits []int64, clusters []int32) (lowest float64, count int64) {
	type total struct{ hits, states int64 }
	totals := make([]total, 0, len(hits))
	for state, stateHits := range hits {
		cluster := state
		if clusters != nil {
			cluster = int(clusters[state])
		}
		for len(totals) <= cluster {
			totals = append(totals, total{})
		}
		totals[cluster].hits += stateHits
		totals[cluster].states++
	}
	lowest = math.Inf(1)
	for _, cluster := range totals {
		lowest = min(lowest, poissonBound(float64(cluster.hits), -1.645)/float64(cluster.states))
	}
	return lowest, int64(len(totals))
}

// poissonBound returns the mean that lies z standard errors from a Poisson count, by the
// Wilson-Hilferty approximation.
func poissonBound(count, z float64) float64 {
	if count == 0 {
		return 0
	}
	root := max(0, 1-1/(9*count)+z/(3*math.Sqrt(count)))
	return count * root * root * root
}
