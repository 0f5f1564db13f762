package engine

import "fairenum/internal/annealer"

const (
	checkJobs        = 12 // in one cross-check, unless that makes them too long
	mostCheckJobWork = 500 * workMillisecond
	sweepsPerHarvest = 32
	mostHarvests     = 256
)

func (s *Setup) checkJobWork(samplingWork int64) int64 {
	return min(s.checkWork(samplingWork)/checkJobs+1, mostCheckJobWork)
}

// checkSampler returns the cross-check's sampler for one turn. Its reads need not be fair or
// independent: they only have to go where the run's own sampler does not.
func (s *Setup) checkSampler(own annealer.Spec, turn int, work int64) annealer.Spec {
	spec := annealer.Spec{Method: annealer.Annealing, Sweeps: max(own.Sweeps, firstSweeps), Hot: own.Hot, Cold: own.Cold, Swaps: true}
	if !s.settings.builtIn() || !s.tunesBeta() {
		molten, frozen := s.problem.Range()
		spec.Hot, spec.Cold = annealer.Tidy(molten), annealer.Tidy(max(frozen/2, molten))
	}
	spec = s.problem.fitCheck(spec, own, turn)
	switch turn % 3 {
	case 0: // long tempering chains, which forget where they started
		spec.Method, spec.Sweeps, spec.Narrow = annealer.Tempering, sweepsPerHarvest, true
		harvests := max(1, work/s.problem.Work(spec))
		spec.Sweeps, spec.Yield = sweepsPerHarvest*int(harvests), int(min(harvests, mostHarvests))
	case 1: // much slower anneals
		spec.MergeSpec, spec.Coarsens, spec.Narrow = own.ForCheck(turn/3), own.Coarsens, true
		if others := s.problem.LenienceVariations(spec); len(others) > 0 { // the other turns take hard parities at their true cost
			spec = others[turn/3%len(others)]
		}
		spec.Sweeps *= int(min(max(1, work/s.problem.Work(spec)), 16))
	default: // fast ones, which weigh a basin by its width
		spec.Sweeps = max(fewestSweeps, spec.Sweeps/8)
	}
	return spec
}
