package constrained

import (
	"math"
	"slices"
)

const (
	mostMove  = 1 << 31 // of one number, in one step
	soundBits = 40      // while no number has more, a round cannot overflow

	mostMatrixRounds = 100
	leastGainShare   = 4 // rounds go on while one closes a part in so many of the room
	freshRounds      = 5 // that a new matrix gets at least
)

// raise moves costs to the constant until it passes the limit or gains little. It returns what setting
// each variable then costs at least, or false if the numbers have grown too large.
func (m *matrix) raise(groups []group, limit int64, report func(work int) (cancelled bool)) (costs []int64, sound bool) {
	n := len(m.fields)
	a := ascent{matrix: m, groups: groups, covers: make([]int64, n), member: make([]bool, n*len(groups)), costs: make([]int64, n)}
	for g, group := range groups {
		for _, at := range group.places {
			a.covers[at]++
			a.member[int(at)*len(groups)+g] = true
		}
		a.set, a.entries = a.set+int64(group.count), a.entries+len(group.places)*min(group.count, 6)
	}
	for round, before := 0, int64(-mostRoom); ; round++ {
		if !a.balance() {
			return nil, false
		}
		value := a.collect()
		m.rounds++
		cancelled := report(300 + n*(2*n+4*a.entries+20*len(groups)))
		if cancelled || value > limit || round == mostMatrixRounds || m.rounds >= freshRounds && round > 0 && value-before < (limit-value)/leastGainShare+1 {
			return a.costs, true
		}
		before = value
	}
}

// ascent is the work on one matrix.
type ascent struct {
	*matrix
	groups  []group
	covers  []int64 // by place: the number of its groups
	member  []bool  // by place and group
	set     int64   // the sum of the groups' counts
	entries int
	costs   []int64
	sorted  []int64
}

func clampMove(amount int64) int64 { return max(-mostMove, min(amount, mostMove)) }

// balance spreads each field over its row, and gives the two entries of each pair the same, so that
// what one variable cannot use may help the other. It reports whether the numbers were small enough.
func (a *ascent) balance() bool {
	n, sizes := len(a.fields), abs(a.constant)
	spread := a.costs
	for i, field := range a.fields {
		sizes, spread[i] = sizes|abs(field), 0
		if others := a.set - a.covers[i]; others > 0 {
			spread[i] = clampMove(field / others)
			a.fields[i] -= spread[i] * others
		}
	}
	for i := range n {
		row, spreadI, coversI := a.row(i)[:i], spread[i], a.covers[i]
		for j, entry := range row {
			mirror := &a.pairs[j*n+i]
			sum := entry + *mirror + spreadI*a.covers[j] + spread[j]*coversI
			row[j], *mirror, sizes = sum>>1, sum-sum>>1, sizes|abs(sum)
		}
	}
	return sizes>>soundBits == 0
}

// collect moves costs from each row to its field and from the fields to the constant, and returns the bound.
func (a *ascent) collect() int64 {
	for i := range a.fields {
		row := a.row(i)
		row[i] = math.MaxInt64 / 2 // so that it is never among the cheapest
		a.fields[i] += a.lower(row, a.member[i*len(a.groups):][:len(a.groups)])
		row[i], a.costs[i] = 0, a.fields[i]
		for _, entry := range row {
			a.costs[i] += min(entry, 0)
		}
		a.fields[i] -= a.costs[i]
	}
	a.constant += a.lower(a.costs, nil)
	value := a.constant
	for i, cost := range a.costs {
		a.fields[i], value = a.fields[i]+cost, value+min(cost, 0)
	}
	return value
}

// lower takes from the members of each group what its cheapest choice costs, and returns the total. If the
// groups that are marked have one member set already, they choose one fewer. A first pass goes half way to
// the next choice, which tells the groups that overlap how much it matters.
func (a *ascent) lower(costs []int64, marked []bool) (total int64) {
	for _, halfWay := range [2]bool{true, false} {
		for g, group := range a.groups {
			count := group.count
			if marked != nil && marked[g] {
				if count--; count == 0 {
					continue
				}
			}
			amount, next := a.border(costs, group.places, count)
			if halfWay {
				amount += min(next-amount, mostMove) / 2
			}
			if amount = clampMove(amount); amount == 0 {
				continue
			}
			for _, at := range group.places {
				costs[at] -= amount
			}
			total += amount * int64(count)
		}
	}
	return total
}

// border returns the dearest of so many cheapest costs, and the one after it.
func (a *ascent) border(costs []int64, places []int32, count int) (last, next int64) {
	if count == 1 {
		last, next = math.MaxInt64, math.MaxInt64
		for _, at := range places {
			last, next = min(last, costs[at]), min(next, max(last, costs[at]))
		}
		return last, next
	}
	a.sorted = a.sorted[:0]
	for _, at := range places {
		a.sorted = append(a.sorted, costs[at])
	}
	slices.Sort(a.sorted)
	return a.sorted[count-1], a.sorted[count]
}
