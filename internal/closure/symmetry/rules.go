package symmetry

import (
	"slices"

	"fairenum/internal/model"
)

// Each rewriting is applied to all rules or to none, since rewriting only some could hide a symmetry.
const (
	longestPaired       = 64 // the longest "at most one" that is written as pairs
	mostPairs           = 200_000
	mostImplicationWork = 20 << 20
)

// addRules adds the hard thresholds in a form that keeps the feasible states, but not what the others break.
func (f *form) addRules() {
	if len(f.rules) == 0 {
		return
	}
	given, before := len(f.rules), len(f.terms)
	rules := dropImplied(splitRules(f.rules), f.variables)
	forced := forcedByCounting(rules)
	for _, rule := range append(rules, forced...) {
		rule.hard, rule.weight = true, model.NewInt(1)
		f.add(rule)
	}
	uneven := slices.ContainsFunc(f.rules, func(rule term) bool { return rule.weight != f.rules[0].weight })
	if uneven || len(forced) > 0 || len(f.terms)-before != given || before > 0 {
		f.scope = FeasibleStates
	}
	f.rules = nil
}

func clause(literals ...model.Literal) term {
	return term{entries: appendEntries(nil, literals...), bound: 1}
}

// splitRules writes "all of these" and "all but one of these" as clauses.
func splitRules(rules []term) []term {
	paired := func(t *term) bool {
		length := int64(len(t.entries))
		return length > 2 && length <= longestPaired && t.bound == length-1 && t.total() == length
	}
	pairs := 0
	for i := range rules {
		if length := len(rules[i].entries); paired(&rules[i]) {
			pairs += length * (length - 1) / 2
		}
	}
	split := make([]term, 0, len(rules)+min(pairs, mostPairs))
	for _, rule := range rules {
		switch {
		case rule.bound == rule.total():
			for _, e := range rule.entries {
				split = append(split, clause(e.literal))
			}
		case pairs <= mostPairs && paired(&rule):
			for i, later := range rule.entries {
				for _, earlier := range rule.entries[:i] {
					split = append(split, clause(earlier.literal, later.literal))
				}
			}
		default:
			split = append(split, rule)
		}
	}
	return split
}

// dropImplied leaves out each rule that follows from one other: whose bound the other reaches on their
// common entries alone, even if all the rest of it holds. Repeated pairs are left for the sum to merge.
func dropImplied(rules []term, variables int) []term {
	if !slices.ContainsFunc(rules, func(rule term) bool { return !rule.isClause(len(rules[0].entries)) }) {
		return rules
	}
	type occurrence struct {
		rule        int
		coefficient int64
	}
	inPairs, inOthers := make([][]occurrence, 2*variables), make([][]occurrence, 2*variables)
	spare := make([]int64, len(rules)) // how much of its total a rule can do without
	for r := range rules {
		lists := inOthers
		if rules[r].isClause(2) {
			lists = inPairs
		}
		for _, e := range rules[r].entries {
			lists[e.literal] = append(lists[e.literal], occurrence{r, e.coefficient})
		}
		spare[r] = rules[r].total() - rules[r].bound
	}
	work := 0
	for literal, others := range inOthers {
		work += len(others) * (len(others) + 2*len(inPairs[literal]))
	}
	if work > mostImplicationWork {
		return rules
	}
	common, dropped := make([]int64, len(rules)), make([]bool, len(rules))
	var met []int
	meet := func(e entry, others []occurrence) {
		for _, other := range others {
			common[other.rule] += min(e.coefficient, other.coefficient)
			met = append(met, other.rule)
		}
	}
	kept := make([]term, 0, len(rules))
	for r, rule := range rules {
		met = met[:0]
		for _, e := range rule.entries {
			meet(e, inOthers[e.literal])
			if !rule.isClause(2) {
				meet(e, inPairs[e.literal])
			}
		}
		for _, other := range met {
			dropped[r] = dropped[r] || other != r && !dropped[other] && common[other]-spare[other] >= rule.bound
			common[other] = 0
		}
		if !dropped[r] {
			kept = append(kept, rule)
		}
	}
	return kept
}
