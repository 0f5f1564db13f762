package exact

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"fairenum/internal/model"
)

// Bounds on the models for which an elimination order is even sought.
const (
	maxEliminationVariables = 100_000
	maxEliminationEdges     = 1_000_000
)

// eliminationMethod plans variable elimination, whose cost is exponential in the width of the
// order alone. It counts states without listing them.
func eliminationMethod(ctx context.Context, p *exactProblem, limits Limits) (exactMethod, error) {
	edges, longest, clauseEntries := len(p.couplings), 0, 0.0
	for c := range p.penalties {
		length := len(p.model.Clause(c))
		edges, longest, clauseEntries = edges+length*(length-1)/2, max(longest, length), clauseEntries+math.Ldexp(1, length)
	}
	if p.n > maxEliminationVariables || edges > maxEliminationEdges {
		return exactMethod{}, errors.New("it is too large for variable elimination")
	}
	var order *eliminationOrder
	if longest <= maxEliminationWidth+1 && len(p.couplings) <= maxEliminationWidth*p.n {
		order = findEliminationOrder(ctx, p)
	}
	if order == nil {
		return exactMethod{}, fmt.Errorf("variable elimination found no order of width %d or less", maxEliminationWidth)
	}
	run, entrySize := eliminate[int64], 8.0
	if span := p.span(); span <= math.MaxInt16 {
		run, entrySize = eliminate[int16], 2
	} else if span <= math.MaxInt32 {
		run, entrySize = eliminate[int32], 4
	}
	memory := (order.entries + clauseEntries) * entrySize
	if memory > float64(limits.Memory) {
		return exactMethod{}, fmt.Errorf("variable elimination of width %d needs %.0f MiB, and may use %d",
			order.width, memory/(1<<20), limits.Memory>>20)
	}
	cost := 1 + order.entries*(2+float64(p.terms())/float64(max(p.n, 1)))
	if cost > float64(limits.Work) {
		return exactMethod{}, fmt.Errorf("variable elimination of width %d is past the work budget", order.width)
	}
	return exactMethod{fmt.Sprintf("variable elimination of width %d", order.width), int64(cost), func(t *exactTally, w *workMeter) {
		run(p, order, limits.Memory-int64(memory), t, w)
	}}, nil
}

// tableEntry is an integer wide enough for any sum of a problem's terms.
type tableEntry interface{ int16 | int32 | int64 }

// energyTable is a function of a few variables.
type energyTable[T tableEntry] struct {
	scope  []int32 // in the order of elimination; scope[i] is bit i of an index
	values []T
}

func (t energyTable[T]) index(state model.State) (index int) {
	for bit, v := range t.scope {
		index |= state.Bit(int(v)) << bit
	}
	return index
}

// variableBucket holds what is known when one variable's turn comes.
type variableBucket[T tableEntry] struct {
	tables   []energyTable[T] // those whose first variable it is
	children []int32          // the variables whose results are among the tables
	result   energyTable[T]   // the least sum of the tables over the variable's two values
	counts   map[int]*big.Int // of the ways to reach result, for the indices asked so far
}

type elimination[T tableEntry] struct {
	order   *eliminationOrder
	buckets []variableBucket[T]
	roots   []int32 // the last variable of each connected part
	optimum int64

	state  model.State
	memory int64 // left for counts
	tally  *exactTally
	meter  *workMeter
}

func eliminate[T tableEntry](p *exactProblem, order *eliminationOrder, memory int64, tally *exactTally, meter *workMeter) {
	e := &elimination[T]{
		order: order, buckets: make([]variableBucket[T], p.n), state: model.NewState(p.n), memory: memory, tally: tally, meter: meter,
	}
	if e.fillTables(p); meter.err != nil {
		return
	}
	if p.slack > 0 {
		e.list(p.n, e.optimum, func() bool { return false })
		return
	}
	count := big.NewInt(1)
	for _, root := range e.roots {
		count.Mul(count, e.count(root))
	}
	listed := func() bool { return tally.found && tally.full() }
	if count.Cmp(big.NewInt(int64(tally.capacity))) > 0 { // examples only: they must not use up the budget
		reserve := meter.left / 2
		listed = func() bool { return tally.found && (tally.full() || meter.left < reserve) }
	}
	e.list(p.n, e.optimum, listed)
	tally.count = count
}

