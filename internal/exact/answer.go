package exact

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"maps"
	"math/big"
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
	"fairenum/internal/tunable"
)

// mostProjectionSteps bounds the work and the memory of projecting diagrams: some seconds, and some hundred megabytes.
var mostProjectionSteps = tunable.Limit("projection-steps", 1<<23)

// mostJudgedTerms bounds the terms that are summed to judge states which will not be listed: about a second.
const mostJudgedTerms = 1 << 30

// What a method has found, if no answer can be made of it.
var (
	errTooMany     = errors.New("more states than it can keep")
	errUnprojected = errors.New("too many states to tell their projections apart")
	errUndecided   = errors.New("projections whose objectives are too near to a limit to tell on which side they lie")
)

// Answer is what a complete proof has shown.
type Answer struct {
	Method string      // in plain words
	Energy model.Int   // the optimum; under a projection or among too many states to judge, to within the window's Ties
	Best   model.State // a state that has it; nil if none reaches the target
	Total  *big.Int
	States diagram.Union // under a projection, one for each

	// Ceiling is the highest energy that belongs to the answer. No state need have it.
	Ceiling model.Int

	// Spectrum has each energy of the answer, or with Lowest each objective, from the lowest up. It
	// is nil if a tolerance has let weights be rounded, and the states are too many to judge one by one.
	Spectrum []Objective
}

// Objective is the states of an answer that share an objective.
type Objective struct {
	Energy model.Int // the lowest among them
	Count  *big.Int
	State  model.State // one that has that energy
}

// Answer returns the result of a complete proof.
func (p *Proof) Answer() *Answer {
	if p.answer == nil {
		p.answer, _ = p.makeAnswer(context.Background()) // it could be made when the proof became complete
	}
	return p.answer
}

// layer is states of one energy. Where weights were rounded, they may lie within the tolerance of it.
type layer struct {
	energy model.Int
	states diagram.Union
}

