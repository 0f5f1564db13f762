package html

import (
	"fmt"
	"math/big"
	"math/rand/v2"

	"fairenum/cmd/internal/render"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
	"fairenum/internal/store"
)

const (
	shownGroups  = 12
	shownMembers = 30

	// mostGroupedBits bounds a list in which groups are sought, which takes a second or two.
	mostGroupedBits = 1 << 29
)

// wholeSet returns the map and the groups of all states that the run knows, listed or not.
func (s *survey) wholeSet(trace store.Trace) (states *stateMap, groups *groupsView, err error) {
	run := &trace.Run
	states = &s.states
	if !run.HasSet() && (run.Count < 2 || run.Count*int64(run.Variables) > mostGroupedBits) {
		return states, nil, nil
	}
	set, err := trace.Set()
	if err != nil {
		return nil, nil, err
	}
	if run.HasSet() {
		states = mapOfSet(set, run)
	}
	if set.Definitions != nil { // which of their variables move together is not known
		return states, nil, nil
	}
	groups, err = newGroupsView(trace, set.Groups(run.Variables), run.Variables-len(states.backbone()))
	return states, groups, err
}

// mapOfSet shows some states of the set, but takes the backbone from them all.
func mapOfSet(set *diagram.Union, run *store.RunSummary) *stateMap {
	m := &stateMap{variables: run.Variables, total: mapRows}
	if run.Total.Cmp(big.NewInt(mapRows)) <= 0 {
		m.total = run.Total.Int64()
		for state := range set.States() {
			m.add(state)
		}
		return m
	}
	m.origin = fmt.Sprintf("Shown are %d uniform draws from the %s.", mapRows, render.BigPlural(run.Total, "state"))
	for state := range set.Draws(run.Variables, mapRows, rand.New(rand.NewPCG(uint64(run.Seed), 0))) {
		m.add(state)
	}
	for v, mean := range set.Means(run.Variables) {
		if !mean.Fixed || mean.Estimated { // the backbone is a certainty
			m.varying.Set(v, true)
		}
	}
	return m
}

// groupsView is the variables that move together, as the page shows them.
type groupsView struct {
	Groups  []groupView
	Caption string
}

type groupView struct {
	Size    string
	Members []memberView
	More    int64
}

type memberView struct {
	Label    string
	Opposite bool // to the first
}

// newGroupsView returns nil if no variable is outside the backbone.
func newGroupsView(trace store.Trace, groups [][]model.Literal, varying int) (*groupsView, error) {
	if varying == 0 {
		return nil, nil
	}
	shown := groups[:min(len(groups), shownGroups)]
	var variables []int
	for _, group := range shown {
		for _, member := range group[:min(len(group), shownMembers)] {
			variables = append(variables, member.Variable())
		}
	}
	labels, err := trace.Labels(variables)
	view := &groupsView{Caption: groupsCaption(&trace.Run, groups, varying)}
	for _, group := range shown {
		row := groupView{Size: render.Plural(len(group), "variable"), More: int64(max(0, len(group)-shownMembers))}
		for _, member := range group[:min(len(group), shownMembers)] {
			row.Members = append(row.Members, memberView{shorten(labels[member.Variable()], longestLabel), !member.Value()})
		}
		view.Groups = append(view.Groups, row)
	}
	return view, err
}

func groupsCaption(run *store.RunSummary, groups [][]model.Literal, alone int) string {
	source := fmt.Sprintf("This is worked out from all %s that the run knows, not from draws.", render.BigPlural(run.Known(), "state"))
	if len(groups) == 0 {
		return "Outside the backbone, no two variables are always equal or always opposite. " + source
	}
	for _, group := range groups {
		alone -= len(group)
	}
	caption := fmt.Sprintf("In every state, a group's variables equal its first, or are its opposite where marked ¬. %s "+
		"Outside the backbone, that makes %s and leaves %s in none.", source, render.Plural(len(groups), "group"), render.Plural(alone, "variable"))
	if len(groups) > shownGroups {
		caption += fmt.Sprintf(" Shown are the largest %d.", shownGroups)
	}
	return caption
}
