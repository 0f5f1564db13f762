// Package lenience anneals as if hard parities were cheaper than they are; the energies of its reads are still the model's.
//
// At their true cost, parities freeze into an arbitrary solution long before the other terms are felt. At a lower one,
// both freeze together, but the cheapest state may then break a parity. So trials must decide how lenient to be.
package lenience

import (
	"context"
	"math"
	"slices"
	"sync"

	"fairenum/internal/annealer/kernel"
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/annealer/vector"
	"fairenum/internal/model"
	"fairenum/internal/tunable"
)

const mostLenience = 3

var lenience = tunable.Technique("lenience")

// Settings say how lenient to be. At 1, a hard parity costs the moves just more than any one flip
// can gain from the other terms, and each further step halves that.
type Settings struct {
	Lenience int `json:"lenience,omitempty"`
}

// Traits implements sampler.Settings.
func (Settings) Traits() sampler.Traits { return sampler.Traits{Text: "taking hard parities lightly"} }

type lenient struct {
	*vector.Sampler
	moves [mostLenience]func() *kernel.Moves
}

// New returns nil for a model that has no hard parity, or nothing else.
func New(r sampler.Request, base *vector.Sampler) sampler.Sampler {
	isHard := func(c model.Constraint) bool { return c.Hard }
	if !slices.ContainsFunc(r.Model.Constraints, isHard) {
		return nil
	}
	others := *r.Model
	others.Constraints = slices.DeleteFunc(slices.Clone(others.Constraints), isHard)
	rest := kernel.NewMoves(&others)
	reach, grain := rest.Reach(), rest.Grain
	if reach == 0 || reach*grain >= r.Model.HardWeight.Float() {
		return nil
	}
	l := &lenient{Sampler: base}
	for step := range l.moves {
		cost := (math.Floor(math.Ldexp(reach, -step)) + 1) * grain
		l.moves[step] = sync.OnceValue(func() *kernel.Moves { return kernel.NewMoves(withHardCost(r.Model, cost)) })
	}
	return l
}

// withHardCost returns the model in which each hard parity has this cost, which is a whole number.
func withHardCost(m *model.Model, cost float64) *model.Model {
	_, exponent := math.Frexp(cost)
	shift := max(exponent-53, 0)
	cheaper := *m
	cheaper.Constraints = slices.Clone(m.Constraints)
	for c := range cheaper.Constraints {
		if cheaper.Constraints[c].Hard {
			cheaper.Constraints[c].Cost = model.NewInt(int64(math.Ldexp(cost, -shift))).Lsh(uint(shift))
		}
	}
	return &cheaper
}

func (l *lenient) Rivals(best sampler.Spec, occasion sampler.Occasion) (specs []sampler.Spec) {
	own, ok := sampler.SettingsOf[Settings](best)
	if !ok || occasion != sampler.Windows && occasion != sampler.OtherMoves || best.Method != sampler.Annealing || best.Plain || !lenience.On() {
		return nil
	}
	for step := range mostLenience + 1 {
		if step != own.Lenience {
			specs = append(specs, sampler.With(best, Settings{step}))
		}
	}
	return specs
}

// ForSlowCheck tries each lenience in turn. The cross-check's other turns take hard parities at their true cost.
func (l *lenient) ForSlowCheck(spec sampler.Spec, turn int) sampler.Spec {
	if others := l.Rivals(spec, sampler.OtherMoves); len(others) > 0 {
		return others[turn%len(others)]
	}
	return spec
}

// trueEnergies moves by a cheaper model, and measures the true one.
type trueEnergies struct {
	kernel.Dynamics
	sums *kernel.EnergySums
}

func (d trueEnergies) Energies() *kernel.EnergySums { return d.sums }

func (l *lenient) dynamics(spec sampler.Spec) kernel.Dynamics {
	return trueEnergies{l.moves[spec.Settings.(Settings).Lenience-1]().Narrow(spec.Swaps), l.Moves.Flips().Energies()}
}

func (*lenient) Bundle(sampler.Spec) int { return kernel.Lanes }

func (l *lenient) Work(spec sampler.Spec) int64 {
	d := l.dynamics(spec)
	return l.BundleWork(d, kernel.Lanes, l.AnnealWork(d, spec))
}

func (l *lenient) Draw(ctx context.Context, spec sampler.Spec, seed int64, count int) (sampler.Reads, error) {
	d := l.Begin(l.dynamics(spec), seed)
	return d.Collect(ctx, d.Anneals(spec), count)
}
