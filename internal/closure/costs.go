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

	joint   []float64 // by partner: what a pair costs beyond its two flips
	touched []int
}

func (nb *Neighbourhood) newCosts() *costs {
	n := nb.model.Variables()
	c := &costs{Neighbourhood: nb, flip: make([]float64, n), joint: make([]float64, n), holds: make([]int32, len(nb.model.ClauseEnds))}
	for range nb.model.Planes() {
		c.sums = append(c.sums, make([]int64, n))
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
	c.state = s
	for clause := range c.holds {
		c.holds[clause] = 0
		for _, literal := range m.Clause(clause) {
			c.holds[clause] += (1 - c.truthChange(literal)) / 2
		}
	}
	for plane, sums := range c.sums {
		c.sumPlane(plane, sums)
	}
	c.cheapest = math.Inf(1)
	for v := range c.flip {
		c.flip[v] = float64(c.sums[0][v])
		if len(c.sums) > 1 {
			var cost model.Int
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
}

// partners calls visit with each later variable whose flip, together with this one's, may cost
// at most budget. Pairs that two single flips reach are left out, as are all that do not interact.
func (c *costs) partners(variable int, budget float64, visit func(partner int)) {
	if c.flip[variable] == 0 || c.flip[variable]+c.cheapest-c.discounts[variable] > budget {
		return
	}
	m := c.model
	interact := func(partner int, amount float64) {
		if partner > variable && amount != 0 && c.flip[partner] != 0 {
			c.joint[partner] += amount
			c.touched = append(c.touched, partner)
		}
	}
	for _, k := range c.incidence.Pairs(variable) {
		if pair := m.Pairs[k]; int(pair.I) == variable {
			interact(int(pair.J), m.Couplings.Float(int(k))*float64(c.change(variable)*c.change(int(pair.J))))
		}
	}
	for _, clause := range c.incidence.Clauses(variable) {
		holds, own := c.holds[clause], int32(0)
		for _, literal := range m.Clause(int(clause)) { // ascending, so own is known before any partner
			other := c.truthChange(literal)
			if literal.Variable() == variable {
				own = other
			}
			extra := violated(holds+own+other) - violated(holds+own) - violated(holds+other) + violated(holds)
			interact(literal.Variable(), m.Penalties.Float(int(clause))*float64(extra))
		}
	}
	for _, partner := range c.touched {
		if c.joint[partner] != 0 && c.flip[variable]+c.flip[partner]+c.joint[partner] <= budget {
			visit(partner)
		}
		c.joint[partner] = 0
	}
	c.touched = c.touched[:0]
}
