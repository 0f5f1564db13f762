package annealer

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"
	"sync"

	"fairenum/internal/annealer/subgraph"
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
	*metropolis
	unit         float64 // of energy, per unit of weight
	subgraphWork float64
	kernel       subgraph.Kernel
	subgraphs    []*subgraph.Program
}

// subgraphSweeps returns the dynamics without its subgraphs, which is enough to tell its cost.
func (p *Problem) subgraphSweeps() *subgraphSweeps {
	c := p.contractor()
	d := &subgraphSweeps{
		metropolis: p.flips(), unit: c.unit, subgraphWork: float64(subgraphWork * p.variables), kernel: subgraph.KernelNamed(p.kernel.name),
	}
	if swaps, ok := p.swaps().(*metropolis); ok {
		d.metropolis = swaps
	}
	return d
}

func (d *subgraphSweeps) start(w *workspace, spins []uint64) {
	d.metropolis.start(w, spins)
	w.turns = 0
}

func (d *subgraphSweeps) at(beta float64, late bool) sweep {
	flips := d.metropolis.at(beta, late)
	subgraphs := slices.DeleteFunc(slices.Clone(d.subgraphs), func(p *subgraph.Program) bool { return !p.Suits(beta * d.unit) })
	return func(w *workspace, spins []uint64) {
		for range flipsPerSubgraph {
			flips(w, spins)
		}
		if len(subgraphs) > 0 {
			d.kernel.Sweep(subgraphs[w.turns%len(subgraphs)], beta*d.unit, spins, w.draw)
			w.turns++
		}
	}
}

func (d *subgraphSweeps) work(beta float64) float64 {
	return float64(flipsPerSubgraph*d.metropolis.work(beta)) + d.subgraphWork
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

// addSubgraphs gives d those of a survey, and makes that unless it is kept. One that ctx cuts short is begun again by the next job.
func (p *Problem) addSubgraphs(ctx context.Context, d *subgraphSweeps, survey Survey) (err error) {
	kept := p.contractor().surveys.keep(survey)
	select {
	case kept.busy <- struct{}{}:
		defer func() { <-kept.busy }()
	case <-ctx.Done():
		return ctx.Err()
	}
	if kept.subgraphs == nil {
		kept.subgraphs, err = p.findSubgraphs(ctx, survey, *d)
	}
	d.subgraphs = kept.subgraphs
	return err
}

// rounds returns the anneals of a survey. Each round has the subgraphs of those before it, so its states are lower and its
// blocks larger. Only the last round's subgraphs hold whole valleys, and so weigh them by their numbers of states.
func (s Survey) rounds(variables int) []Spec {
	first, second := Spec{Sweeps: variables / 2 / flipsPerSubgraph, Hot: s.Hot, Cold: surveyColder * s.Cold}, s.anneal(variables)
	third := second
	third.Sweeps *= lastRoundLonger
	return []Spec{first, second, third}
}

// anneal returns the sweeps and the temperatures that a lattice of so many variables usually needs, once it has subgraphs.
func (s Survey) anneal(variables int) Spec {
	return Spec{Sweeps: max(1<<bits.Len(uint(variables-1))/8, 32), Hot: Tidy(subgraphsHotColder * s.Hot), Cold: Tidy(subgraphsColder * s.Cold)}
}

func (p *Problem) findSubgraphs(ctx context.Context, survey Survey, d subgraphSweeps) (found []*subgraph.Program, _ error) {
	n := p.variables
	w, spins := newWorkspace(p.kernel, DeriveSeed(survey.Seed, -1)), p.newSpins(&d)
	chooser := subgraph.NewGraph(n, p.contractor().bonds).NewChooser(w.draw(1)[0])
	random := rand.New(rand.NewPCG(w.draw(1)[0], 0))
	for _, round := range survey.rounds(n) {
		d.subgraphs = found
		schedule := prepare(&d, p.annealing(round))
		for i := range min(max(n/variablesPerSubgraph, fewestSubgraphs), mostSubgraphs, subgraphVariables/n) {
			if i%subgraphsPerAnneal == 0 {
				d.start(w, spins)
				if err := schedule.run(ctx, w, spins); err != nil {
					return nil, err
				}
			}
			found = append(found, chooser.Next(spins))
		}
		random.Shuffle(len(found), func(i, j int) { found[i], found[j] = found[j], found[i] })
	}
	return found, nil
}
