package constrained

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"fairenum/internal/model"
)

// direction is how a flip changes a clear and a set bit. Products with it are exact, fused or not.
var direction = [2]float64{1, -1}

// walker is one state, with all that makes the cost of a move quick to find.
type walker struct {
	*landscape
	weighing
	random      *random
	temperature float64

	bits      []uint8
	fields    []float64 // what setting each bit adds to the linear terms and couplings
	quadratic float64   // their sum

	counts []groupState
	order  []int32 // the members of each lone group, the set ones first
	places []int32 // by variable: its place in order, or −1

	sums      []ruleState
	exactSums []model.Int // by rounded rule
	unmet     []int32     // by conjunction
	ruleCosts float64     // above the least that each rule can cost

	flips, rows, columns []int32 // room for a long move
	carried              []int32 // and for one with the outputs that follow it
	odd                  []bool  // by variable; false between uses

	effort   effort
	ctx      context.Context
	limit    float64 // of its work
	nextLook int
	halted   bool // it makes no more moves
}

type groupState struct {
	count int32
	held  int32      // the set members, combined by exclusive or
	rise  [2]float64 // in cost, when a clear or a set member flips
}

type ruleState struct {
	sum, low, high, mask int64
	step, slope          float64 // a broken rule costs step + slope × distance
	cost                 float64
}

func (r *ruleState) costAt(sum int64) float64 {
	sum &= r.mask
	distance := max(r.low-sum, sum-r.high, 0)
	return float64(r.step*float64(min(distance, 1))) + float64(r.slope*float64(distance))
}

func newWalker(ctx context.Context, l *landscape, r *random, limit float64) *walker {
	n := l.variables
	w := &walker{
		landscape: l, random: r, bits: make([]uint8, n), fields: make([]float64, n), places: make([]int32, n), odd: make([]bool, n),
		counts: make([]groupState, len(l.groups)), sums: make([]ruleState, len(l.rules)), unmet: make([]int32, len(l.conjunctions)),
		exactSums: make([]model.Int, len(l.rounded)), ctx: ctx, limit: limit,
	}
	for v := range w.places {
		w.places[v] = -1
	}
	for i, r := range l.rules {
		w.sums[i] = ruleState{low: r.low, high: r.high, mask: r.mask}
	}
	return w
}

// reset clears all bits.
func (w *walker) reset(how weighing) {
	clear(w.bits)
	clear(w.counts)
	copy(w.fields, w.Linear)
	w.quadratic, w.order = 0, w.order[:0]
	for _, g := range w.lone {
		for _, v := range w.groups[g].members {
			w.places[v], w.order = int32(len(w.order)), append(w.order, v)
		}
	}
	for i := range w.sums {
		w.sums[i].sum = w.rules[i].start
	}
	for i := range w.exactSums {
		w.exactSums[i] = w.rounded[i].start
	}
	for i := range w.unmet {
		w.unmet[i] = w.conjunctions[i].unmet
	}
	w.weigh(how)
}

// start draws a state at random, within the structure as far as that can be kept.
func (w *walker) start(how weighing) {
	w.reset(how)
	for v, groups := range w.groupsOf {
		if groups[0] == 0 && w.random.next()&1 == 1 {
			w.flip(int32(v))
		}
	}
	for _, place := range w.lone {
		g := &w.groups[place]
		for range int(g.low) + w.random.below(int(g.high-g.low)+1) {
			set := w.counts[place].count
			w.flip(w.order[int(g.first+set)+w.random.below(len(g.members)-int(set))])
		}
	}
	for t := range w.tables {
		choices, _ := w.tables[t].match(w.landscape, w.random)
		for r, c := range choices {
			if c != noColumn {
				w.flip(w.tables[t].cells[r][c])
			}
		}
	}
	for _, g := range w.gates {
		if w.bits[g.Output] != g.Table>>(w.bits[g.Inputs[0]]+2*w.bits[g.Inputs[1]])&1 {
			w.flip(g.Output)
		}
	}
}

// copyFrom takes another walker's state and weighing.
func (w *walker) copyFrom(other *walker) {
	w.reset(other.weighing)
	for v, bit := range other.bits {
		if bit == 1 {
			w.flip(int32(v))
		}
	}
}

