package closure

import (
	"slices"

	"fairenum/internal/model"
)

// Trying every pair within a constraint takes its squared length in steps. One state may take
// mostPairSteps, or mostPairPasses through the model if that is more.
const (
	mostPairSteps  = 4 << 20
	mostPairPasses = 32
)

// constraint is one of the model's, in machine integers.
type constraint struct {
	*model.Constraint
	variables []int32 // ascending
	weights   []int64 // by monomial
	low, high int64
	cost      float64
	linear    bool
	wide      bool // its numbers do not fit, so its cost is unknown here
	long      bool // pairs are followed in it only from set variables, and only while those are few
}

func newConstraints(m *model.Model) []constraint {
	constraints := make([]constraint, len(m.Constraints))
	for i := range constraints {
		k := constraint{Constraint: &m.Constraints[i], cost: m.Constraints[i].Cost.Float(), linear: m.Constraints[i].Linear()}
		k.EachVariable(func(v int) { k.variables = append(k.variables, int32(v)) })
		slices.Sort(k.variables)
		k.variables = slices.Compact(k.variables)
		for _, monomial := range k.Monomials {
			weight, _ := monomial.Weight.Int64()
			k.weights = append(k.weights, weight)
		}
		least, most := k.Range()
		_, fits := most.Sub(least).Lsh(2).Int64()
		if k.wide, k.low = !fits, 1; k.Low.Cmp(k.High) <= 0 {
			k.low, _ = k.Low.Int64()
			k.high, _ = k.High.Int64()
		}
		constraints[i] = k
	}
	for longest := 1024; ; longest /= 2 {
		steps := 0
		for i := range constraints {
			if k := &constraints[i]; k.length() > longest {
				k.long = true
			} else {
				steps += k.length() * len(k.variables)
			}
		}
		if steps <= max(mostPairSteps, mostPairPasses*m.Size()) {
			return constraints
		}
	}
}

func (k *constraint) length() int { return max(len(k.weights), len(k.variables)) }

// broken returns 1 if the constraint fails at this sum, or else 0.
func (k *constraint) broken(sum int64) int {
	if k.Parity {
		sum &= 1
	}
	if sum < k.low || sum > k.high {
		return 1
	}
	return 0
}

// sum returns the constraint's sum in s, and sets, for each of its variables, how a flip would change it.
func (k *constraint) sum(s model.State, changes []int64) (sum int64) {
	if k.linear {
		for i, v := range k.variables {
			bit := int64(s.Bit(int(v)))
			sum, changes[v] = sum+bit*k.weights[i], (1-2*bit)*k.weights[i]
		}
		return sum
	}
	for _, v := range k.variables {
		changes[v] = 0
	}
	for i, monomial := range k.Monomials {
		failing, last := 0, 0
		for _, literal := range monomial.Literals {
			if !s.Holds(literal) {
				failing, last = failing+1, literal.Variable()
			}
		}
		switch failing {
		case 0:
			sum += k.weights[i]
			for _, literal := range monomial.Literals {
				changes[literal.Variable()] -= k.weights[i]
			}
		case 1:
			changes[last] += k.weights[i]
		}
	}
	return sum
}

func (c *costs) measureConstraints() {
	clear(c.constraintCosts)
	changes, steps := c.changes[0], 0
	for i := range c.constraints {
		k := &c.constraints[i]
		if k.wide {
			continue
		}
		sum, set := k.sum(c.state, changes), 0
		broken, cost := k.broken(sum), k.Cost
		if broken == 1 {
			cost = cost.Neg()
		}
		for _, v := range k.variables {
			if set += c.state.Bit(int(v)); k.broken(sum+changes[v]) != broken {
				c.constraintCosts[v] = c.constraintCosts[v].Add(cost)
			}
		}
		if k.long {
			steps += set * k.length()
		}
		c.followed[i] = !k.long || steps <= mostPairSteps
	}
}

func (c *costs) interactInConstraints(variable, first int) {
	before, after := c.changes[0], c.changes[1]
	for _, i := range c.incidence.Constraints(variable) {
		k := &c.constraints[i]
		if !c.followed[i] || k.long && c.state.Bit(variable) == 0 {
			continue
		}
		sum := k.sum(c.state, before)
		flippedSum, changes := sum+before[variable], before
		if !k.linear {
			c.state.Flip(variable)
			k.sum(c.state, after)
			c.state.Flip(variable)
			changes = after
		}
		own := k.broken(flippedSum) - k.broken(sum)
		for _, v := range k.variables {
			if extra := k.broken(flippedSum+changes[v]) - k.broken(sum+before[v]) - own; extra != 0 && int(v) >= first && int(v) != variable {
				c.addJoint(int(v), float64(k.cost*float64(extra)))
			}
		}
		c.steps += k.length()
	}
}
