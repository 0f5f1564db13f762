package model

// Monomial is a weight that counts where all its literals hold.
type Monomial struct {
	Literals []Literal // ascending, each variable once; a single one is never negated
	Weight   Int       // not zero
}

// Constraint holds where the sum of its monomials lies from Low to High. Its numbers are whole, and
// in a scale of its own. A state that breaks it pays Cost, however far off it is.
type Constraint struct {
	Name      string
	Monomials []Monomial // distinct, shortest first; their weights have no common divisor

	// Low and High never lie beyond what Range returns, unless Low > High, which no state keeps.
	Low, High Int

	// Parity takes the sum modulo 2. Each monomial is then one variable with the weight 1, and Low equals High.
	Parity bool

	Hard bool
	Cost Int // the model's HardWeight if it is hard; above zero
}

// Sum returns the value that Low and High bound.
func (c *Constraint) Sum(s State) (sum Int) {
	odd := 0
	for i := range c.Monomials {
		if monomial := &c.Monomials[i]; s.HoldsAll(monomial.Literals) {
			sum, odd = sum.Add(monomial.Weight), odd^1
		}
	}
	if c.Parity {
		return NewInt(int64(odd))
	}
	return sum
}

// Holds reports whether s keeps the constraint.
func (c *Constraint) Holds(s State) bool {
	sum := c.Sum(s)
	return sum.Cmp(c.Low) >= 0 && sum.Cmp(c.High) <= 0
}

// Linear reports whether each monomial is a single variable.
func (c *Constraint) Linear() bool {
	return len(c.Monomials) == 0 || len(c.Monomials[len(c.Monomials)-1].Literals) == 1
}

// Range returns the sums of the negative and of the positive weights, which bound the sum before any modulo.
func (c *Constraint) Range() (least, most Int) {
	for _, monomial := range c.Monomials {
		if monomial.Weight.Sign() < 0 {
			least = least.Add(monomial.Weight)
		} else {
			most = most.Add(monomial.Weight)
		}
	}
	return least, most
}

// EachVariable calls visit with the variable of each literal, so some may come more than once.
func (c *Constraint) EachVariable(visit func(variable int)) {
	for _, monomial := range c.Monomials {
		for _, literal := range monomial.Literals {
			visit(literal.Variable())
		}
	}
}

// Broken returns the places of the hard constraints that s breaks.
func (m *Model) Broken(s State) (places []int) {
	for c := range m.Constraints {
		if constraint := &m.Constraints[c]; constraint.Hard && !constraint.Holds(s) {
			places = append(places, c)
		}
	}
	return places
}
