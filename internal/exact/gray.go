package exact

import (
	"fmt"
	"math"
	"math/bits"

	"fairenum/internal/model"
)

// The first variables are the inner ones: all their settings are tabulated. The others change one
// at a time in Gray-code order, so that a state costs two additions and a comparison.
const (
	grayColumnBits = 6
	grayInnerBits  = 12
)

// grayMethod plans a visit to every state.
func grayMethod(p *exactProblem, limits Limits) (exactMethod, error) {
	const listingShare = 2 // of the budget is kept for the states found
	cost := math.Ldexp(1+float64(len(p.model.Literals))/float64(8*max(p.n, 1)), p.n)
	if cost > float64(limits.Work/listingShare) {
		return exactMethod{}, fmt.Errorf("its %d variables are too many for exhaustive search", p.n)
	}
	return exactMethod{"exhaustive search", int64(cost), func(t *exactTally, w *workMeter) { newGraySearch(p).run(t, w) }}, nil
}

// grayClause is a clause as masks over all variables: it is violated when state&mask == pattern.
type grayClause struct {
	mask, pattern uint64
	penalty       int64
}

type graySearch struct {
	n, inner  int
	couplings [][]int64      // symmetric
	clauses   [][]grayClause // of each outer variable

	outer  uint64  // the outer variables, in their places
	energy int64   // of the terms with outer variables only
	fields []int64 // what setting each variable adds, given the outer ones
	table  []int64 // for each setting of the inner variables: their couplings, and their clauses
}

func newGraySearch(p *exactProblem) *graySearch {
	g := &graySearch{n: p.n, inner: min(p.n, grayInnerBits), couplings: make([][]int64, p.n), clauses: make([][]grayClause, p.n)}
	g.fields, g.table = append(g.fields, p.linear...), make([]int64, 1<<g.inner)
	for i := range g.couplings {
		g.couplings[i] = make([]int64, p.n)
	}
	for k, pair := range p.model.Pairs {
		g.couplings[pair.I][pair.J], g.couplings[pair.J][pair.I] = p.couplings[k], p.couplings[k]
		if both := uint64(1)<<pair.I | 1<<pair.J; int(pair.J) < g.inner {
			g.charge(grayClause{both, both, p.couplings[k]}, 1)
		}
	}
	for c, penalty := range p.penalties {
		clause := grayClause{penalty: penalty}
		for _, literal := range p.model.Clause(c) {
			clause.mask |= 1 << literal.Variable()
			if !literal.Value() {
				clause.pattern |= 1 << literal.Variable()
			}
		}
		for v := g.inner; v < g.n; v++ {
			if clause.mask>>v&1 == 1 {
				g.clauses[v] = append(g.clauses[v], clause)
			}
		}
		g.charge(clause, 1)
	}
	return g
}

// charge adds sign times the penalty wherever the clause is violated under the outer variables.
// It returns its work.
func (g *graySearch) charge(clause grayClause, sign int64) int {
	innerMask := uint64(len(g.table) - 1)
	if (g.outer&clause.mask^clause.pattern)&^innerMask != 0 {
		return 1
	}
	if clause.mask&innerMask == 0 {
		g.energy += sign * clause.penalty
		return 1
	}
	free := innerMask &^ clause.mask
	for subset := free; ; subset = (subset - 1) & free {
		g.table[subset|clause.pattern&innerMask] += sign * clause.penalty
		if subset == 0 {
			return 1 << bits.OnesCount64(free)
		}
	}
}

// flip changes an outer variable and returns its work.
func (g *graySearch) flip(v int) (work int) {
	for _, clause := range g.clauses[v] {
		work += g.charge(clause, -1)
	}
	g.outer ^= 1 << v
	sign := 2*int64(g.outer>>v&1) - 1
	g.energy += sign * g.fields[v]
	for i, coupling := range g.couplings[v] {
		g.fields[i] += sign * coupling
	}
	for _, clause := range g.clauses[v] {
		work += g.charge(clause, 1)
	}
	return work
}

func (g *graySearch) run(tally *exactTally, meter *workMeter) {
	columnBits := min(g.inner, grayColumnBits)
	columns, rows := make([]int64, 1<<columnBits), make([]int64, 1<<(g.inner-columnBits))
	for step := uint64(1); meter.spend(len(g.table)); step++ {
		subsetSums(columns, g.fields)
		subsetSums(rows, g.fields[columnBits:])
		for row, rowEnergy := range rows {
			base, table := g.energy+rowEnergy, g.table[row<<columnBits:][:len(columns)]
			if !anySumBelow(table, columns, tally.threshold-base+1) {
				continue
			}
			for column, columnEnergy := range columns {
				if energy := base + columnEnergy + table[column]; energy <= tally.threshold {
					tally.offer(g.state(g.outer|uint64(row<<columnBits|column)), energy)
				}
			}
		}
		next := g.inner + bits.TrailingZeros64(step)
		if next == g.n {
			return
		}
		meter.spend(g.flip(next))
	}
}

func (g *graySearch) state(variables uint64) model.State {
	state := model.NewState(g.n)
	for ; variables != 0; variables &= variables - 1 {
		state.Flip(bits.TrailingZeros64(variables))
	}
	return state
}

// subsetSums sets sums[s] to the sum of the weights whose bits s has.
func subsetSums(sums, weights []int64) {
	for subset := 1; subset < len(sums); subset++ {
		sums[subset] = sums[subset&(subset-1)] + weights[bits.TrailingZeros(uint(subset))]
	}
}

// anySumBelow reports whether a[i] + b[i] < limit for some i. It collects sign bits, to do without branches.
func anySumBelow(a, b []int64, limit int64) bool {
	var signs int64
	for ; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
		signs |= (a[0] + b[0] - limit) | (a[1] + b[1] - limit) | (a[2] + b[2] - limit) | (a[3] + b[3] - limit)
	}
	for i := range a {
		signs |= a[i] + b[i] - limit
	}
	return signs < 0
}
