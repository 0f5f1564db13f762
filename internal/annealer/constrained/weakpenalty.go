package constrained

import (
	"fmt"
	"strconv"
	"strings"

	"fairenum/internal/annealer/sampler"
	"fairenum/internal/model"
	"fairenum/internal/model/structure"
)

const (
	mostInspectedStates = 20_000 // of an answer, for a broken penalty
	namedMembers        = 3
)

// WeakPenalty returns a warning if a state of the answer breaks a group that the sampler has recognised in the model.
func WeakPenalty(s sampler.Sampler, answer *model.StateSet) (warning string, found bool) {
	p, ok := s.(*walkers)
	if !ok || p.stated() {
		return "", false
	}
	for place := 0; place < answer.Len(); place += 1 + answer.Len()/mostInspectedStates {
		if g := p.recognised.Broken(answer.At(place)); g != nil {
			return p.describeBroken(g, answer.At(place)), true
		}
	}
	return "", false
}

func (p *walkers) describeBroken(g *structure.Group, state model.State) string {
	var names []string
	for _, member := range g.Members[:min(len(g.Members), namedMembers)] {
		names = append(names, string(p.Model.Labels[member.Variable()]))
	}
	if len(g.Members) > namedMembers {
		names = append(names, "…")
	}
	meant, value := "exactly "+strconv.Itoa(g.High), "set"
	if !g.Exact() {
		meant = fmt.Sprintf("from %d to %d", g.Low, g.High)
	}
	if !g.Members[0].Value() {
		value = "clear"
	}
	return fmt.Sprintf("A penalty seems to ask that %s of %d variables (%s) be %s, but a listed state has %d. "+
		"The answer is that of the model as given. If a constraint was meant, raise its penalty, or state it in an LP or OPB file.",
		meant, len(g.Members), strings.Join(names, ", "), value, g.Count(state))
}
