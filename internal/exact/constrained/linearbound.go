package constrained

import (
	"math"
	"math/bits"
)

const (
	rowBits   = 16      // of a row's absolute weights together
	mostPrice = 1 << 36 // of a row's multiplier times those weights

	firstRounds = 200 // for a component that is larger than any before it, whose multipliers start from nothing
	laterRounds = 8

	// Without costs a bound can only show that the rules conflict. Each success earns so many attempts.
	attemptsPerSuccess = 8
	idlePerAttempt     = 128
)

// linearBound is the Lagrangian relaxation of the rules and couplings. Each becomes a row, whose
// excess is priced by a multiplier instead of forbidden. Any multipliers give a true bound, so they are
// kept from one component to the next and improved by a few subgradient steps.
type linearBound struct {
	multipliers []int64 // by rule, and then by coupling
	reduced     []int64 // by variable: if it is not at its cheaper value, the bound rises by the size of this
	places      []int32 // by variable, in the component
	attempts    int     // that are left for costless components
	idle        int
	largest     int // of the components so far

	rows         []row
	entries      []entry // whose variables are places
	costs, trial []int64 // by place
}

// row adds multiplier × (low − sum) to the energy if that multiplier is positive, and multiplier × (high − sum) if not.
type row struct {
	id, end        int32 // its multiplier, and the end of its entries
	indicator      int32 // its place, or none
	low, high      int64
	sum            sumRange
	least, most    int64 // multiplier
	multiplier     int64
	squares, slope float64
}

func newLinearBound(s *system) linearBound {
	return linearBound{
		multipliers: make([]int64, len(s.rules)+s.couplings), reduced: make([]int64, s.variables), places: make([]int32, s.variables), attempts: 1,
	}
}

func (b *linearBound) triesCostless() bool {
	if b.idle++; b.idle%idlePerAttempt == 0 {
		b.attempts++
	}
	if b.attempts == 0 {
		return false
	}
	b.attempts--
	return true
}

// raiseLinear returns the room below the limit, and sets the reduced costs. The costs are by
// place, or nil for the component's own fields and couplings.
func (s *search) raiseLinear(c *component, costs []int64, limit int64, withRules bool) (room int64) {
	b := &s.linear
	b.rows, b.entries, b.costs = b.rows[:0], b.entries[:0], append(b.costs[:0], costs...)
	if costs == nil {
		s.addEnergy(c)
	}
	if withRules {
		for _, r := range c.rules {
			s.addRow(r)
		}
	}
	rounds, top := laterRounds, int64(0)
	if len(c.variables) > b.largest {
		rounds = firstRounds
	}
	for _, cost := range b.costs {
		top += max(cost, 0)
	}
	for i := range b.rows {
		r := &b.rows[i]
		if int(r.id) >= len(s.rules) {
			top += r.most - r.least
		} else if costs != nil {
			continue // the matrix has moved the costs, so earlier multipliers do not fit
		}
		r.multiplier = max(r.least, min(b.multipliers[r.id], r.most))
	}
	target := min(limit, top) + max(s.units(1), 1)
	best, pace, misses := int64(math.MinInt64), 1.0, 0
	for round := 1; ; round++ {
		cancelled := s.report(30 + 3*len(b.costs) + 12*len(b.rows) + 3*len(b.entries))
		value := b.evaluate()
		if value > best {
			best, misses = value, 0
			b.keep(c)
		} else if misses++; misses > rounds/16 {
			pace, misses = pace/2, 0
		}
		if best > limit || round == rounds || cancelled || !b.step(pace*float64(target-value)) {
			break
		}
	}
	if best > limit && c.costless {
		b.attempts += attemptsPerSuccess
	}
	return limit - best
}

// addEnergy sets the costs, and adds a row for each coupling J: J·xy ≥ μ(x + y − 1) if J is positive,
// and J·xy ≥ J·y + μ(y − x) if not, for any μ from 0 to |J|.
func (s *search) addEnergy(c *component) {
	b := &s.linear
	for _, v := range c.variables {
		cost := min(s.units(s.fields[v]), mostCost)
		for _, n := range s.neighbours[v] {
			if n.variable > v || s.values[n.variable] != free {
				continue
			}
			weight, sign := s.units(n.weight), int64(1)
			r := row{id: int32(len(s.rules)) + n.coupling, indicator: none, low: 0, high: 1, least: -weight, squares: 2}
			if weight < 0 {
				cost, sign, r.least, r.most = cost+weight, -1, 0, -weight
			}
			b.entries = append(b.entries, entry{b.places[n.variable], 1}, entry{b.places[v], sign})
			r.end = int32(len(b.entries))
			b.rows = append(b.rows, r)
		}
		b.costs = append(b.costs, cost)
		s.work += 5 + 4*len(s.neighbours[v])
	}
}

