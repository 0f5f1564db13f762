package differential

import (
	"math/big"
	"slices"
)

// termKind draws a term on so many variables of a block.
type termKind struct {
	fewest, most int
	draw         func(d *drawing, variables []int) term
}

var termKinds = dimension[termKind]{"term", []row[termKind]{
	{"field", 1, termKind{1, 1, signed(product)}},
	{"pair", 3, termKind{2, 2, signed(product)}},
	{"higher order", 2, termKind{3, 6, signed(product)}},
	{"product of literals", 1, termKind{1, 4, func(d *drawing, variables []int) term {
		return term{shape: product, weight: d.signedWeight(), literals: d.literals(variables)}
	}}},
	{"cut edge", 1, termKind{2, 2, signed(cut)}},
	{"conflict", 1, termKind{2, 2, func(_ *drawing, variables []int) term { return term{shape: product, literals: plain(variables)} }}},
	{"soft clause", 3, termKind{1, 4, soft(clause)}},
	{"soft XOR", 1, termKind{1, 4, soft(parity)}},
	{"hard clause", 2, termKind{2, 4, kept(clause)}},
	{"hard XOR", 1, termKind{2, 5, kept(parity)}},
	{"linear constraint", 2, termKind{2, 6, constraintOf(1)}},
	{"quadratic constraint", 1, termKind{2, 5, constraintOf(2)}},
	{"product constraint", 1, termKind{3, 6, constraintOf(4)}},
	{"one-hot row", 2, termKind{3, 4, func(d *drawing, variables []int) term {
		t, hot := term{shape: constraint}, oneOf(d, variables...)
		for _, v := range variables {
			t.sum = append(t.sum, term{shape: product, weight: number(1), literals: []literal{{v, d.family.negations && d.planted[v] == 1 != (v == hot)}}})
		}
		t.low, t.high = t.sumAt(d.planted), t.sumAt(d.planted) // 1, if the format has negations
		return t
	}}},
	{"gate", 2, termKind{3, 4, func(d *drawing, variables []int) term {
		inputs := term{shape: product, weight: number(1), literals: d.literals(variables[1:])}
		output := literal{variables[0], int(d.planted[variables[0]]) != inputs.factor(d.planted, false)}
		return term{shape: constraint, sum: []term{inputs, {shape: product, weight: number(-1), literals: []literal{output}}}, low: number(0), high: number(0)}
	}}},
	{"soft constraint", 5, termKind{1, 5, func(d *drawing, variables []int) term {
		t := d.bounded(d.products(variables, oneOf(d, 1, 1, 3)), d.anyState())
		t.weight = d.weight()
		return t
	}}},
}}

func plain(variables []int) (literals []literal) {
	for _, v := range variables {
		literals = append(literals, literal{variable: v})
	}
	return literals
}

func (d *drawing) literals(variables []int) []literal {
	literals := plain(variables)
	for i := range literals {
		literals[i].negated = d.family.negations && d.oneIn(2)
	}
	return literals
}

func (d *drawing) anyState() state {
	s := make(state, len(d.roles))
	for v := range s {
		s[v] = byte(d.IntN(2))
	}
	return s
}

func signed(s shape) func(*drawing, []int) term {
	return func(d *drawing, variables []int) term {
		return term{shape: s, weight: d.signedWeight(), literals: plain(variables)}
	}
}

func soft(s shape) func(*drawing, []int) term {
	return func(d *drawing, variables []int) term {
		return term{shape: s, weight: d.weight(), literals: d.literals(variables)}
	}
}

// kept draws hard terms that the planted state keeps.
func kept(s shape) func(*drawing, []int) term {
	return func(d *drawing, variables []int) term {
		t := term{shape: s, literals: d.literals(variables)}
		if t.factor(d.planted, false) != 0 {
			t.literals[0].negated = !t.literals[0].negated
		}
		return t
	}
}

func constraintOf(degree int) func(*drawing, []int) term {
	return func(d *drawing, variables []int) term { return d.bounded(d.products(variables, degree), d.planted) }
}

