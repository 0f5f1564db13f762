package audit

import (
	"math"

	"fairenum/internal/model"
)

// Neighbourhood knows a model's cheap moves: one flip, two flips that share a term, and the flip
// of a whole component that has no field. It is safe for concurrent use.
type Neighbourhood struct {
	model     *model.Model
	incidence *model.Incidence
	mirrors   [][]int32 // the connected components whose flip changes no energy
	rounding  float64   // bounds the error of a cost in floating point
}

// NewNeighbourhood prepares a model.
func NewNeighbourhood(m *model.Model) *Neighbourhood {
	nb := &Neighbourhood{model: m, incidence: m.Incidence()}
	if m.Planes() > 1 {
		nb.rounding = math.Ldexp(1, m.Planes()*model.PlaneBits-30)
	}
	seen := make([]bool, m.Variables())
	for first := range seen {
		if seen[first] {
			continue
		}
		seen[first] = true
		component, symmetric := []int32{int32(first)}, true
		for i := 0; i < len(component); i++ {
			v := int(component[i])
			symmetric = symmetric && nb.fieldless(v)
			nb.incidence.Neighbours(m, v, func(neighbour int) {
				if !seen[neighbour] {
					seen[neighbour], component = true, append(component, int32(neighbour))
				}
			})
		}
		if symmetric {
			nb.mirrors = append(nb.mirrors, component)
		}
	}
	return nb
}

// fieldless reports whether the variable, written as a spin, is in couplings only.
func (nb *Neighbourhood) fieldless(variable int) bool {
	field := nb.model.Linear.At(variable).Lsh(1)
	if nb.model.Vartype == model.Binary {
		for _, k := range nb.incidence.Pairs(variable) {
			field = field.Add(nb.model.Couplings.At(int(k)))
		}
	}
	return field.Sign() == 0 && len(nb.incidence.Clauses(variable)) == 0
}

// Symmetry returns how many states the model's mirror symmetries make of any one.
func (nb *Neighbourhood) Symmetry() float64 { return math.Ldexp(1, min(len(nb.mirrors), 1000)) }

// Log2Degeneracy returns k such that at least 2^k states share the energy of s. Free
// variables that share no term can be flipped in any combination, and so can mirrored components.
func (nb *Neighbourhood) Log2Degeneracy(s model.State) int {
	costs := nb.newCosts()
	costs.measure(s)
	chosen, blocked := make([]bool, len(costs.flip)), make([]bool, len(costs.flip))
	count := 0
	for v, cost := range costs.flip {
		if cost == 0 && !blocked[v] {
			chosen[v] = true
			count++
			nb.incidence.Neighbours(nb.model, v, func(neighbour int) { blocked[neighbour] = true })
		}
	}
	for _, component := range nb.mirrors {
		if len(component) > 1 || !chosen[component[0]] {
			count++
		}
	}
	return count
}

// costs holds what each move from one state would cost.
type costs struct {
	*Neighbourhood
	state model.State
	flip  []float64 // rounded, but zero only when the cost is
	sums  [][]int64 // by plane and variable
	holds []int32   // by clause: how many of its literals are true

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
	for v := range c.flip {
		c.flip[v] = float64(c.sums[0][v])
		if len(c.sums) > 1 {
			var cost model.Int
			for plane, sums := range c.sums {
				cost = cost.Add(model.PlaneValue(sums[v], plane))
			}
			c.flip[v] = cost.Float()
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
	if c.flip[variable] == 0 {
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
