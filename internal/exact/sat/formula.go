package sat

import (
	"cmp"
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/graph"
	"fairenum/internal/model"
)

type literal = model.Literal

// positive returns the literal that holds when the variable is set.
func positive(variable int32) literal { return literal(2*variable + 1) }

// formula is a problem under a threshold, as clauses that must hold and literals that cost.
//
// A clause that is dearer than the threshold stays as it is. Any other clause c of several literals
// gets the indicator variable originals+c, which is set exactly when the clause is violated. Two
// indicators for each of the other terms follow. A parity takes the first as one more of its variables.
type formula struct {
	originals int // the problem's own variables, which come first
	variables int

	units     []literal
	pairs     [][2]literal         // the clauses of two, until they are indexed
	implied   graph.Lists[literal] // by literal: what it forces through clauses of two literals
	long      graph.Lists[literal] // the clauses of three or more
	occurring graph.Lists[int32]   // by literal: the long clauses that have it

	parities   graph.Lists[int32] // their variables
	odd        []bool             // by parity: an odd number of them must be set
	inParities graph.Lists[int32] // by positive literal

	capacities []capacity
	loadUses   [][]loadUse // by literal; nil without capacities
	loads      int         // of all the constraints, also those that became clauses

	projection model.Projection

	base    int64     // what every state costs
	weights []int64   // by literal: what it costs when it holds
	costly  []literal // those with a weight, heaviest first; at most one for each variable
}

// newFormula encodes a problem. It has the indicator variables if it needs them or the path names one.
func newFormula(p *method.Problem, threshold int64, steps path) *formula {
	f := &formula{originals: p.Variables, variables: p.Variables, projection: p.Projection}
	indicators := steps.goesBeyond(p.Variables)
	for c, penalty := range p.Penalties {
		indicators = indicators || penalty > 0 && penalty <= threshold && len(p.Model.Clause(c)) > 1
	}
	for _, t := range p.Terms {
		indicators = indicators || t.Weight > 0 && t.Weight <= threshold
	}
	if indicators {
		f.variables += indicatorsOf(p)
	}
	f.weights = make([]int64, 2*f.variables)
	for c, penalty := range p.Penalties {
		clause, violated := p.Model.Clause(c), positive(int32(p.Variables+c))
		switch {
		case penalty == 0:
		case len(clause) == 0:
			f.base += penalty
		case penalty <= threshold && len(clause) == 1:
			f.weights[clause[0]^1] += penalty
		case penalty <= threshold:
			f.weights[violated] = penalty
			f.long.Items = append(f.long.Items, clause...)
			f.long.Append(violated)
			for _, l := range clause {
				f.pairs = append(f.pairs, [2]literal{l ^ 1, violated ^ 1})
			}
			continue
		default:
			f.addHard(clause)
		}
		if indicators {
			f.units = append(f.units, violated^1)
		}
	}
	f.addTerms(p, threshold, indicators)
	f.index()
	f.rankWeights()
	return f
}

// addHard adds a clause that must hold, and is not empty.
func (f *formula) addHard(clause []literal) {
	switch len(clause) {
	case 1:
		f.units = append(f.units, clause[0])
	case 2:
		f.pairs = append(f.pairs, [2]literal(clause))
	default:
		f.long.Append(clause...)
	}
}

// indicatorsOf returns the number of indicators that a problem can need.
func indicatorsOf(p *method.Problem) int { return len(p.Penalties) + 2*len(p.Terms) }

// addTerms adds the linear terms, each as the cost of its dearer literal, and the parities and constraints.
func (f *formula) addTerms(p *method.Problem, threshold int64, indicators bool) {
	for v, weight := range p.Linear {
		f.weights[model.NewLiteral(v, weight > 0)] += max(weight, -weight)
	}
	for i := range p.Terms {
		t, indicator := &p.Terms[i], int32(p.Variables+len(p.Penalties)+2*i)
		var used [2]bool
		switch {
		case t.Weight == 0:
		case len(t.Variables) == 0:
			f.base += t.Energy(nil)
		case t.Trigger == method.OutOfRange:
			used = f.addConstraint(t, threshold, indicator)
		case t.Weight <= threshold:
			f.weights[positive(indicator)], used[0], f.odd = t.Weight, true, append(f.odd, t.Parity == 1)
			f.parities.Append(append(slices.Clip(t.Variables), indicator)...)
		default:
			f.odd = append(f.odd, t.Parity == 1)
			f.parities.Append(t.Variables...)
		}
		for side := range used {
			if indicators && !used[side] {
				f.units = append(f.units, positive(indicator+int32(side))^1)
			}
		}
	}
	if f.parities.Len() > 0 {
		f.inParities = f.byVariable(f.parities.Len(), f.parities.At)
	}
}

// byVariable returns, by positive literal, which of so many lists have the variable.
func (f *formula) byVariable(count int, list func(int32) []int32) graph.Lists[int32] {
	return graph.Group(2*f.variables, func(g *graph.Grouper[int32]) {
		for i := range int32(count) {
			for _, v := range list(i) {
				g.Add(int32(positive(v)), i)
			}
		}
	})
}

// shows reports whether a variable is one of the problem's own that tells states apart.
func (f *formula) shows(v int32) bool { return int(v) < f.originals && f.projection.Shows(int(v)) }

func (f *formula) index() {
	f.implied = graph.Group(2*f.variables, func(g *graph.Grouper[literal]) {
		for _, pair := range f.pairs {
			g.Add(int32(pair[0]^1), pair[1])
			g.Add(int32(pair[1]^1), pair[0])
		}
	})
	f.pairs = nil
	f.occurring = graph.Group(2*f.variables, func(g *graph.Grouper[int32]) {
		for c := range int32(f.long.Len()) {
			for _, l := range f.long.At(c) {
				g.Add(int32(l), c)
			}
		}
	})
}

// rankWeights moves what a variable costs either way into the base, and sorts the costly literals.
func (f *formula) rankWeights() {
	for l := literal(0); int(l) < len(f.weights); l += 2 {
		common := min(f.weights[l], f.weights[l+1])
		f.base += common
		for _, side := range [2]literal{l, l + 1} {
			if f.weights[side] -= common; f.weights[side] > 0 {
				f.costly = append(f.costly, side)
			}
		}
	}
	slices.SortStableFunc(f.costly, func(a, b literal) int { return cmp.Compare(f.weights[b], f.weights[a]) })
}

// setUpWork returns the work of making the formula and a solver for it.
func (f *formula) setUpWork() int {
	return 3000 + 120*f.variables + 15*len(f.implied.Items) + 35*len(f.long.Items) +
		80*(len(f.parities.Items)+f.loads) + min(f.parities.Len(), 1500)*f.parities.Len()
}
