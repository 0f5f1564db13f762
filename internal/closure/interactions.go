package closure

import "slices"

// interact adds up, for each partner from first on, how the flip of the variable changes the cost of the partner's.
func (c *costs) interact(variable, first int) {
	m, change, steps := c.model, c.change(variable), c.steps
	for _, k := range c.incidence.Pairs(variable) {
		if partner := m.Pairs[k].Other(variable); partner >= first {
			c.addJoint(partner, float64(m.Couplings.Float(int(k))*float64(change*c.change(partner))))
		}
	}
	for _, clause := range c.incidence.Clauses(variable) {
		holds := c.holds[clause]
		if c.steps++; holds > 2 {
			continue
		}
		own := c.truthChangeIn(clause, variable)
		c.read += len(m.Clause(int(clause)))
		for _, literal := range m.Clause(int(clause)) {
			other, partner := c.truthChange(literal), literal.Variable()
			extra := violated(holds+own+other) - violated(holds+own) - violated(holds+other) + violated(holds)
			if extra != 0 && partner >= first && partner != variable {
				c.addJoint(partner, float64(m.Penalties.Float(int(clause))*float64(extra)))
			}
		}
	}
	for _, k := range c.incidence.Products(variable) {
		cleared, own := c.cleared(int(k)), c.clearedChange(variable)
		for _, partner := range m.Product(int(k)) {
			other := c.clearedChange(int(partner))
			extra := c.productValue(cleared+own+other) - c.productValue(cleared+own) - c.productValue(cleared+other) + c.productValue(cleared)
			if c.steps++; extra != 0 && int(partner) >= first && int(partner) != variable {
				c.addJoint(int(partner), float64(m.ProductWeights.Float(int(k))*float64(extra)))
			}
		}
	}
	c.interactInConstraints(variable, first)
	c.steps += len(c.touched)
	c.read += c.steps - steps
}

func (c *costs) truthChangeIn(clause int32, variable int) int32 {
	for _, literal := range c.model.Clause(int(clause)) {
		if literal.Variable() == variable {
			return c.truthChange(literal)
		}
	}
	return 0
}

func (c *costs) addJoint(partner int, amount float64) {
	c.joint[partner] += amount
	c.touched = append(c.touched, partner)
}

// partners calls visit with each variable whose flip, together with this one's, may cost at most budget. A pair
// comes up for one of its variables only. Pairs that two single flips reach are left out, as are all that do not interact.
func (c *costs) partners(variable int, budget float64, visit func(partner int)) {
	if c.flip[variable] == 0 || c.flip[variable]+c.cheapest-c.discounts[variable] > budget || c.exhausted() || !pairFlips.On() {
		return
	}
	// A long constraint is followed only from its set variables, so where there are constraints, those come first.
	first, bit, setFirst := variable+1, c.state.Bit(variable), len(c.constraints) > 0
	if setFirst && bit == 1 {
		first = 0
	}
	c.interact(variable, first)
	for _, partner := range c.touched {
		later := !setFirst || c.state.Bit(partner) < bit || c.state.Bit(partner) == bit && partner > variable
		if later && c.joint[partner] != 0 && c.flip[partner] != 0 && c.flip[variable]+c.flip[partner]+c.joint[partner] <= budget {
			visit(partner)
		}
		c.joint[partner] = 0
	}
	c.touched = c.touched[:0]
}

// formerCost is what a flip cost before another one changed that. Putting it back lets no rounding pile up.
type formerCost struct {
	variable int
	cost     float64
}

// mark is a point that undo can return to. Its zero value is the measured state.
type mark struct {
	flipped, former int
	total           float64
}

func (c *costs) mark() mark { return mark{len(c.flipped), len(c.former), c.total} }

// apply flips a variable of the state, and brings the costs of all flips up to date.
func (c *costs) apply(variable int) {
	c.interact(variable, 0)
	for _, partner := range c.touched {
		if c.joint[partner] != 0 {
			c.former = append(c.former, formerCost{partner, c.flip[partner]})
			c.flip[partner], c.joint[partner] = c.flip[partner]+c.joint[partner], 0
		}
	}
	c.touched, c.flipped = c.touched[:0], append(c.flipped, variable)
	c.former = append(c.former, formerCost{variable, c.flip[variable]})
	c.total, c.flip[variable] = c.total+c.flip[variable], -c.flip[variable]
	c.toggle(variable)
}

func (c *costs) toggle(variable int) {
	for _, clause := range c.incidence.Clauses(variable) {
		c.holds[clause] += c.truthChangeIn(clause, variable)
	}
	c.state.Flip(variable)
}

func (c *costs) undo(to mark) {
	for _, variable := range c.flipped[to.flipped:] {
		c.toggle(variable)
	}
	for _, former := range slices.Backward(c.former[to.former:]) {
		c.flip[former.variable] = former.cost
	}
	c.flipped, c.former, c.total = c.flipped[:to.flipped], c.former[:to.former], to.total
}