// addRow adds what is left of a rule. If its numbers are large, the row has fewer digits and allows a little more.
func (s *search) addRow(id int32) {
	b, rule, sum := &s.linear, &s.rules[id], s.sums[id]
	if rule.parity || s.indication(id) == 1 {
		return
	}
	shift := max(0, bits.Len64(uint64(abs(rule.entries[0].weight)))+bits.Len(uint(len(rule.entries)))-rowBits)
	if abs(rule.entries[0].weight) == 1 {
		shift = 0
	}
	r, assigned, rounded := row{id: id, indicator: none}, sum.least, int64(0)
	for _, e := range rule.entries {
		if s.values[e.variable] != free {
			continue
		}
		weight := e.weight >> shift
		if assigned -= min(e.weight, 0); weight<<shift != e.weight {
			rounded++
		}
		b.entries = append(b.entries, entry{b.places[e.variable], weight})
		r.sum = sumRange{r.sum.least + min(weight, 0), r.sum.most + max(weight, 0)}
		r.squares += float64(weight * weight)
	}
	s.work += 30 + 3*len(rule.entries)
	r.end = int32(len(b.entries))
	r.low, r.high = max((rule.low-assigned)>>shift-rounded, r.sum.least), min((rule.high-assigned)>>shift, r.sum.most)
	below, above := r.low-r.sum.least, r.sum.most-r.high
	most := mostPrice / (1 + r.sum.most - r.sum.least)
	r.most, r.least = most*min(below, 1), -most*min(above, 1)
	if s.indication(id) == free { // then the price must not exceed the cost of breaking it
		r.indicator = b.places[rule.indicator]
		cost := max(b.costs[r.indicator], 0)
		r.most, r.least = min(r.most, cost/max(below, 1)), max(r.least, -cost/max(above, 1))
	}
	b.rows = append(b.rows, r)
}

// evaluate returns the bound of the rows' multipliers, and leaves their reduced costs in trial.
func (b *linearBound) evaluate() (value int64) {
	b.trial = append(b.trial[:0], b.costs...)
	start := int32(0)
	for i := range b.rows {
		r := &b.rows[i]
		entries := b.entries[start:r.end]
		if start = r.end; r.multiplier == 0 {
			continue
		}
		for _, e := range entries {
			b.trial[e.variable] -= r.multiplier * e.weight
		}
		side, farthest := r.low, r.sum.least
		if r.multiplier < 0 {
			side, farthest = r.high, r.sum.most
		}
		if value += r.multiplier * side; r.indicator != none {
			b.trial[r.indicator] -= r.multiplier * (side - farthest)
		}
	}
	for _, reduced := range b.trial {
		value += min(reduced, 0)
	}
	return value
}

func (b *linearBound) keep(c *component) {
	for at, v := range c.variables {
		b.reduced[v] = b.trial[at]
	}
	for i := range b.rows {
		b.multipliers[b.rows[i].id] = b.rows[i].multiplier
	}
}

// step moves the multipliers so far that the bound would gain so much if it were linear. It reports whether any can move.
func (b *linearBound) step(gain float64) bool {
	start, steepness := int32(0), 0.0
	for i := range b.rows {
		r := &b.rows[i]
		var sum, excess int64
		for _, e := range b.entries[start:r.end] {
			sum += e.weight & (b.trial[e.variable] >> 63)
		}
		if r.multiplier > 0 || r.multiplier == 0 && sum < r.low {
			excess = r.low - sum
		} else if r.multiplier < 0 || sum > r.high {
			excess = r.high - sum
		}
		if start, r.slope = r.end, 0; excess > 0 && r.multiplier < r.most || excess < 0 && r.multiplier > r.least {
			r.slope = float64(excess) / max(r.squares, 1)
			steepness += float64(r.slope * float64(excess))
		}
	}
	if steepness == 0 {
		return false
	}
	for i, length := 0, gain/steepness; i < len(b.rows); i++ {
		r := &b.rows[i]
		r.multiplier = max(r.least, min(r.multiplier+int64(max(-2*mostPrice, min(length*r.slope, 2*mostPrice))), r.most))
	}
	return true
}
