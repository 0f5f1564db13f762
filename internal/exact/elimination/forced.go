package elimination

import (
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
)

// withoutForced returns a problem with the same wanted states, at the same energies, in which forced
// variables have no couplings. A variable is forced if one of its values loses more than the slack,
// whatever its neighbours are. It then still is, by its linear weight alone.
func withoutForced(p *method.Problem, rounds int) *method.Problem {
	if !p.Model.HasOnly(model.LinearTerms|model.CouplingTerms) || p.Model.HasOnly(model.CouplingTerms) && p.Model.Vartype == model.Spin {
		return p
	}
	reduced := p
	for range rounds {
		changes, found := flipChanges(reduced), false
		forced := func(v int32) bool { return changes[v][0] > p.Slack || changes[v][1] < -p.Slack }
		for k, pair := range p.Model.Pairs {
			if reduced.Couplings[k] == 0 || !forced(pair.I) && !forced(pair.J) {
				continue
			}
			if found = true; reduced == p {
				reduced = new(*p)
				reduced.Linear, reduced.Couplings = slices.Clone(p.Linear), slices.Clone(p.Couplings)
			}
			if !forced(pair.I) {
				pair.I, pair.J = pair.J, pair.I
			}
			if set := changes[pair.I][1] < 0; set {
				reduced.Linear[pair.J] += reduced.Couplings[k]
			}
			reduced.Couplings[k] = 0
		}
		if !found {
			break
		}
	}
	return reduced
}
