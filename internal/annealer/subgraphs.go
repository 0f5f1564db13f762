package annealer

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"

	"fairenum/internal/annealer/subgraph"
)

const (
	// A survey has two rounds. The second anneals with the subgraphs of the first, so its blocks are larger.
	// Each round makes a subgraph for every few variables, within bounds on their number and on their memory.
	variablesPerSubgraph, fewestSubgraphs, mostSubgraphs = 8, 16, 64
	subgraphVariables                                    = 1 << 17
	subgraphsPerAnneal                                   = 16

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
	subgraphs    func() []*subgraph.Program
}

// subgraphSweeps returns the dynamics of a survey, which is made only once a sweep needs it.
func (p *Problem) subgraphSweeps(survey Survey) *subgraphSweeps {
	c := p.contractor()
	d := &subgraphSweeps{
		metropolis: p.flips(), unit: c.unit, subgraphWork: float64(subgraphWork * p.variables), kernel: subgraph.KernelNamed(p.kernel.name),
	}
	if swaps, ok := p.swaps().(*metropolis); ok {
		d.metropolis = swaps
	}
	d.subgraphs = sync.OnceValue(func() []*subgraph.Program {
		return c.surveys.outcome(survey, func() []*subgraph.Program { return p.findSubgraphs(survey, *d) })()
	})
	return d
}

func (d *subgraphSweeps) start(w *workspace, spins []uint64) {
	d.metropolis.start(w, spins)
	w.turns = 0
}

func (d *subgraphSweeps) at(beta float64, late bool) sweep {
	flips := d.metropolis.at(beta, late)
	subgraphs := slices.DeleteFunc(slices.Clone(d.subgraphs()), func(p *subgraph.Program) bool { return !p.Suits(beta * d.unit) })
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
	kept  []keptSurvey
}

type keptSurvey struct {
	Survey
	subgraphs func() []*subgraph.Program
}

func (s *surveys) outcome(survey Survey, find func() []*subgraph.Program) func() []*subgraph.Program {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	wanted := keptSurvey{survey, sync.OnceValue(find)}
	if at := slices.IndexFunc(s.kept, func(k keptSurvey) bool { return k.Survey == survey }); at >= 0 {
		wanted = s.kept[at]
		s.kept = slices.Delete(s.kept, at, at+1)
	}
	s.kept = slices.Insert(s.kept[:min(len(s.kept), keptSurveys-1)], 0, wanted)
	return wanted.subgraphs
}

func (p *Problem) findSubgraphs(survey Survey, d subgraphSweeps) (found []*subgraph.Program) {
	d.subgraphs = func() []*subgraph.Program { return found }
	n := p.variables
	w, spins := newWorkspace(p.kernel, DeriveSeed(survey.Seed, -1)), p.newSpins(&d)
	chooser := subgraph.NewGraph(n, p.contractor().bonds).NewChooser(w.draw(1)[0])
	random := rand.New(rand.NewPCG(w.draw(1)[0], 0))
	for _, sweeps := range []int{n / 2 / flipsPerSubgraph, subgraphSweepsFor(n)} {
		schedule := prepare(&d, p.annealing(Spec{Sweeps: sweeps, Hot: survey.Hot, Cold: survey.Cold}))
		for i := range min(max(n/variablesPerSubgraph, fewestSubgraphs), mostSubgraphs, subgraphVariables/n) {
			if i%subgraphsPerAnneal == 0 {
				d.start(w, spins)
				_ = schedule.run(context.Background(), w, spins) // which only its context can end
			}
			found = append(found, chooser.Next(spins))
		}
		random.Shuffle(len(found), func(i, j int) { found[i], found[j] = found[j], found[i] })
	}
	return found
}
