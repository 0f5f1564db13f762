package sampler

import (
	"math"

	"fairenum/internal/model"
	"fairenum/internal/tunable"
)

const (
	// FrozenAt is β times the smallest gap at which nothing climbs any more.
	FrozenAt = 12

	// An anneal gives one in so many sweeps to its lead-in, and to its quench beside the fewest.
	leadInOneIn, quenchOneIn, fewestQuenchSweeps = 16, 12, 3

	ladderQuenchSweeps = 12
	fewestRungs        = 3
)

var quenching = tunable.Technique("quench")

// Stage is a number of sweeps at one β, per unit of energy.
type Stage struct {
	Beta   float64
	Sweeps int
	Late   bool // it belongs to the quench
}

// Pace is what a family's schedules differ in.
type Pace struct {
	MostStages     int // distinct temperatures in one ramp; a longer one stays at each for several sweeps
	MostRungs      int
	RungSpacing    float64 // neighbours exchange often when their ratio is within 1 + 1/√n, or so many times that near freezing
	SweepsPerRound int     // between two exchanges

	// Round is applied to each result whose last bit may depend on the processor.
	Round func(float64) float64
}

// Cooling makes the schedules of one model.
type Cooling struct {
	Pace
	Model *model.Model

	// Molten and Frozen are β per unit of energy: where nearly any move is taken, and where none uphill is.
	Molten, Frozen float64
}

// unit returns the objective per unit of energy, within the bounds that keep β in the range of a float64.
func (c *Cooling) unit() float64 { return math.Pow10(min(max(c.Model.Exponent, -200), 200)) }

// PerEnergy converts a β per unit of the objective.
func (c *Cooling) PerEnergy(beta float64) float64 { return min(max(beta*c.unit(), 1e-100), 1e100) }

// Range returns Molten and Frozen per unit of the objective.
func (c *Cooling) Range() (molten, frozen float64) { return c.Molten / c.unit(), c.Frozen / c.unit() }

// OverRange returns spec with the temperatures that cover a model's range, when nothing better is known.
func OverRange(spec Spec, a Annealer) Spec {
	molten, frozen := a.Range()
	spec.Hot, spec.Cold = Tidy(molten), Tidy(max(frozen/2, molten))
	return spec
}

// Between returns the point at the given fraction of the geometric way from a to b.
func Between(a, b, fraction float64) float64 { return a * math.Pow(b/a, fraction) }

// Ramp appends a geometric schedule. Its first sweep is at from, and its last at to.
func (c *Cooling) Ramp(stages []Stage, from, to float64, sweeps int, late bool) []Stage {
	count := min(sweeps, c.MostStages)
	for i := range count {
		beta := to
		if i+1 < count {
			beta = Between(from, to, float64(i)/float64(count-1))
		}
		stages = append(stages, Stage{c.Round(beta), sweeps*(i+1)/count - sweeps*i/count, late})
	}
	return stages
}

// Quench appends sweeps from just beyond cold to frozen.
func (c *Cooling) Quench(stages []Stage, cold float64, sweeps int) []Stage {
	frozen := max(c.Frozen, cold)
	return c.Ramp(stages, c.Round(Between(cold, frozen, 1/float64(sweeps+1))), frozen, sweeps, true)
}

// Quenches reports whether a spec's schedule has a lead-in and a quench.
func (s Spec) Quenches() bool { return !s.Plain && quenching.On() }

// Anneal returns the schedule of one anneal. The lead-in and the quench pass quickly over the
// model's whole range, so terms far larger or smaller than the rest still get their turn.
func (c *Cooling) Anneal(spec Spec) []Stage {
	hot, cold := c.PerEnergy(spec.Hot), c.PerEnergy(spec.Cold)
	if !spec.Quenches() {
		return c.Ramp(nil, hot, cold, spec.Sweeps, false)
	}
	leadIn, quench := spec.Sweeps/leadInOneIn, min(spec.Sweeps/2, fewestQuenchSweeps+spec.Sweeps/quenchOneIn)
	stages := c.Ramp(nil, min(c.Molten, hot), hot, leadIn, false)
	stages = c.Ramp(stages, hot, cold, spec.Sweeps-leadIn-quench, false)
	return c.Quench(stages, cold, quench)
}

// Ladder is the plan of a parallel tempering chain.
type Ladder struct {
	Rungs  []Stage // hottest first
	Rounds int     // between two reads
	Yield  int
	Quench []Stage
}

// Ladder returns the plan of one chain.
func (c *Cooling) Ladder(spec Spec) Ladder {
	hot, cold := c.PerEnergy(spec.Hot), c.PerEnergy(spec.Cold)
	count := 1 + int(math.Round(c.Round(math.Log(cold/hot))*math.Sqrt(float64(c.Model.Variables()))/c.RungSpacing))
	l := Ladder{Rungs: c.Ramp(nil, hot, cold, min(max(count, fewestRungs), c.MostRungs), false), Yield: max(spec.Yield, 1)}
	for i := range l.Rungs {
		l.Rungs[i].Sweeps = c.SweepsPerRound
	}
	l.Rounds = max(1, spec.Sweeps/c.SweepsPerRound/l.Yield)
	if spec.Quenches() {
		l.Quench = c.Quench(nil, cold, ladderQuenchSweeps)
	}
	return l
}