// answer cuts the groups of a complete pass to what is asked. The best state is nil until a second stage has found it.
func (p *Prover) answer(ctx context.Context, methodName string, groups []method.Group, best model.State) (*Answer, error) {
	layers := p.layers(groups)
	sifts := p.problem.Coarse || p.problem.Rounded && p.nearLimit(layers)
	if sifts {
		if !p.listable(layers) {
			return nil, errTooMany
		}
		if layers = p.sift(ctx, layers); ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	a := &Answer{Method: methodName, Total: new(big.Int), Ceiling: *cmp.Or(p.asked.Target, &model.Int{})}
	if len(layers) > 0 {
		energies := make([]model.Int, len(layers))
		for i := range layers {
			energies[i] = layers[i].energy
		}
		a.Ceiling = p.asked.Given(p.model, energies...).Ceiling
	}
	if end := slices.IndexFunc(layers, func(l layer) bool { return l.energy.Cmp(a.Ceiling) > 0 }); end >= 0 {
		if layers = layers[:end]; sifts && p.problem.Projection != nil {
			return nil, errUndecided // an extension that was not offered may lie below the limit
		}
	}
	if p.asked.Projection != nil {
		var err error
		if layers, err = p.project(layers); err != nil {
			return nil, err
		}
	}
	if len(layers) == 0 {
		return a, nil
	}
	lines := make([]Objective, len(layers))
	for i, l := range layers {
		if lines[i] = (Objective{l.energy, l.states.Total(), firstOf(l.states.States())}); i == 0 {
			a.States = l.states // mostly the only one, and too large to copy
		} else {
			a.States.Add(l.states)
		}
		a.Total.Add(a.Total, lines[i].Count)
	}
	unjudged := p.problem.Rounded && !sifts
	switch {
	case !unjudged:
	case best != nil:
		lines[0].Energy, lines[0].State = p.model.Energy(best), best
	case p.worthJudging(a.Total):
		if lines, unjudged = p.tally(ctx, layers), false; ctx.Err() != nil {
			return nil, ctx.Err()
		}
	case p.problem.HidesOptimum(p.asked.Ties):
		return nil, errOptimumHidden
	}
	if p.setSpectrum(a, lines); unjudged && p.asked.Lowest == 0 {
		a.Spectrum = nil
	}
	return a, nil
}

// setSpectrum completes an answer from its ascending energies.
func (p *Prover) setSpectrum(a *Answer, lines []Objective) {
	energies := make([]model.Int, len(lines))
	for i := range lines {
		energies[i] = lines[i].Energy
	}
	wanted := p.asked.Given(p.model, energies...)
	a.Energy, a.Best, a.Ceiling = lines[0].Energy, lines[0].State, wanted.Ceiling
	for _, line := range lines {
		if wanted.ObjectiveOf(line.Energy) == line.Energy {
			a.Spectrum = append(a.Spectrum, line)
		} else {
			joined := a.Spectrum[len(a.Spectrum)-1].Count
			joined.Add(joined, line.Count)
		}
	}
}

func (p *Prover) worthJudging(total *big.Int) bool {
	return total.Cmp(big.NewInt(max(p.asked.Listed, int64(min(mostListed, mostJudgedTerms/(1+p.model.Size())))))) <= 0
}

// Claim says in words what has been proved of a model, without a full stop.
func (a *Answer) Claim(m *model.Model, count string) string {
	if m.Infeasible(a.Energy) {
		return fmt.Sprintf("By %s, no state keeps all that must hold, and the count of the closest states is %s", a.Method, count)
	}
	return fmt.Sprintf("By %s, the optimum is %s and the count %s", a.Method, m.Objective(a.Energy), count)
}

func firstOf(states iter.Seq[model.State]) model.State {
	for state := range states {
		return append(model.State{}, state...)
	}
	return nil
}

// layers returns the states found by their energies in the problem, from the lowest up.
func (p *Prover) layers(groups []method.Group) (layers []layer) {
	groups = ascending(groups)
	for i, group := range groups {
		if i == 0 || group.Energy != groups[i-1].Energy {
			layers = append(layers, layer{energy: p.model.Energy(firstOf(group.States()))})
		}
		layers[len(layers)-1].states.Add(group.Union)
	}
	return layers
}

// nearLimit reports whether the target or the model's rules may part the states of a rounded layer.
func (p *Prover) nearLimit(layers []layer) bool {
	if len(layers) == 0 {
		return false
	}
	width := p.asked.Width
	highest := layers[len(layers)-1].energy.Add(width)
	if !p.asked.Reaches(highest) {
		return true
	}
	return p.model.HasRules() && highest.Cmp(p.model.HighestLike(layers[0].energy.Sub(width))) > 0
}

// listable reports whether the states are few enough to be listed.
func (p *Prover) listable(layers []layer) bool {
	total := new(big.Int)
	for i := range layers {
		total.Add(total, layers[i].states.Total())
	}
	return total.Cmp(big.NewInt(int64(min(mostListed, mostFoundBytes/(1+model.StateSize(p.model.Variables())))))) <= 0
}

// judge yields each state of the layers with its energy in the model, until ctx ends.
func (p *Prover) judge(ctx context.Context, layers []layer) iter.Seq2[model.State, model.Int] {
	return func(yield func(model.State, model.Int) bool) {
		for i := range layers {
			for state := range layers[i].states.States() {
				if ctx.Err() != nil || !yield(state, p.model.Energy(state)) {
					return
				}
			}
		}
	}
}

// sift lists the states by their energies in the model.
func (p *Prover) sift(ctx context.Context, rounded []layer) (layers []layer) {
	places := map[model.Int]int{}
	for state, energy := range p.judge(ctx, rounded) {
		place, known := places[energy]
		if !known {
			place, places[energy], layers = len(layers), len(layers), append(layers, layer{energy: energy})
		}
		layers[place].states.Append(state)
	}
	slices.SortFunc(layers, func(a, b layer) int { return a.energy.Cmp(b.energy) })
	return layers
}

// tally returns the energies in the model of all states of rounded layers.
func (p *Prover) tally(ctx context.Context, layers []layer) []Objective {
	tallies, one := map[model.Int]Objective{}, big.NewInt(1)
	for state, energy := range p.judge(ctx, layers) {
		if known, found := tallies[energy]; found {
			known.Count.Add(known.Count, one)
		} else {
			tallies[energy] = Objective{energy, big.NewInt(1), append(model.State{}, state...)}
		}
	}
	return slices.SortedFunc(maps.Values(tallies), func(a, b Objective) int { return a.Energy.Cmp(b.Energy) })
}

// project leaves one state for each projection, in the lowest layer that has one.
func (p *Prover) project(layers []layer) (projected []layer, err error) {
	sets := make([]diagram.Union, len(layers))
	for i := range layers {
		sets[i] = layers[i].states
	}
	kept, ok := diagram.Project(sets, p.model.Variables(), p.asked.Projection, mostProjectionSteps)
	if !ok {
		if !p.listable(layers) {
			return nil, errUnprojected
		}
		kept = diagram.ProjectOneByOne(sets, p.model.Variables(), p.asked.Projection)
	}
	for i, states := range kept {
		if states.Count > 0 || len(states.Diagrams) > 0 {
			projected = append(projected, layer{layers[i].energy, states})
		}
	}
	return projected, nil
}
