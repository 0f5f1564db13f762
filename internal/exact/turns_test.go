package exact

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
	"fairenum/internal/question"
)

// slowSearch visits every state in turn, at a price for each, and may misjudge its work or give up.
type slowSearch struct {
	name      string
	problem   *method.Problem
	stateWork int
	estimate  float64 // as a share of the truth
	givesUpAt int
}

func (s slowSearch) Name() string { return s.name }
func (slowSearch) Cost() float64  { return 0 }

func (s slowSearch) Search(part method.Part, _ int, found *method.Collector, meter *method.Meter) ([]method.Piece, error) {
	var index int
	_, _ = fmt.Sscan(string(part), &index) // the whole begins at 0
	if s.givesUpAt > 0 && index == s.givesUpAt {
		return nil, errors.New("it is told to")
	}
	state := modeltest.State(index, s.problem.Variables)
	found.Offer(state, s.problem.Energy(state))
	meter.Spend(s.stateWork)
	if left := 1<<s.problem.Variables - index - 1; left > 0 {
		return []method.Piece{{Part: method.Part(fmt.Sprint(index + 1)), Work: s.estimate * float64(left*s.stateWork)}}, nil
	}
	return nil, nil
}

func TestASlowSearchDoesNotKeepAQuickOneFromItsTurn(t *testing.T) {
	t.Parallel()
	const n, slow, quick = 9, 50_000_000, 200_000
	m := modeltest.Ring(t, n)
	for name, c := range map[string]struct {
		searches []slowSearch
		winner   int
		mostWork float64 // in times the winner's own
	}{
		"the first is slow":      {[]slowSearch{{stateWork: slow, estimate: 1}, {stateWork: quick, estimate: 1}}, 1, 3},
		"the first looks quick":  {[]slowSearch{{stateWork: slow, estimate: 1e-6}, {stateWork: quick, estimate: 1}}, 1, 70},
		"the second looks slow":  {[]slowSearch{{stateWork: slow, estimate: 1}, {stateWork: quick, estimate: 1e6}}, 1, 20},
		"the second looks quick": {[]slowSearch{{stateWork: 5 * quick, estimate: 1}, {stateWork: 10 * slow, estimate: 1e-9}}, 0, 100},
		"the first is the best":  {[]slowSearch{{stateWork: slow / 2, estimate: 1}, {stateWork: slow, estimate: 1}}, 0, 1.3},
		"the third is the best": {[]slowSearch{
			{stateWork: slow, estimate: 1}, {stateWork: quick, estimate: 1, givesUpAt: 40}, {stateWork: 2 * quick, estimate: 1},
		}, 2, 3},
	} {
		problem, err := problemOf(m, question.Asked{})
		require.NoError(t, err)
		prover := &Prover{model: m, problem: problem}
		for number, search := range c.searches {
			search.name, search.problem = fmt.Sprint(number), problem
			prover.methods = append(prover.methods, search)
		}
		proof := proveInterrupted(t, prover, rand.New(rand.NewPCG(1, 1)), func() *model.Int { return nil })
		require.True(t, proof.Complete, name)
		answer := proof.Answer()
		bruteForce(m, question.Asked{}).require(t, m, question.Asked{}, answer, name)
		require.Equal(t, fmt.Sprint(c.winner), answer.Method, name)
		require.Less(t, float64(proof.Work), c.mostWork*float64(c.searches[c.winner].stateWork<<n), name)
	}
}