// coefficients are those of a constraint, which are whole whatever the weights are.
var coefficients = dimension[func(*drawing) *big.Int]{"coefficients", []row[func(*drawing) *big.Int]{
	{"ones", 4, fixed(number(1))},
	{"small", 4, func(d *drawing) *big.Int { return number(oneOf(d, -3, -2, -1, 1, 2, 3, 5)) }},
	{"near 18 digits", 1, func(d *drawing) *big.Int { return plus(power(10, d.between(16, 18)), number(d.IntN(3))) }},
}}

// products returns a sum in which each variable starts a product of up to degree.
func (d *drawing) products(variables []int, degree int) (sum []term) {
	for i := range variables {
		factors := variables[i:min(len(variables), i+d.between(1, degree))]
		sum = append(sum, term{shape: product, weight: d.coefficient(d), literals: d.literals(factors)})
	}
	return sum
}

// bounded returns a constraint on a sum which the state keeps.
func (d *drawing) bounded(sum []term, keeping state) term {
	t := term{shape: constraint, sum: sum}
	value := t.sumAt(keeping)
	low, high := minus(value, number(d.IntN(2))), plus(value, number(d.IntN(2)))
	bounds := [][2]*big.Int{{value, value}, {low, nil}, {nil, high}}
	if d.family.ranges {
		bounds = append(bounds, [2]*big.Int{low, high})
	}
	chosen := oneOf(d, bounds...)
	t.low, t.high = chosen[0], chosen[1]
	return t
}

func opposedClauses(_ *drawing, l literal) []term {
	return []term{{shape: clause, literals: []literal{l}}, {shape: clause, literals: []literal{{l.variable, true}}}}
}

func opposedConstraints(_ *drawing, l literal) []term {
	sum := []term{{shape: product, weight: number(1), literals: []literal{l}}}
	return []term{{shape: constraint, sum: sum, low: number(1)}, {shape: constraint, sum: sum, high: number(0)}}
}

// overallKinds tie most variables together, which keeps elimination from a model and leaves it to the searches.
var overallKinds = dimension[func(*drawing)]{"overall", []row[func(*drawing)]{
	{"none", 5, func(*drawing) {}},
	{"long XOR", 2, func(d *drawing) {
		if members := d.drawShares(1); members != nil {
			d.overall = []term{kept(parity)(d, members)}
		}
	}},
	{"long constraint", 3, func(d *drawing) {
		var sum []term
		for _, v := range d.drawShares(oneOf(d, 1, 3)) {
			sum = append(sum, term{shape: product, weight: number(d.shares[v]), literals: plain([]int{v})})
		}
		if sum != nil {
			d.overall = []term{d.bounded(sum, d.planted)}
		}
	}},
	{"all pairs", 2, allPairs},
}}

// allPairs penalises the square of a sum's distance from some value.
func allPairs(d *drawing) {
	if d.style.again != nil {
		return // floats that are summed would need a wider tie than the oracle's
	}
	members, weight, pair := d.drawShares(1), times(d.scale, d.between(1, 3)), product
	if d.family.cuts {
		pair = cut
	} else if d.maximize {
		weight.Neg(weight)
	}
	wanted := d.between(1, max(1, len(members)/2))
	for i, v := range members {
		for _, w := range members[:i] {
			d.overall = append(d.overall, term{shape: pair, weight: times(weight, 2), literals: plain([]int{v, w})})
		}
		if !d.family.spins {
			d.overall = append(d.overall, term{shape: product, weight: times(weight, 1-2*wanted), literals: plain([]int{v})})
		}
	}
}

// drawShares gives most variables a share, the same in each copy of a block, and returns them.
func (d *drawing) drawShares(most int) (members []int) {
	for v, role := range d.roles {
		free := slices.ContainsFunc(d.symmetries, func(y symmetry) bool { return slices.Contains(y.flipped, v) })
		if d.shares[v] = d.shares[role]; role == v && !free && !d.oneIn(8) {
			d.shares[v] = d.between(1, most)
		}
		if d.shares[v] > 0 {
			members = append(members, v)
		}
	}
	return members
}
