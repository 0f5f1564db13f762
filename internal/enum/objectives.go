package enum

import "math"

// This file is for levels whose states have several objectives. A sampler is at best fair within each,
// so each must meet the rule's deadline with its own samples, and gets an equal share of ε.

const (
	// mostObjectiveSamples, at effort 1, is how far a level is extended for an objective that is seldom sampled.
	mostObjectiveSamples = 10_000_000

	// One extension multiplies the samples by at least the first of these, and at most the second.
	leastObjectiveStep, mostObjectiveStep = 1.125, 4
)

// AwaitObjectives makes a rule of any kind turn to Reviewing before it stops. It is not part of the Position.
func (r *Rule) AwaitObjectives() { r.awaitsObjectives = true }

// objective is the part of a level that has one objective.
type objective struct {
	hits              []int64
	clusters          []int32 // numbered afresh
	samples, distinct int64
}

func (s Structure) byObjective(hits []int64) (objectives []objective) {
	renumbered, counts := map[[2]int32]int32{}, map[int32]int32{}
	for state, place := range s.Objectives {
		for len(objectives) <= int(place) {
			objectives = append(objectives, objective{})
		}
		o := &objectives[place]
		o.hits, o.samples, o.distinct = append(o.hits, hits[state]), o.samples+hits[state], o.distinct+min(hits[state], 1)
		if s.Clusters != nil {
			key := [2]int32{place, s.Clusters[state]}
			if _, known := renumbered[key]; !known {
				renumbered[key] = counts[place]
				counts[place]++
			}
			o.clusters = append(o.clusters, renumbered[key])
		}
	}
	return objectives
}

// Shortage says how far the objectives of a level are from having their samples.
type Shortage struct {
	Objectives int     // that have too few
	Factor     float64 // by which the level's samples must grow; infinite if an objective has none
}

// Shortage holds each objective's samples against what the rule wants for its states.
func (r *Rule) Shortage(structure Structure) (short Shortage) {
	objectives, config := structure.byObjective(r.hits), r.config
	config.Epsilon /= float64(max(len(objectives), 1))
	counted := float64(r.Samples-r.Discounted) / float64(max(r.Samples, 1))
	for _, o := range objectives {
		needed := config.Needs(o.distinct, float64(len(o.hits))/structure.symmetry())
		factor := float64(needed) / (counted * float64(o.samples))
		short.Factor = max(short.Factor, factor)
		if factor > 1 {
			short.Objectives++
		}
	}
	return short
}

// extendForObjectives extends the deadline if an objective has too few samples, and more are still affordable.
func (r *Rule) extendForObjectives(short Shortage, exhausted bool) bool {
	if short.Objectives == 0 || exhausted || float64(r.Samples) >= mostObjectiveSamples*r.config.Effort {
		return false
	}
	step := min(max(readFloorMargin*short.Factor, leastObjectiveStep), mostObjectiveStep)
	r.decide(Extend, ReasonObjective, int64(math.Ceil(step*float64(r.Samples))))
	return true
}

// ReviewObjectives is Review for the rules that have no guard.
func (r *Rule) ReviewObjectives(structure Structure, exhausted bool) {
	r.Status = Sampling
	if !r.extendForObjectives(r.Shortage(structure), exhausted) {
		r.end(Stopped, Stop, ReasonCheckpoint)
	}
}

// assessObjectives replaces what f says of evenness by the worst that any one objective shows.
func (f *Fairness) assessObjectives(hits []int64, structure Structure, epsilon float64) {
	objectives := structure.byObjective(hits)
	count, needed := float64(len(objectives)), 0.0
	f.Objectives, f.PValue, f.Rho = int64(len(objectives)), 1, 1
	for _, o := range objectives {
		own := Assess(o.hits, Structure{Clusters: o.clusters, Symmetry: structure.Symmetry}, epsilon/count)
		f.PValue, f.Rho = min(f.PValue, count*own.PValue), min(f.Rho, own.Rho)
		needed = max(needed, float64(own.Needed)*float64(f.Samples)/float64(max(own.Samples, 1)))
	}
	f.Needed = 0
	if f.Rho > 0 {
		f.Needed = int64(min(math.Ceil(needed), 1<<62))
	}
}
