package tuning

import (
	"fairenum/internal/annealer"
	"fairenum/internal/tunable"
)

const (
	checkJobs        = 12 // in one cross-check, unless that makes them too long
	mostCheckJobWork = 500 * workMillisecond
	sweepsPerHarvest = 32
	mostHarvests     = 256
)

var checkTempering = tunable.Technique("check-tempering")

// CheckJobWork returns the work of one job of a cross-check that has so much in all.
func CheckJobWork(checkWork int64) int64 { return min(checkWork/checkJobs+1, mostCheckJobWork) }

// CheckSampler returns the cross-check's sampler for one turn. Its reads need not be fair or
// independent: they only have to go where the run's own sampler does not.
func (s *Tuner) CheckSampler(own annealer.Spec, turn int, work int64) annealer.Spec {
	spec := annealer.Spec{Method: annealer.Annealing, Sweeps: max(own.Sweeps, firstSweeps), Hot: own.Hot, Cold: own.Cold, Swaps: true}
	if !s.options.BuiltIn || !s.tunesBeta() {
		molten, frozen := s.Range()
		spec.Hot, spec.Cold = annealer.Tidy(molten), annealer.Tidy(max(frozen/2, molten))
	}
	spec = s.fitCheck(spec, own, turn)
	switch sort := turn % 3; {
	case sort == 0 && checkTempering.On(): // long tempering chains, which forget where they started
		spec.Method, spec.Sweeps, spec.Narrow = annealer.Tempering, sweepsPerHarvest, true
		harvests := max(1, work/s.Work(spec))
		spec.Sweeps, spec.Yield = sweepsPerHarvest*int(harvests), int(min(harvests, mostHarvests))
	case sort <= 1: // much slower anneals
		spec.MergeSpec, spec.Coarsens, spec.Narrow = own.ForCheck(turn/3), own.Coarsens, true
		if others := s.LenienceVariations(spec); len(others) > 0 { // the other turns take hard parities at their true cost
			spec = others[turn/3%len(others)]
		}
		spec.Sweeps *= int(min(max(1, work/s.Work(spec)), 16))
	default: // fast ones, which weigh a basin by its width
		spec.Sweeps = max(fewestSweeps, spec.Sweeps/8)
	}
	return spec
}
