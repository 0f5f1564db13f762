package exact

import (
	"math/big"

	"fairenum/internal/model"
)

// exactBits bounds the sum of a problem's absolute weights, leaving room in an int64 for the
// change from spins to bits and for the slack.
const exactBits = 54

// exactProblem is a model over 0 and 1 with int64 weights and no constant.
//
// Weights too wide for that lose their low bits. The slack then grows by all that the rounding
// could hide, so that the states within it include every state wanted.
type exactProblem struct {
	model     *model.Model
	tolerance model.Int

	n         int
	linear    []int64
	couplings []int64 // of model.Pairs
	penalties []int64 // of the model's clauses
	slack     int64   // a wanted state is at most this far above the problem's optimum
	rounded   bool
	constant  model.Int // the model's energy less the problem's, unless rounded
}

func newExactProblem(m *model.Model, tolerance model.Int) *exactProblem {
	var total model.Int
	for _, column := range m.Columns() {
		for i := range column.Len() {
			total = total.Add(column.At(i).Abs())
		}
	}
	shift := uint(max(0, total.Big().BitLen()-exactBits))
	narrow := func(value model.Int) int64 {
		if shift == 0 {
			narrowed, _ := value.Int64() // it is at most twice the total
			return narrowed
		}
		return new(big.Int).Rsh(value.Big(), shift).Int64()
	}
	narrowAll := func(column model.Weights) []int64 {
		weights := make([]int64, column.Len())
		for i := range weights {
			weights[i] = narrow(column.At(i))
		}
		return weights
	}
	if span := total.Lsh(1); tolerance.Cmp(span) > 0 {
		tolerance = span
	}
	p := &exactProblem{
		model: m, tolerance: tolerance, n: m.Variables(), slack: narrow(tolerance), rounded: shift > 0, constant: m.Offset,
		linear: narrowAll(m.Linear), couplings: narrowAll(m.Couplings), penalties: narrowAll(m.Penalties),
	}
	if p.rounded {
		p.slack += 1 + 2*int64(p.terms())
	}
	if m.Vartype == model.Spin {
		p.spinsToBits()
	}
	return p
}

// spinsToBits puts s = 2x − 1 into every term.
func (p *exactProblem) spinsToBits() {
	var constant int64
	for i, field := range p.linear {
		p.linear[i] = 2 * field
		constant -= field
	}
	for k, pair := range p.model.Pairs {
		coupling := p.couplings[k]
		p.couplings[k] = 4 * coupling
		p.linear[pair.I] -= 2 * coupling
		p.linear[pair.J] -= 2 * coupling
		constant += coupling
	}
	p.constant = p.constant.Add(model.NewInt(constant))
}

func (p *exactProblem) terms() int { return p.n + len(p.couplings) + len(p.penalties) }

// span bounds the size of any sum of the problem's terms.
func (p *exactProblem) span() (total int64) {
	for _, column := range [][]int64{p.linear, p.couplings, p.penalties} {
		for _, weight := range column {
			total += max(weight, -weight)
		}
	}
	return total
}

// exactEnergy returns the model's energy of a state that has the given energy in the problem.
func (p *exactProblem) exactEnergy(state model.State, energy int64) model.Int {
	if p.rounded {
		return p.model.Energy(state)
	}
	return p.constant.Add(model.NewInt(energy))
}

// exactWork returns what exactEnergy costs.
func (p *exactProblem) exactWork() int {
	if p.rounded {
		return 2 * p.model.Planes() * (p.terms() + len(p.model.Literals))
	}
	return 0
}

// occurrences returns, for each literal, the clauses that hold it.
func (p *exactProblem) occurrences() [][]int32 {
	clauses := make([][]int32, 2*p.n)
	for c := range p.penalties {
		for _, literal := range p.model.Clause(c) {
			clauses[literal] = append(clauses[literal], int32(c))
		}
	}
	return clauses
}
