package kernel

import (
	"math"

	"fairenum/internal/model"
)

// EnergySums computes the exact energies of 64 replicas at once. The kernel adds in 32 bits, so
// each plane of weights is cut into digits, and each digit's terms into groups that cannot overflow.
type EnergySums struct {
	offset model.Int
	planes int
	groups []tallyGroup
	Work   float64 // of one measurement
}

type tallyGroup struct {
	instructions []int32
	plane        int
	shift        uint
}

const (
	digitBits  = 16
	groupTerms = 1 << 15 // built at a time, to bound memory
)

func newEnergySums(m *model.Model, stride int32) *EnergySums {
	higher := newHigherTerms(m)
	t := &EnergySums{offset: m.Offset, planes: max(m.Planes(), len(higher.costs))}
	for plane := range m.Planes() {
		t.addPlane(m, plane, stride)
		t.addColumn(m.ProductWeights, plane, stride, higher.addProductEnergy)
	}
	for plane := range higher.costs {
		t.addColumn(higher.costs, plane, stride, higher.addParityEnergy)
	}
	return t
}

// addPlane writes the energy in bits: with v = unset + step × bit, v_i v_j expands to four terms.
func (t *EnergySums) addPlane(m *model.Model, plane int, stride int32) {
	values := m.Values()
	unset, step := values[0], values[1]-values[0]
	var constant int64
	linear := make([]int64, m.Variables())
	var terms polynomial
	flushAt := func(size int) {
		if terms.terms() >= size {
			t.addTerms(&terms, plane, stride)
			terms.reset()
		}
	}
	for k, pair := range m.Pairs {
		weight := int64(m.Couplings[plane][k])
		constant += unset * unset * weight
		linear[pair.I] += unset * step * weight
		linear[pair.J] += unset * step * weight
		eitherClear := []model.Literal{model.NewLiteral(int(pair.I), false), model.NewLiteral(int(pair.J), false)}
		terms.addViolation(eitherClear, noneOmitted, float64(step*step*weight))
		flushAt(groupTerms)
	}
	for c := range m.ClauseEnds {
		terms.addViolation(m.Clause(c), noneOmitted, float64(m.Penalties[plane][c]))
		constant, terms.base = constant+int64(terms.base), 0
		flushAt(groupTerms)
	}
	for v, weight := range m.Linear[plane] {
		constant += unset * int64(weight)
		total := linear[v] + step*int64(weight)
		low := total % (1 << 32) // in two parts, since a float64 cannot hold every total
		terms.edges = append(terms.edges, edge{int32(v), float64(low)}, edge{int32(v), float64(total - low)})
		flushAt(groupTerms)
	}
	flushAt(1)
	t.offset = t.offset.Add(model.PlaneValue(constant, plane))
}

// addColumn adds one plane of a column of weights, whose terms are written by add.
func (t *EnergySums) addColumn(column model.Weights, plane int, stride int32, add func(p *polynomial, term int, weight float64)) {
	var terms polynomial
	for term, weight := range column[plane] {
		add(&terms, term, float64(weight))
		if terms.terms() >= groupTerms || term+1 == column.Len() {
			t.offset, terms.base = t.offset.Add(model.PlaneValue(int64(terms.base), plane)), 0
			t.addTerms(&terms, plane, stride)
			terms.reset()
		}
	}
}

// addTerms takes the lowest digit off every weight until none is left.
func (t *EnergySums) addTerms(terms *polynomial, plane int, stride int32) {
	for shift := uint(0); terms.reach() > 0; shift += digitBits {
		var digits polynomial
		for i := range terms.edges {
			if digit := takeDigit(&terms.edges[i].weight); digit != 0 {
				digits.edges = append(digits.edges, edge{terms.edges[i].variable, digit})
			}
		}
		for i, term := range terms.products {
			term.weight = takeDigit(&terms.products[i].weight)
			if term.weight != 0 {
				digits.products = append(digits.products, term)
			}
		}
		digits.split(math.MaxInt32, func(group polynomial) {
			instructions := group.appendGroup(nil, stride, func(weight int64) int32 { return int32(weight) })
			t.groups = append(t.groups, tallyGroup{instructions, plane, shift})
			t.Work += float64(60 + 2*group.terms())
		})
	}
}

func takeDigit(weight *float64) float64 {
	whole := int64(*weight)
	*weight = float64(whole >> digitBits)
	if *weight == -1 { // what is left fits, with its sign
		*weight = 0
		return float64(whole)
	}
	return float64(whole & (1<<digitBits - 1))
}

// Gauge reads energies off an EnergySums, for one goroutine.
type Gauge struct {
	*EnergySums
	kernel *Kernel
	totals []fields
	part   [Lanes]int32
}

// Gauge returns a new gauge.
func (t *EnergySums) Gauge(k *Kernel) *Gauge {
	return &Gauge{EnergySums: t, kernel: k, totals: make([]fields, t.planes)}
}

// measure takes the energies of the replicas in the first word of each variable.
func (g *Gauge) measure(spins []uint64) {
	clear(g.totals)
	for _, group := range g.groups {
		g.kernel.sum(group.instructions, spins, &g.part)
		for lane, value := range &g.part {
			g.totals[group.plane][lane] += int64(value) << (group.shift & 63)
		}
	}
}

// exact returns a measured energy.
func (g *Gauge) exact(lane int) model.Int {
	energy := g.offset
	for plane := range g.totals {
		energy = energy.Add(model.PlaneValue(g.totals[plane][lane], plane))
	}
	return energy
}

// Exact returns the energies of the replicas in the first word of each variable.
func (g *Gauge) Exact(spins []uint64) (energies [Lanes]model.Int) {
	g.measure(spins)
	for lane := range energies {
		energies[lane] = g.exact(lane)
	}
	return energies
}

// Rough is like Exact, but rounds the energies and leaves out the offset.
func (g *Gauge) Rough(spins []uint64) (energies [Lanes]float64) {
	g.measure(spins)
	for lane := range energies {
		energies[lane] = float64(g.totals[0][lane])
		for plane := 1; plane < g.planes; plane++ {
			energies[lane] += math.Ldexp(float64(g.totals[plane][lane]), plane*model.PlaneBits)
		}
	}
	return energies
}