func (w *walker) state() model.State {
	s := model.NewState(w.variables)
	for v, bit := range w.bits {
		if (bit == 1) != w.inverted[v] {
			s.Flip(v)
		}
	}
	return s
}

// energy is the walker's own, up to a constant.
func (w *walker) energy() float64 {
	energy := w.quadratic + w.ruleCosts
	for g := range w.groups {
		energy += w.groupCost(&w.groups[g], w.counts[g].count)
	}
	return energy
}

func (w *walker) flip(v int32) {
	w.ruleCosts += w.toggle(v)
	w.spread(v)
}

// toggle is the first half of a flip: it changes the bit and the rules' sums, and returns the rise in their costs.
func (w *walker) toggle(v int32) (rise float64) {
	w.bits[v] ^= 1
	bit := w.bits[v]
	sign := 2*int64(bit) - 1
	for _, a := range w.addends[v] {
		rise += w.sums[a.rule].add(sign * a.weight)
	}
	for _, f := range w.factors[v] {
		unmet, c := &w.unmet[f.conjunction], &w.conjunctions[f.conjunction]
		if f.wanted == bit {
			*unmet--
			if *unmet == 0 {
				rise += w.sums[c.rule].add(c.weight)
			}
		} else if *unmet++; *unmet == 1 {
			rise += w.sums[c.rule].add(-c.weight)
		}
	}
	for i := range w.exactAddends[v] {
		rise += w.addExactly(&w.exactAddends[v][i], bit)
	}
	w.effort.toggles++
	w.effort.ruleTerms += len(w.addends[v]) + len(w.factors[v])
	return rise
}

func (r *ruleState) add(weight int64) (rise float64) {
	before := r.cost
	r.sum += weight
	r.cost = r.costAt(r.sum)
	return r.cost - before
}

// spread is the second half of a flip: it brings the fields and groups up to date.
func (w *walker) spread(v int32) {
	bit, fields := w.bits[v], w.fields
	sign := -direction[bit&1]
	w.quadratic += sign * fields[v]
	if neighbours := w.Neighbours[v]; w.matrix != nil && denseOneIn*len(neighbours) > w.variables {
		floats.AddScaled(fields, sign, w.matrix[int(v)*w.variables:][:w.variables])
		w.effort.denseTerms += w.variables
	} else {
		for _, neighbour := range neighbours {
			fields[neighbour.Variable] += sign * neighbour.Coupling
		}
		w.effort.sparseTerms += len(neighbours)
	}
	if place := w.places[v]; place >= 0 {
		g := w.groupsOf[v][0]
		border := w.groups[g].first + w.counts[g].count - 1 + int32(bit)
		other := w.order[border]
		w.order[place], w.order[border], w.places[other], w.places[v] = other, v, place, border
	}
	for _, g := range w.groupsOf[v] {
		if g != 0 {
			w.counts[g].count += 2*int32(bit) - 1
			w.counts[g].held ^= v
			w.priceGroup(g)
		}
	}
	w.effort.flips++
}

// hopeful reports whether a move with this rise in its couplings and groups is worth an offer.
func (w *walker) hopeful(rise, allowance float64) bool {
	return rise-w.ruleCosts < allowance || len(w.gates) > 0
}

// offer flips the variables, and the outputs that follow them, if the energy rises by less than the allowance.
// The rise that is given is that of the variables' couplings and groups.
func (w *walker) offer(rise, allowance float64, variables ...int32) {
	if !w.mayMove() {
		return
	} else if len(w.gates) > 0 {
		if all := w.withOutputs(variables); len(all) > len(variables) {
			rise, variables = rise+w.quadraticRise(all)-w.quadraticRise(variables), all
		}
	}
	if rise-w.ruleCosts >= allowance {
		return
	}
	var ruleRise float64
	for _, v := range variables {
		ruleRise += w.toggle(v)
	}
	if rise+ruleRise >= allowance {
		for _, v := range variables {
			w.toggle(v)
		}
		return
	}
	w.ruleCosts += ruleRise
	for _, v := range variables {
		w.spread(v)
	}
}
