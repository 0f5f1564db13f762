package structure

import (
	"math"
	"slices"

	"fairenum/internal/model"
)

const (
	deepestGate = 4 // gates in a row from a variable that is no output

	// In the penalty P × (3z − 2xz − 2yz + xy), the linear term is 1.5 times each pull. An objective may move it this far.
	leastOutputCost = 1.15
	mostOutputCost  = 1.85
	mostPulls       = 32
	strongShare     = 0.25 // of a pull: a coupling that is stronger must belong to some gate
)

// Gate is a helper variable that follows from two others, as one does that stands for their product.
type Gate struct {
	Output int32
	Inputs [2]int32
	Table  uint8 // bit a + 2b is the output when the inputs' bits are a and b
}

const productTable = 0b1000

// statedGates returns the gates that hard constraints on three variables define, and marks those constraints.
func statedGates(m *model.Model) (gates []Gate, defining []bool) {
	few := make([][]int32, len(m.Constraints))
	for c := range few {
		few[c] = fewVariables(&m.Constraints[c])
	}
	incidence, defining, used := m.Incidence(), make([]bool, len(m.Constraints)), make([]bool, m.Variables())
	outputs, state := make([]bool, m.Variables()), model.NewState(m.Variables())
	for z := range m.Variables() {
		var constraints, inputs []int32
		for _, c := range incidence.Constraints(z) {
			if few[c] != nil {
				constraints, inputs = append(constraints, c), append(inputs, few[c]...)
			}
		}
		slices.Sort(inputs)
		inputs = slices.DeleteFunc(slices.Compact(inputs), func(v int32) bool { return int(v) == z })
		if used[z] || len(inputs) != 2 || outputs[inputs[0]] || outputs[inputs[1]] {
			continue
		}
		// If the output is in no other term, its linear term decides wherever the constraints allow both values.
		cheaper := 0
		if len(constraints) == len(incidence.Constraints(z)) && len(incidence.Pairs(z))+len(incidence.Clauses(z))+len(incidence.Products(z)) == 0 {
			cheaper = -m.Linear.At(z).Sign()
		}
		gate := Gate{Output: int32(z), Inputs: [2]int32(inputs)}
		if defined := gate.fillTable(m, constraints, cheaper, state); defined {
			gates, outputs[z], used[inputs[0]], used[inputs[1]] = append(gates, gate), true, true, true
			for _, c := range constraints {
				defining[c] = true
			}
		}
	}
	return gates, defining
}

// fewVariables returns the variables of a hard constraint that has no more than a gate, or else nil.
func fewVariables(c *model.Constraint) (variables []int32) {
	const most = 3
	c.EachVariable(func(v int) {
		if len(variables) <= most && !slices.Contains(variables, int32(v)) {
			variables = append(variables, int32(v))
		}
	})
	if !c.Hard || len(variables) > most {
		return nil
	}
	return variables
}

// fillTable sets the table, and reports whether any inputs leave just one output. Cheaper is 1 if a set output
// is preferred where the constraints allow both, −1 if a clear one is, and otherwise 0.
func (g *Gate) fillTable(m *model.Model, constraints []int32, cheaper int, state model.State) bool {
	for row := range 4 {
		var allowed [2]bool
		for output := range 2 {
			for v, bit := range [...]int{row & 1, row >> 1, output} {
				if variable := int([...]int32{g.Inputs[0], g.Inputs[1], g.Output}[v]); state.Bit(variable) != bit {
					state.Flip(variable)
				}
			}
			allowed[output] = !slices.ContainsFunc(constraints, func(c int32) bool { return !m.Constraints[c].Holds(state) })
		}
		switch {
		case allowed[0] == allowed[1] && (!allowed[0] || cheaper == 0):
			return false
		case !allowed[0] || allowed[1] && cheaper > 0:
			g.Table |= 1 << row
		}
	}
	return g.Table != 0 && g.Table != 0b1111
}

// productGate returns the gate whose output is z, if z is tied to two variables by the usual penalty for a product.
func (f *couplings) productGate(z int32) (gate Gate, pull float64, found bool) {
	cost := f.linear(z, false)
	var pulls []Neighbour
	f.eachCoupling(z, func(other int32, coupling float64) {
		if -leastOutputCost*coupling < cost && cost < -mostOutputCost*coupling {
			pulls = append(pulls, Neighbour{other, -coupling})
		}
	})
	for i, x := range pulls[:min(len(pulls), mostPulls)] {
		for _, y := range pulls[:i] {
			if f.coupling(x.Variable, y.Variable) > strongShare*x.Coupling {
				return Gate{z, [2]int32{y.Variable, x.Variable}, productTable}, x.Coupling, true
			}
		}
	}
	return gate, 0, false
}

// recogniseGates returns the products that a model's penalties seem to define, each after those of its inputs.
func (f *couplings) recogniseGates() []Gate {
	n, seen := f.Variables(), false
	for i := 0; i < min(probes, n) && !seen; i++ {
		_, _, seen = f.productGate(int32(i * n / min(probes, n)))
	}
	if !seen {
		return nil
	}
	var gates []Gate
	pulls, explained := make([]float64, n), map[[2]int32]bool{}
	for z := range int32(n) {
		if gate, pull, found := f.productGate(z); found {
			gates, pulls[z] = append(gates, gate), pull
			for _, pair := range [][2]int32{gate.Inputs, {z, gate.Inputs[0]}, {z, gate.Inputs[1]}} {
				explained[pair], explained[[2]int32{pair[1], pair[0]}] = true, true
			}
		}
	}
	gates = slices.DeleteFunc(gates, func(gate Gate) (accident bool) {
		f.eachCoupling(gate.Output, func(other int32, coupling float64) {
			accident = accident || math.Abs(coupling) > strongShare*pulls[gate.Output] && !explained[[2]int32{gate.Output, other}]
		})
		return accident
	})
	return inOrder(gates, n)
}

// inOrder puts each gate after those of its inputs, and leaves out those that lie too deep or in a cycle.
func inOrder(gates []Gate, n int) (ordered []Gate) {
	waiting := make([]bool, n)
	for _, gate := range gates {
		waiting[gate.Output] = true
	}
	for range deepestGate {
		first := len(ordered)
		for _, gate := range gates {
			if waiting[gate.Output] && !waiting[gate.Inputs[0]] && !waiting[gate.Inputs[1]] {
				ordered = append(ordered, gate)
			}
		}
		for _, gate := range ordered[first:] {
			waiting[gate.Output] = false
		}
	}
	return ordered
}

// withoutOutputs removes the groups that hold the output of a gate, which moves with its inputs.
func withoutOutputs(groups []Group, gates []Gate, n int) []Group {
	outputs := make([]bool, n)
	for _, gate := range gates {
		outputs[gate.Output] = true
	}
	return slices.DeleteFunc(groups, func(g Group) bool {
		return slices.ContainsFunc(g.Members, func(member model.Literal) bool { return outputs[member.Variable()] })
	})
}