// fillTables puts each term into the bucket of its first variable, and then empties the buckets in turn.
func (e *elimination[T]) fillTables(p *exactProblem) {
	turn := make([]int, p.n)
	for place, v := range e.order.variables {
		turn[v] = place
	}
	inTurn := func(scope []int32) []int32 {
		return slices.SortedFunc(slices.Values(scope), func(a, b int32) int { return cmp.Compare(turn[a], turn[b]) })
	}
	put := func(table energyTable[T]) {
		if len(table.scope) == 0 {
			e.optimum += int64(table.values[0])
		} else {
			e.buckets[table.scope[0]].tables = append(e.buckets[table.scope[0]].tables, table)
		}
	}
	for v, weight := range p.linear {
		if weight != 0 {
			put(energyTable[T]{[]int32{int32(v)}, []T{0, T(weight)}})
		}
	}
	for k, pair := range p.model.Pairs {
		put(energyTable[T]{inTurn([]int32{pair.I, pair.J}), []T{0, 0, 0, T(p.couplings[k])}})
	}
	for c, penalty := range p.penalties {
		clause := p.model.Clause(c)
		table := energyTable[T]{values: make([]T, 1<<len(clause))}
		for _, literal := range clause {
			table.scope = append(table.scope, int32(literal.Variable()))
			e.set(int32(literal.Variable()), int(literal&1^1))
		}
		table.scope = inTurn(table.scope)
		table.values[table.index(e.state)] = T(penalty)
		put(table)
	}
	for _, v := range e.order.variables {
		bucket, scope := &e.buckets[v], inTurn(e.order.scopes[v])
		if !e.meter.spend((1 + len(bucket.tables)) << len(scope)) {
			return
		}
		bucket.result = minimizeFirst(bucket.tables, scope)
		put(bucket.result)
		if len(scope) == 0 {
			e.roots = append(e.roots, v)
		} else {
			e.buckets[scope[0]].children = append(e.buckets[scope[0]].children, v)
		}
	}
}

// minimizeFirst sums tables that share their first variable, and minimises over it. The scope
// holds all their other variables. It works in blocks that stay in the cache.
func minimizeFirst[T tableEntry](tables []energyTable[T], scope []int32) energyTable[T] {
	const maxBlockBits = 10
	blockBits := min(len(scope), maxBlockBits)
	within, starts := make([][]int64, len(tables)), make([][]int64, len(tables)) // the two parts of an index into each table
	for t, table := range tables {
		strides := make([]int64, len(scope))
		for bit, v := range table.scope[1:] {
			strides[slices.Index(scope, v)] = 2 << bit
		}
		within[t], starts[t] = make([]int64, 1<<blockBits), make([]int64, 1<<(len(scope)-blockBits))
		subsetSums(within[t], strides)
		subsetSums(starts[t], strides[blockBits:])
	}
	result, sums := energyTable[T]{scope, make([]T, 1<<len(scope))}, make([][2]T, 1<<blockBits)
	for block := range len(result.values) >> blockBits {
		clear(sums)
		for t, table := range tables {
			values := table.values[starts[t][block]:]
			for i, at := range within[t][:len(sums)] {
				sums[i][0] += values[at]
				sums[i][1] += values[at+1]
			}
		}
		for i, sum := range sums {
			result.values[block<<blockBits+i] = min(sum[0], sum[1])
		}
	}
	return result
}

func (e *elimination[T]) set(v int32, value int) {
	if e.state.Bit(int(v)) != value {
		e.state.Flip(int(v))
	}
}

// excess returns by how much each value of v misses the best, given the later variables.
func (e *elimination[T]) excess(v int32) [2]int64 {
	var sums [2]int64
	work := 10
	for _, table := range e.buckets[v].tables {
		at := table.index(e.state) &^ 1
		sums[0] += int64(table.values[at])
		sums[1] += int64(table.values[at+1])
		work += 5 + 2*len(table.scope)
	}
	e.meter.spend(work)
	least := min(sums[0], sums[1])
	return [2]int64{sums[0] - least, sums[1] - least}
}

// list offers the states that agree with e.state after the first `open` variables of the order.
// The best of them has the given energy, so no branch is entered in vain.
func (e *elimination[T]) list(open int, energy int64, enough func() bool) {
	if open == 0 {
		e.tally.offer(e.state, energy)
		return
	}
	v := e.order.variables[open-1]
	excess := e.excess(v)
	first := int(min(excess[0], 1)) // the optimum goes first, which sets the threshold at once
	for _, value := range [2]int{first, 1 - first} {
		if energy+excess[value] <= e.tally.threshold && e.meter.err == nil && !enough() {
			e.set(v, value)
			e.list(open-1, energy+excess[value], enough)
		}
	}
}

// count returns the number of optimal settings of v and the variables below it, given those above.
// Only the entries that a ground state passes through are ever counted.
func (e *elimination[T]) count(v int32) *big.Int {
	const entrySize, entryWork = 100, 300
	bucket := &e.buckets[v]
	key := bucket.result.index(e.state)
	if known, ok := bucket.counts[key]; ok {
		return known
	}
	total := new(big.Int)
	for value, excess := range e.excess(v) {
		if excess == 0 && e.meter.spend(entryWork) {
			e.set(v, value)
			ways := big.NewInt(1)
			for _, child := range bucket.children {
				ways.Mul(ways, e.count(child))
			}
			total.Add(total, ways)
		}
	}
	if e.memory -= entrySize + int64(total.BitLen()/8); e.memory < 0 && e.meter.err == nil {
		e.meter.err = errExactMemory
	}
	if bucket.counts == nil {
		bucket.counts = map[int]*big.Int{}
	}
	bucket.counts[key] = total
	return total
}
