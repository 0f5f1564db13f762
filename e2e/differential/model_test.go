package differential

import (
	"math/big"
	"slices"
	"strings"
)

// state has a 0 or a 1 for each variable, in the order in which the blocks were made.
type state []byte

// A literal is a variable, or one minus it.
type literal struct {
	variable int
	negated  bool
}

func (l literal) holds(s state) bool { return s[l.variable] == 1 != l.negated }

type shape int

const (
	product    shape = iota // of spins or bits, times the weight
	cut                     // the weight, if its two variables differ
	clause                  // the weight, if no literal holds
	parity                  // the weight, unless an odd number of literals hold
	constraint              // the weight, unless its sum lies within its bounds
)

// term is one summand of a model. One without a weight must hold.
type term struct {
	shape     shape
	weight    *big.Int // in units of the model's last decimal place
	literals  []literal
	sum       []term   // a constraint's products of bits
	low, high *big.Int // a constraint's bounds; nil is none
}

// factor returns what the term's weight is multiplied by: -1, 0 or 1.
func (t term) factor(s state, spins bool) int {
	holding := 0
	for _, l := range t.literals {
		if l.holds(s) {
			holding++
		}
	}
	var paid bool
	switch t.shape {
	case product:
		if spins {
			return 1 - (len(t.literals)-holding)%2*2
		}
		paid = holding == len(t.literals)
	case cut:
		paid = holding == 1
	case clause:
		paid = holding == 0
	case parity:
		paid = holding%2 == 0
	case constraint:
		sum := t.sumAt(s)
		paid = t.low != nil && sum.Cmp(t.low) < 0 || t.high != nil && sum.Cmp(t.high) > 0
	}
	if paid {
		return 1
	}
	return 0
}

func (t term) sumAt(s state) *big.Int {
	sum := new(big.Int)
	for _, part := range t.sum {
		if part.factor(s, false) == 1 {
			sum.Add(sum, part.weight)
		}
	}
	return sum
}

func (t term) variables() (variables []int) {
	for _, l := range t.literals {
		variables = append(variables, l.variable)
	}
	for _, part := range t.sum {
		variables = append(variables, part.variables()...)
	}
	return variables
}

// moved returns a copy in which the variables from first on are higher by the distance.
func (t term) moved(first, distance int) term {
	t.literals, t.sum = slices.Clone(t.literals), slices.Clone(t.sum)
	for i, l := range t.literals {
		if l.variable >= first {
			t.literals[i].variable += distance
		}
	}
	for i, part := range t.sum {
		t.sum[i] = part.moved(first, distance)
	}
	return t
}

// block is a few consecutive variables, with terms on them and on a few earlier ones.
type block struct {
	first, size int
	terms       []term
}

// symmetry exchanges two copies of a block, or flips some variables.
type symmetry struct {
	one, other block
	flipped    []int
}

func (y symmetry) apply(s state) state {
	image := slices.Clone(s)
	for i := range y.one.size {
		image[y.one.first+i], image[y.other.first+i] = s[y.other.first+i], s[y.one.first+i]
	}
	for _, v := range y.flipped {
		image[v] ^= 1
	}
	return image
}

type model struct {
	family   family
	style    style
	maximize bool
	names    []string
	roles    []int // for each variable, the one that it is a copy of
	blocks   []block
	terms    []term // of the blocks, and the overall ones

	// The overall terms reach across the blocks, and depend on a state only through the sum of the shares of its ones.
	overall []term
	shares  []int

	symmetries []symmetry // those that were built in
}

// hardCost is what the oracle charges for breaking something that must hold. All else together is far less.
var (
	hardCost     = new(big.Int).Lsh(big.NewInt(1), 256)
	halfHardCost = new(big.Int).Rsh(hardCost, 1)
)

// cost returns the energy of some terms. Lower is better, also if the model is maximised.
func (m *model) cost(terms []term, s state) *big.Int {
	energy := new(big.Int)
	for _, t := range terms {
		switch factor := t.factor(s, m.family.spins); {
		case factor == 0:
		case t.weight == nil:
			energy.Add(energy, hardCost)
		case factor > 0 != m.maximize:
			energy.Add(energy, t.weight)
		default:
			energy.Sub(energy, t.weight)
		}
	}
	return energy
}

func (m *model) energy(s state) *big.Int { return m.cost(m.terms, s) }

func (m *model) allTerms() []term {
	terms := slices.Clone(m.overall)
	for _, b := range m.blocks {
		terms = append(terms, b.terms...)
	}
	return terms
}

// broken returns how many things that must hold are broken at an energy.
func broken(energy *big.Int) int {
	return int(new(big.Int).Div(plus(energy, halfHardCost), hardCost).Int64())
}

// objective writes an energy as the model's file would have it.
func (m *model) objective(energy *big.Int) string {
	if m.maximize {
		energy = new(big.Int).Neg(energy)
	}
	return m.decimal(energy)
}

// energyOf is the inverse of objective. It returns nil for a number that the weights cannot add up to.
func (m *model) energyOf(objective string) *big.Int {
	energy := units(objective, m.style.places)
	if energy != nil && m.maximize {
		energy.Neg(energy)
	}
	return energy
}

func (m *model) decimal(amount *big.Int) string {
	text := new(big.Rat).SetFrac(amount, power(10, m.style.places)).FloatString(m.style.places)
	if m.style.places > 0 {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}

// units returns a decimal as a multiple of a decimal place, or nil if it is none.
func units(decimal string, places int) *big.Int {
	value, ok := new(big.Rat).SetString(decimal)
	if !ok || !value.Mul(value, new(big.Rat).SetInt(power(10, places))).IsInt() {
		return nil
	}
	return value.Num()
}

func difference(a, b string) string {
	x, _ := new(big.Rat).SetString(a)
	y, _ := new(big.Rat).SetString(b)
	return x.Sub(x, y).String()
}

func number(n int) *big.Int              { return big.NewInt(int64(n)) }
func power(base, exponent int) *big.Int  { return new(big.Int).Exp(number(base), number(exponent), nil) }
func plus(a, b *big.Int) *big.Int        { return new(big.Int).Add(a, b) }
func minus(a, b *big.Int) *big.Int       { return new(big.Int).Sub(a, b) }
func times(a *big.Int, n int) *big.Int   { return new(big.Int).Mul(a, number(n)) }
func over(a *big.Int, n int) *big.Int    { return new(big.Int).Div(a, number(n)) }
func exceeds(a *big.Int, limit int) bool { return a.Cmp(number(limit)) > 0 }

func near(a, b, width *big.Int) bool {
	return a.Cmp(b) == 0 || width.Sign() > 0 && minus(a, b).CmpAbs(width) <= 0
}
