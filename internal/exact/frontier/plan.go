// Package frontier finds all ground states of a thin model whose variables come in one-hot groups, such as colours on a lattice.
//
// It eliminates the groups in turn, as package elimination does single variables. But its tables hold only the settings
// of the frontier that occur: the variables that have come, and share a term with one that has not. A group of k variables
// then counts k times and not 2^k, and a setting that breaks a hard term counts not at all.
//
// The way forward notes which setting each value of the next variable leads to, if no way there is cheaper. The way back
// makes those choices the nodes of one diagram.
package frontier

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"fairenum/internal/exact/elimination"
	"fairenum/internal/exact/method"
	"fairenum/internal/graph"
	"fairenum/internal/model"
	"fairenum/internal/model/structure"
	"fairenum/internal/tunable"
)

const (
	understood = model.LinearTerms | model.CouplingTerms | model.ClauseTerms | model.ProductTerms | model.ParityTerms | model.ConstraintTerms

	mostGroups = 64 // in a frontier, which must also fit a word
	mostSize   = 1 << 20

	// The counted work of one setting, on both ways.
	settingWork = 150
)

// A setting takes about 50 bytes, its node included.
var mostSettings = tunable.Limit("frontier-settings", 20_000_000)

// Method is the search, planned for one problem.
type Method struct {
	problem  *method.Problem
	steps    []step
	settings float64 // that are foreseen
}

// Plan returns the method, if most variables are in one-hot groups and some order keeps the frontier small.
func Plan(ctx context.Context, p *method.Problem) (method.Method, error) {
	groups := oneHotGroups(p)
	switch {
	case !p.Model.HasOnly(understood) || p.Model.Size() > mostSize || 2*groups.Count > p.Variables || groups.Count == 0:
		return nil, errors.New("its variables do not come in one-hot groups")
	case p.Slack > 0:
		return nil, errors.New("elimination of one-hot groups finds only the best states")
	}
	terms, members := termsOf(p), groups.Members()
	hard := slices.MaxFunc(terms, func(a, b term) int { return cmp.Compare(a.weight, b.weight) }).weight // that of the groups
	best := &Method{settings: float64(mostSettings)}
	for _, order := range ordersOf(groups, terms) {
		if l := arrange(terms, order, members, p.Variables); l != nil && ctx.Err() == nil {
			if settings := l.foresee(terms, hard); settings < best.settings {
				best = &Method{p, l.compile(terms), settings}
			}
		}
	}
	if best.steps == nil {
		return nil, errors.New("it is too wide for elimination of one-hot groups")
	}
	return best, nil
}

// Name says what the method is.
func (*Method) Name() string { return "elimination of one-hot groups" }

// Cost returns the work of the whole problem, if some state keeps all that must hold.
func (m *Method) Cost() float64 { return settingWork * (1 + m.settings) }

// oneHotGroups puts each variable into the first hard constraint that allows just one, or else into a group by itself.
func oneHotGroups(p *method.Problem) graph.Blocks {
	joined, grouped := graph.NewForest(p.Variables), make([]bool, p.Variables)
	for i, c := range p.Model.Constraints {
		variables := p.Terms[len(p.Model.ProductEnds)+i].Variables
		if g, counts := structure.CountingGroup(&c); counts && g.Exact() && (g.Low == 1 || g.Low == len(g.Members)-1) &&
			!slices.ContainsFunc(variables, func(v int32) bool { return grouped[v] }) {
			for _, v := range variables {
				grouped[v] = true
				joined.Join(variables[0], v)
			}
		}
	}
	return joined.Blocks(p.Variables)
}

// ordersOf returns the groups in the file's order, and in sweeps.
func ordersOf(groups graph.Blocks, terms []term) [][]int32 {
	sets := make([]map[int32]bool, groups.Count)
	for g := range sets {
		sets[g] = map[int32]bool{}
	}
	for _, t := range terms {
		if len(t.variables) > wordBits {
			return nil
		}
		for _, a := range t.variables {
			for _, b := range t.variables {
				if groups.Of[a] != groups.Of[b] {
					sets[groups.Of[a]][groups.Of[b]] = true
				}
			}
		}
	}
	var neighbours graph.Lists[int32]
	given := make([]int32, groups.Count)
	for g, set := range sets {
		given[g] = int32(g)
		neighbours.Append(slices.Sorted(maps.Keys(set))...)
	}
	return append(elimination.Sweeps(neighbours, mostGroups), given)
}
