package reduce

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
	"fairenum/internal/question"
)

// draft is a model that is being drawn. Its variables count from 1, and a negative one is negated.
type draft struct {
	*rand.Rand
	t         *testing.T
	b         model.Builder
	variables int
}

func newDraft(t *testing.T, random *rand.Rand, variables int) *draft {
	return &draft{Rand: random, t: t, variables: variables}
}

func (d *draft) build(vartype model.Vartype) *model.Model {
	m, err := d.b.Build(model.Shape{Kind: model.Quadratic, Vartype: vartype, Labels: make([]model.Label, d.variables)})
	require.NoError(d.t, err)
	return m
}

func signed(numbers []int) (literals []literal) {
	for _, number := range numbers {
		literals = append(literals, model.NewLiteral(max(number, -number)-1, number > 0))
	}
	return literals
}

func decimal(value int64) *model.Decimal { return new(model.NewDecimal(value)) }

func (d *draft) product(weight int64, numbers ...int) {
	var variables []int32
	for _, l := range signed(numbers) {
		variables = append(variables, variableOf(l))
	}
	require.NoError(d.t, d.b.AddProduct(variables, *decimal(weight)))
}

func (d *draft) clause(cost *model.Decimal, numbers ...int) {
	if cost == nil {
		require.NoError(d.t, d.b.AddHardClause(signed(numbers)))
	} else {
		require.NoError(d.t, d.b.AddClause(signed(numbers), *cost))
	}
}

// gate adds a variable that a table of two inputs defines.
func (d *draft) gate(table, a, b int) int {
	d.variables++
	for place := range 4 {
		d.clause(nil, a*(1-place&1*2), b*(1-place&2), d.variables*(table>>place&1*2-1))
	}
	return d.variables
}

func (d *draft) one() int { return (1 + d.IntN(d.variables)) * (1 - 2*d.IntN(2)) }

func (d *draft) several(count int) (numbers []int) {
	for _, v := range d.Perm(d.variables)[:min(count, d.variables)] {
		numbers = append(numbers, (1+v)*(1-2*d.IntN(2)))
	}
	return numbers
}

func (d *draft) weight() int64 { return (1 + d.Int64N(4)) * (1 - 2*d.Int64N(2)) }

func (d *draft) row(cost *model.Decimal, order int, slack bool) {
	c := model.Condition{Cost: cost}
	for range 2 + d.IntN(4) {
		weight := []int64{1, 1, d.weight()}[d.IntN(3)]
		c.Summands = append(c.Summands, model.Summand{Literals: signed(d.several(1 + d.IntN(order))), Coefficient: *decimal(weight)})
	}
	bound := decimal(d.Int64N(3))
	switch side := d.IntN(3); {
	case slack || side == 0:
		c.Low, c.High = bound, bound
	case side == 1:
		c.Low = bound
	default:
		c.High = bound
	}
	for weight := int64(1); slack && weight <= 2 && d.variables < mostDrawnVariables; weight *= 2 {
		d.variables++
		c.Summands = append(c.Summands, model.Summand{Literals: signed([]int{d.variables}), Coefficient: *decimal(weight)})
	}
	require.NoError(d.t, d.b.AddConstraint(c))
}

const mostDrawnVariables = 10

// parts each add some terms. The first few suit spins too.
var parts = []func(d *draft){
	func(d *draft) { d.product(d.weight(), d.one()) },
	func(d *draft) { d.product(d.weight(), d.several(2)...) },
	func(d *draft) { d.product(-1-d.Int64N(3), d.several(2)...) },
	func(d *draft) { d.product(d.weight(), d.several(3)...) },
	func(d *draft) { d.clause(nil, d.several(2+d.IntN(2))...) },
	func(d *draft) { d.clause(decimal(1+d.Int64N(3)), d.several(1+d.IntN(3))...) },
	func(d *draft) { require.NoError(d.t, d.b.AddParity("", signed(d.several(2+d.IntN(3))), nil)) },
	func(d *draft) {
		require.NoError(d.t, d.b.AddParity("", signed(d.several(1+d.IntN(3))), decimal(1+d.Int64N(3))))
	},
	func(d *draft) { d.row(nil, 1, false) },
	func(d *draft) { d.row(nil, 1, true) },
	func(d *draft) { d.row(nil, 3, false) },
	func(d *draft) { d.row(decimal(2), 2, false) },
	func(d *draft) { d.clause(nil, d.one()) },
	func(d *draft) { // a conflict between two vertices
		a, b := 1+d.IntN(d.variables), 1+d.IntN(d.variables)
		d.clause(nil, -a, -b)
		d.product(-1, a)
	},
	func(d *draft) { // the same by a penalty, for a vertex cover
		pair := d.Perm(d.variables)
		d.product(9, 1+pair[0], 1+pair[1])
		d.product(-8, 1+pair[0])
		d.product(-8, 1+pair[1])
	},
	func(d *draft) { // an edge of a cut
		ends := d.several(2)
		d.clause(decimal(1), ends[0], ends[1])
		d.clause(decimal(1), -ends[0], -ends[1])
	},
	func(d *draft) { // a one-hot group
		members := d.several(3)
		d.clause(nil, members...)
		for i := range members {
			d.clause(nil, -members[i], -members[(i+1)%3])
		}
	},
	func(d *draft) {
		if inputs := d.several(2); d.variables < mostDrawnVariables {
			d.product(d.Int64N(3)-1, d.gate(d.IntN(16), inputs[0], inputs[1]))
		}
	},
	func(d *draft) { // a product that a penalty defines
		if pair, z := d.Perm(d.variables), d.variables+1; z <= mostDrawnVariables {
			penalty, x, y := 2+d.Int64N(12), 1+pair[0], 1+pair[1]
			d.product(3*penalty, z)
			d.product(-2*penalty, x, z)
			d.product(-2*penalty, y, z)
			d.product(penalty, x, y)
			d.product(d.weight(), z, d.one())
			d.variables++
		}
	},
}

// drawModel returns a small model of a few sorts of part, and a question.
func drawModel(t *testing.T, random *rand.Rand) (*model.Model, question.Asked) {
	d, vartype, sorts := newDraft(t, random, 3+random.IntN(6)), model.Binary, len(parts)
	if d.IntN(5) == 0 {
		vartype, sorts = model.Spin, 4+4*d.IntN(2)
	}
	for range 1 + d.IntN(3) {
		part := parts[d.IntN(sorts)]
		for range 1 + d.IntN(6) {
			part(d)
		}
	}
	var q question.Question
	switch d.IntN(5) {
	case 0:
		q.Tolerance = decimal(1 + d.Int64N(4))
	case 1:
		q.Lowest = 2 + d.IntN(2)
	case 2:
		q.Shown = []int32{}
		for v := range int32(d.variables) {
			if d.IntN(2) == 0 {
				q.Shown = append(q.Shown, v+1)
			}
		}
	}
	m := q.WithMargin(d.build(vartype))
	return m, q.On(m)
}
