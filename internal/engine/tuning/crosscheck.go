package tuning

import (
	"fairenum/internal/annealer"
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/tunable"
)

const (
	checkJobs        = 12 // in one cross-check, unless that makes them too long
	mostCheckJobWork = 500 * workMillisecond
	sweepsPerRead    = 32
	mostYield        = 256

	// So few turns draw from the model as it was given, which would show a state that a reduction had lost.
	unreducedOneIn = 5

	// Beside the run's own anneals, a fast one has so many times fewer sweeps, and a slow one up to so many times more.
	checkSpeedUp, mostCheckSlowdown = 8, 16
)

// The sorts of turn in a cross-check.
const (
	temperingTurn = iota // long chains, which forget where they started
	_                    // slow anneals
	fastTurn             // fast ones, which weigh a valley by its width
	checkSorts
)

var checkTempering = tunable.Technique("check-tempering")

// CheckJobWork returns the work of one job of a cross-check that has so much in all.
func CheckJobWork(checkWork int64) int64 { return min(checkWork/checkJobs+1, mostCheckJobWork) }

// CheckSampler returns the cross-check's sampler for one turn. Its reads need not be fair or
// independent: they only have to go where the run's own sampler does not.
func (s *Tuner) CheckSampler(own annealer.Spec, turn int, work int64) annealer.Spec {
	if s.lifting != nil && turn%unreducedOneIn == 1 {
		whole := s.unreduced()
		spec := whole.CheckSampler(whole.firstSampler(), turn/unreducedOneIn+1, work)
		spec.Unreduced = true
		return spec
	}
	spec := annealer.Spec{Method: annealer.Annealing, Sweeps: max(own.Sweeps, firstSweeps), Hot: own.Hot, Cold: own.Cold, Swaps: true}
	if !s.options.BuiltIn || !s.tunesBeta() {
		spec = annealer.Spec(sampler.OverRange(sampler.Spec(spec), s))
	}
	spec = s.ForCheck(spec, own, turn)
	switch sort := turn % checkSorts; {
	case sort == temperingTurn && checkTempering.On():
		spec.Method, spec.Sweeps, spec.Narrow = annealer.Tempering, sweepsPerRead, true
		reads := max(1, work/s.Work(spec))
		spec.Sweeps, spec.Yield = sweepsPerRead*int(reads), int(min(reads, mostYield))
	case sort == fastTurn:
		spec.Sweeps = max(fewestSweeps, spec.Sweeps/checkSpeedUp)
	default:
		spec.Narrow = true
		spec = s.ForSlowCheck(spec, own, turn/checkSorts)
		spec.Sweeps *= int(min(max(1, work/s.Work(spec)), mostCheckSlowdown))
	}
	return spec
}
