package closure

import (
	"math"

	"fairenum/internal/model"
)

// costs holds what each move from one state would cost.
type costs struct {
	*Neighbourhood
	state    model.State
	flip     []float64 // rounded, but zero only when the cost is
	cheapest float64   // of the flips that are not free
	sums     [][]int64 // by plane and variable
	holds    []int32   // by clause: how many of its literals are true

	constraintCosts []model.Int // by variable: the part of its flip that the constraints make
	followed        []bool      // by constraint: it counts in interactions, if only for set variables
	changes         [2][]int64  // room for those of one constraint's sum

	joint   []float64 // by partner: what a pair costs beyond its two flips
	touched []int

	// What has been flipped since the state was measured.
	total   float64
	flipped []int
	former  []formerCost
	steps   int // of a repair

	read, readBefore int // entries of terms: in all, and before the moves from the measured state
}

func (nb *Neighbourhood) newCosts() *costs {
	n := nb.model.Variables()
	c := &costs{Neighbourhood: nb, flip: make([]float64, n), joint: make([]float64, n), holds: make([]int32, len(nb.model.ClauseEnds))}
	for range nb.model.Planes() {
		c.sums = append(c.sums, make([]int64, n))
	}
	if len(nb.constraints) > 0 {
		c.constraintCosts, c.followed = make([]model.Int, n), make([]bool, len(nb.constraints))
		c.changes = [2][]int64{make([]int64, n), make([]int64, n)}
	}
	return c
}

// change returns how the variable's value changes when it flips.
func (c *costs) change(variable int) int64 {
	values := c.model.Values()
	return (values[1] - values[0]) * int64(1-2*c.state.Bit(variable))
}

// truthChange returns how a clause's number of true literals changes when this one flips.
func (c *costs) truthChange(literal model.Literal) int32 {
	if c.state.Holds(literal) {
		return -1
	}
	return 1
}

func violated(trueLiterals int32) int64 { return int64(1 - min(trueLiterals, 1)) }

func (c *costs) measure(s model.State) {
	m := c.model
	c.state, c.read = append(c.state[:0], s...), c.read+m.Size()
	c.readBefore = c.read
	for clause := range c.holds {
		c.holds[clause] = 0
		for _, literal := range m.Clause(clause) {
			c.holds[clause] += (1 - c.truthChange(literal)) / 2
		}
	}
	for plane, sums := range c.sums {
		c.sumPlane(plane, sums)
	}
	c.measureConstraints()
	c.cheapest = math.Inf(1)
	for v := range c.flip {
		c.flip[v] = float64(c.sums[0][v])
		if len(c.sums) > 1 || c.constraintCosts != nil {
			var cost model.Int
			if c.constraintCosts != nil {
				cost = c.constraintCosts[v]
			}
			for plane, sums := range c.sums {
				cost = cost.Add(model.PlaneValue(sums[v], plane))
			}
			c.flip[v] = cost.Float()
		}
		if cost := c.flip[v]; cost != 0 && cost < c.cheapest {
			c.cheapest = cost
		}
	}
}

// exhausted reports whether the moves from the measured state have read as much of long terms as they may.
func (c *costs) exhausted() bool { return c.longTerms && c.read-c.readBefore > mostPairSteps }

func (c *costs) sumPlane(plane int, sums []int64) {
	m, values := c.model, c.model.Values()
	for v, weight := range m.Linear[plane] {
		sums[v] = int64(weight)
	}
	for k, pair := range m.Pairs {
		weight := int64(m.Couplings[plane][k])
		sums[pair.I] += weight * values[c.state.Bit(int(pair.J))]
		sums[pair.J] += weight * values[c.state.Bit(int(pair.I))]
	}
	for v := range sums {
		sums[v] *= c.change(v)
	}
	for clause, holds := range c.holds {
		if holds > 1 {
			continue
		}
		for _, literal := range m.Clause(clause) {
			sums[literal.Variable()] += int64(m.Penalties[plane][clause]) * (violated(holds+c.truthChange(literal)) - violated(holds))
		}
	}
	for k, weight := range m.ProductWeights[plane] {
		cleared := c.cleared(k)
		for _, v := range m.Product(k) {
			sums[v] += int64(weight) * (c.productValue(cleared+c.clearedChange(int(v))) - c.productValue(cleared))
		}
	}
}

// cleared returns how many variables of a product are clear.
func (c *costs) cleared(product int) (count int32) {
	for _, v := range c.model.Product(product) {
		count += int32(1 - c.state.Bit(int(v)))
	}
	return count
}

func (c *costs) clearedChange(variable int) int32 { return int32(2*c.state.Bit(variable) - 1) }

func (c *costs) productValue(cleared int32) int64 {
	if c.spins {
		return int64(1 - 2*(cleared&1))
	}
	return violated(cleared)
}
