package cluster

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"
	"sync"

	"fairenum/internal/annealer/kernel"
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/annealer/subgraph"
	"fairenum/internal/annealer/vector"
)

const (
	// Each round of a survey makes a subgraph for every few variables, within bounds on their number and on their memory.
	variablesPerSubgraph, fewestSubgraphs, mostSubgraphs = 8, 16, 64
	subgraphVariables                                    = 1 << 17
	subgraphsPerAnneal                                   = 16

	// Subgraphs keep moving at temperatures that freeze single flips, so their range is colder by these factors.
	surveyColder, subgraphsHotColder, subgraphsColder = 1.35, 1.8, 2.4

	lastRoundLonger = 4

	keptSurveys = 2 // a run's own, and its cross-check's

	flipsPerSubgraph = 2 // sweeps, for all that lies within a block

	subgraphWork = 70 // of a sweep, for each variable
)

// subgraphSweeps follows a few sweeps of single flips and swaps with one that redraws a subgraph.
// Subgraphs come in a fixed order, so lanes stay independent.
type subgraphSweeps struct {
	kernel.Dynamics
	unit         float64 // of energy, per unit of weight
	subgraphWork float64
	kernel       subgraph.Kernel
	subgraphs    []*subgraph.Program
}

// subgraphSweeps needs no subgraphs to tell its cost.
func (c *clusters) subgraphSweeps(subgraphs []*subgraph.Program) *subgraphSweeps {
	return &subgraphSweeps{c.Moves.Narrow(true), c.bonds().unit, float64(subgraphWork * c.Model.Variables()), subgraph.KernelNamed(c.Kernel.Name()), subgraphs}
}

func (d *subgraphSweeps) Start(w *kernel.Workspace, spins []uint64) {
	d.Dynamics.Start(w, spins)
	w.Turns = 0
}

func (d *subgraphSweeps) At(beta float64, late bool) kernel.Sweep {
	flips := d.Dynamics.At(beta, late)
	subgraphs := slices.DeleteFunc(slices.Clone(d.subgraphs), func(p *subgraph.Program) bool { return !p.Suits(beta * d.unit) })
	return func(w *kernel.Workspace, spins []uint64) {
		for range flipsPerSubgraph {
			flips(w, spins)
		}
		if len(subgraphs) > 0 {
			d.kernel.Sweep(subgraphs[w.Turns%len(subgraphs)], beta*d.unit, spins, w.Random)
			w.Turns++
		}
	}
}

func (d *subgraphSweeps) Work(beta float64) float64 {
	return float64(flipsPerSubgraph*d.Dynamics.Work(beta)) + d.subgraphWork
}

// surveys keeps the outcomes of those that were last asked for, the latest first.
type surveys struct {
	mutex sync.Mutex
	kept  []*keptSurvey
}

type keptSurvey struct {
	Survey
	busy      chan struct{} // holds a value while some job makes the survey, or reads its outcome
	subgraphs []*subgraph.Program
}

func (s *surveys) keep(survey Survey) *keptSurvey {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	wanted := &keptSurvey{Survey: survey, busy: make(chan struct{}, 1)}
	if at := slices.IndexFunc(s.kept, func(k *keptSurvey) bool { return k.Survey == survey }); at >= 0 {
		wanted = s.kept[at]
		s.kept = slices.Delete(s.kept, at, at+1)
	}
	s.kept = slices.Insert(s.kept[:min(len(s.kept), keptSurveys-1)], 0, wanted)
	return wanted
}

// subgraphsOf makes a survey, unless it is kept or zero. One that ctx cuts short is begun again by the next job.
func (c *clusters) subgraphsOf(ctx context.Context, survey Survey) (_ []*subgraph.Program, err error) {
	if survey == (Survey{}) {
		return nil, nil
	}
	kept := c.surveys.keep(survey)
	select {
	case kept.busy <- struct{}{}:
		defer func() { <-kept.busy }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if kept.subgraphs == nil {
		kept.subgraphs, err = c.findSubgraphs(ctx, survey)
	}
	return kept.subgraphs, err
}

// rounds returns the anneals of a survey. Each round has the subgraphs of those before it, so its states are lower and its
// blocks larger. Only the last round's subgraphs hold whole valleys, and so weigh them by their numbers of states.
func (s Survey) rounds(variables int) []sampler.Spec {
	first, second := sampler.Spec{Sweeps: variables / 2 / flipsPerSubgraph, Hot: s.Hot, Cold: surveyColder * s.Cold}, s.anneal(variables)
	third := second
	third.Sweeps *= lastRoundLonger
	return []sampler.Spec{first, second, third}
}

// anneal returns the sweeps and the temperatures that a lattice of so many variables usually needs, once it has subgraphs.
func (s Survey) anneal(variables int) sampler.Spec {
	return sampler.Spec{Sweeps: max(1<<bits.Len(uint(variables-1))/8, 32), Hot: sampler.Tidy(subgraphsHotColder * s.Hot), Cold: sampler.Tidy(subgraphsColder * s.Cold)}
}

func (c *clusters) findSubgraphs(ctx context.Context, survey Survey) (found []*subgraph.Program, _ error) {
	n := c.Model.Variables()
	w, spins := kernel.NewWorkspace(c.Kernel, sampler.DeriveSeed(survey.Seed, -1)), kernel.NewSpins(c.Moves.Flips(), n)
	chooser := subgraph.NewGraph(n, c.bonds().bonds).NewChooser(w.Random(1)[0])
	random := rand.New(rand.NewPCG(w.Random(1)[0], 0))
	for _, round := range survey.rounds(n) {
		d := c.subgraphSweeps(found)
		schedule := vector.NewRoutine(d, c.Anneal(round))
		for i := range min(max(n/variablesPerSubgraph, fewestSubgraphs), mostSubgraphs, subgraphVariables/n) {
			if i%subgraphsPerAnneal == 0 {
				d.Start(w, spins)
				if err := schedule.Run(ctx, w, spins); err != nil {
					return nil, err
				}
			}
			found = append(found, chooser.Next(spins))
		}
		random.Shuffle(len(found), func(i, j int) { found[i], found[j] = found[j], found[i] })
	}
	return found, nil
}
