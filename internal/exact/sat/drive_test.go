package sat

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method"
)

// schedule is the meters that calls get: the first, doubling up to the last.
type schedule struct{ first, last int64 }

var runSchedule = schedule{250e3, 250e6}

type outcome struct {
	groups      []method.Group // within the final threshold
	work        int64
	calls       int
	longestPart int
}

func (o outcome) total() *big.Int {
	total := new(big.Int)
	for _, group := range o.groups {
		total.Add(total, group.Total())
	}
	return total
}

func (o outcome) listed() map[string]int64 {
	energies := map[string]int64{}
	for _, group := range o.groups {
		for state := range group.States() {
			energies[string(state)] = group.Energy
		}
	}
	return energies
}

// threshold asks for the solutions of a plain formula, and for the optimum of a weighted one.
func (d dimacs) threshold() int64 {
	if d.weighted() {
		return method.NoThreshold
	}
	return 0
}

// drive searches a whole problem as a run does, first in, first out.
func drive(tb testing.TB, e enumerator, threshold int64, meters schedule) (o outcome) {
	tb.Helper()
	var groups []method.Group
	for open, work := []method.Piece{{Part: method.Whole}}, meters.first; len(open) > 0; work = min(2*work, meters.last) {
		meter := method.NewMeter(tb.Context(), work)
		found := method.NewCollector(e.problem, threshold, meter)
		pieces := 4
		if len(open) > 8 {
			pieces = 2
		}
		rest, err := e.Search(open[0].Part, pieces, found, meter)
		require.NoError(tb, err)
		o.work, o.calls, o.longestPart = o.work+meter.Spent(), o.calls+1, max(o.longestPart, len(open[0].Part))
		open, threshold, groups = append(open[1:], rest...), found.Threshold(), append(groups, found.Groups()...)
	}
	for _, group := range groups {
		if group.Energy <= threshold {
			o.groups = append(o.groups, group)
		}
	}
	return o
}
