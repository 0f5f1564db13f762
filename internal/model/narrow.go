package model

// narrowRows holds the linear constraints whose sums fit a machine integer, in a form that is quick to sum.
type narrowRows struct {
	rows    []narrowRow
	addends []addend
	others  []int32 // the places of the other constraints
}

type narrowRow struct {
	place, end int32 // among the constraints, and in addends
	low, high  int64
}

type addend struct {
	variable int
	weight   int64
}

func newNarrowRows(constraints []Constraint) (n narrowRows) {
	for place := range int32(len(constraints)) {
		c := &constraints[place]
		least, most := c.Range()
		if _, fits := most.Sub(least).Int64(); !fits || c.Parity || !c.Linear() || c.Low.Cmp(c.High) > 0 {
			n.others = append(n.others, place)
			continue
		}
		for _, monomial := range c.Monomials {
			weight, _ := monomial.Weight.Int64()
			n.addends = append(n.addends, addend{monomial.Literals[0].Variable(), weight})
		}
		low, _ := c.Low.Int64()
		high, _ := c.High.Int64()
		n.rows = append(n.rows, narrowRow{place, int32(len(n.addends)), low, high})
	}
	return n
}

// constraintCosts returns what s pays for the constraints that it breaks.
func (m *Model) constraintCosts(s State) (costs Int) {
	var first int32
	for _, row := range m.narrow.rows {
		var sum int64
		for _, a := range m.narrow.addends[first:row.end] {
			sum += a.weight * int64(s.Bit(a.variable))
		}
		if first = row.end; sum < row.low || sum > row.high {
			costs = costs.Add(m.Constraints[row.place].Cost)
		}
	}
	for _, place := range m.narrow.others {
		if c := &m.Constraints[place]; !c.Holds(s) {
			costs = costs.Add(c.Cost)
		}
	}
	return costs
}
