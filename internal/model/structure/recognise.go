package structure

import (
	"math"
	"slices"

	"fairenum/internal/model"
)

const (
	// A model has no groups unless one of a few variables, spread evenly, lies in a clique.
	probes      = 12
	probePasses = 2 // through the couplings, after which no further variable is probed

	searchPasses       = 400
	leastSteps         = 10_000
	patience           = 24 // searches in vain for a variable's first clique, or its second and so on, before any has succeeded
	cliquesPerVariable = 6

	// Chance makes small cliques too, so a structure must hold nearly all the variables, or many and a fair share.
	fewestVariables = 6
	nearlyAll       = 0.9
	manyVariables   = 16
	fairShare       = 1.0 / 3

	leastTableShare = 0.6 // of a structure's variables, if it has tables
)

// Recognise returns the structure that a model seems to impose by penalties such as P × (Σ bits − k)².
// That is empty for most models, and is then found with a few passes through the couplings.
func Recognise(m *model.Model) *Structure {
	if m.Kind != model.Quadratic && m.Kind != model.Polynomial || m.Variables() < fewestVariables || len(m.Pairs) == 0 || productsPrevail(m) {
		return &Structure{}
	}
	f := &cliqueFinder{couplings: newCouplings(m), votes: make([]int32, m.Variables())}
	gates := f.recogniseGates()
	s, counter := &Structure{}, (*counter)(nil)
	if found := f.probe(); found {
		f.findAll()
		f.dropAccidents()
		f.addPairs()
	}
	if len(f.cliques) > 0 {
		counter = newCounter(f)
		groups := withoutOutputs(counter.groups(), gates, m.Variables())
		// Tables among a few of many groups come from the objective, as the triangles of a graph to be coloured do.
		if s = arrange(m.Variables(), groups, true); float64((&Structure{Tables: s.Tables}).variables()) < leastTableShare*float64(s.variables()) {
			s = arrange(m.Variables(), groups, false)
		}
	}
	s.Gates = gates
	if covered, n := float64(s.variables()), float64(m.Variables()); covered < min(nearlyAll*n, max(manyVariables, fairShare*n)) {
		return &Structure{}
	}
	if counter != nil {
		counter.settle(s)
		findChains(m, s.Tables)
	}
	return s
}

// productsPrevail reports whether the terms of higher order outweigh the couplings, which then impose nothing.
func productsPrevail(m *model.Model) bool {
	var balance float64
	for k := range m.ProductEnds {
		balance += math.Abs(m.ProductWeights.Float(k))
	}
	for k := 0; k < len(m.Pairs) && balance > 0; k++ {
		balance -= math.Abs(m.Couplings.Float(k))
	}
	return balance > 0
}

// variables returns how many are members of groups and tables, or outputs of gates.
func (s *Structure) variables() int {
	count := len(s.Gates)
	for _, g := range s.Groups {
		count += len(g.Members)
	}
	for _, t := range s.Tables {
		for _, row := range t.Rows {
			count += len(row.Members)
		}
	}
	return count
}

// probe adds the first clique through any of a few variables, and reports whether there was one.
func (f *cliqueFinder) probe() bool {
	n := f.Variables()
	for i := 0; i < min(probes, n) && f.steps < leastSteps+probePasses*len(f.Pairs); i++ {
		if c, found := f.strongestThrough(int32(i * n / min(probes, n))); found {
			f.add(c)
			return true
		}
	}
	return false
}

// findAll gives each variable a first clique before any gets a second, and so on. It visits the variables
// in strides across the model, so that it can give up if the first few have none.
func (f *cliqueFinder) findAll() {
	n := f.Variables()
	stride := 1 + n/patience
	for known := range cliquesPerVariable {
		tries := patience
		for i := 0; i < stride*patience && tries > 0 && f.steps < leastSteps+searchPasses*len(f.Pairs); i++ {
			v := i%patience*stride + i/patience
			if v >= n || len(f.within[v]) != known {
				continue
			}
			if c, found := f.strongestThrough(int32(v)); found {
				f.add(c)
				tries += 3 * len(c.members)
			}
			tries--
		}
	}
}

func (f *cliqueFinder) dropAccidents() {
	kept := slices.DeleteFunc(slices.Clone(f.cliques), f.accidental)
	f.cliques = nil
	clear(f.within)
	for _, c := range kept {
		f.add(c)
	}
}

// accidental reports whether a clique's members have many couplings of its band that no clique explains,
// or are coupled to other variables about as strongly as to each other.
func (f *cliqueFinder) accidental(c clique) bool {
	unexplained, partners, pull, push := 0, 0, 0.0, 0.0
	for _, v := range c.members {
		f.eachCoupling(v, func(other int32, coupling float64) {
			switch {
			case f.together(v, other):
			case c.holds(coupling):
				if unexplained++; f.within[other] != nil {
					partners++
				}
			case -coupling > bandGap*c.low:
				pull -= coupling
			case coupling > 0 && c.wide:
				push += coupling
			}
		})
	}
	// Each member may also be in a group of two, which is no clique to this search.
	size := len(c.members)
	pairs, allowed := size*(size-1), min(partners, min(2, size-3)*size/2)
	if !c.wide {
		allowed += pairs / 2
	}
	return unexplained > allowed || max(pull, 2*push) > c.low*float64(pairs)
}

// addPairs adds the groups of two that cross larger ones, as the sites of a crystal with two species do.
func (f *cliqueFinder) addPairs() {
	partner := func(v int32) (strongest Neighbour, stands bool) {
		if len(f.within[v]) != 1 {
			return strongest, false
		}
		neighbours := f.unexplained(v)
		if len(neighbours) == 0 {
			return strongest, false
		}
		lead := bandGap
		if widestBand*neighbours[0].Coupling < f.cliques[f.within[v][0]].low {
			lead = widestBand
		}
		return neighbours[0], len(neighbours) == 1 || neighbours[0].Coupling >= lead*neighbours[1].Coupling
	}
	for v := range int32(len(f.within)) {
		if other, stands := partner(v); stands && other.Variable > v {
			if back, stands := partner(other.Variable); stands && back.Variable == v {
				f.add(clique{[]int32{v, other.Variable}, band{low: other.Coupling}})
			}
		}
	}
}
