package annealer

import (
	"math"
	"sync"
)

// harmless bounds β times the rounding of a field, so rounding moves a probability by about 1%.
const harmless = 0.04

// program is a list of moves in one format, cut into chunks. It is compiled on first use.
type program struct {
	encoding
	unit    float64 // of energy, per unit of field
	hottest float64 // the range of β that it suits
	coldest float64
	work    float64 // of one sweep
	moves   int
	chunks  func() [][]int32
}

// census is what decides the formats that a list of moves fits, and their cost.
type census struct {
	moves, edges, products, byteGroups, quads float64
	parityWords                               float64 // beyond the two that every parity has
	swaps                                     bool
	reach, heaviest, mostTerms                float64
}

func (l *landscape) census(moves []move) (c census) {
	maker := fieldMaker{landscape: l}
	for _, m := range moves {
		field := maker.field(m, l.grain)
		c.moves, c.edges, c.products = c.moves+1, c.edges+float64(len(field.edges)), c.products+float64(len(field.products))
		c.reach, c.mostTerms = max(c.reach, field.reach()), max(c.mostTerms, float64(field.terms()))
		for term := range field.terms() {
			c.heaviest = max(c.heaviest, math.Abs(field.weight(term)))
		}
		for _, term := range field.products {
			if term.parity {
				c.parityWords += float64(term.remaining() - 2)
			}
		}
		c.swaps = c.swaps || m.partner != m.variable
		for range quadsOf(field.edges) {
			c.quads++
		}
		field.split(2*math.MaxInt8, func(polynomial) { c.byteGroups++ })
	}
	return c
}

func (c census) work(f format) float64 {
	perMove, perTerm := traits[f].moveWork, traits[f].termWork
	if f == quads {
		c.edges = c.quads
	}
	return 20 + float64(perMove*c.moves) + float64(perTerm*c.edges) + float64((perTerm+1.5)*c.products) + c.parityWords/4
}

// programs returns the ways to run a list of moves, cheapest first. The last serves where none suits.
func (l *landscape) programs(moves []move) (list []*program) {
	c := l.census(moves)
	add := func(e encoding, unit float64) *program {
		list = append(list, &program{
			encoding: e, unit: unit * l.factor, coldest: math.Inf(1), moves: len(moves), work: c.work(e.format),
			chunks: sync.OnceValue(func() [][]int32 { return l.compile(moves, e, unit) }),
		})
		return list[len(list)-1]
	}
	if e := (encoding{format: quads}); c.reach <= e.limit() && c.heaviest <= math.MaxInt8/4 && !c.swaps && c.products == 0 &&
		c.work(quads) < 0.8*c.work(table) {
		add(e, l.grain)
		return list
	}
	for _, e := range []encoding{{format: table}, {format: tiers}} {
		if c.reach > e.limit() {
			break
		}
		p, highest := add(e, l.grain), float64(e.tableCosts()-1)
		if c.reach <= highest {
			return list
		}
		p.hottest = math.Log(2*65536) / highest / p.unit // where costs past the table round to never
	}
	if e := (encoding{format: bytes}); c.reach <= e.limit() && c.heaviest <= math.MaxInt8 && c.edges+c.products >= 5*c.byteGroups {
		add(e, l.grain)
		return list
	}
	rounded := 2 * (l.mostTerms() + 1) // coefficients in the field of one swap
	for _, e := range []encoding{{format: words}, {format: dwords}, longEncoding(rounded)} {
		if c.reach <= e.limit() {
			add(e, l.grain)
			break
		}
		if room := e.limit() - 2*float64(rounded); room > e.limit()/2 { // rounding can add to every term
			_, exponent := math.Frexp(c.reach / room)
			p := add(e, math.Ldexp(l.grain, exponent))
			p.coldest = harmless / (p.unit * math.Sqrt(c.mostTerms+1))
		}
	}
	return list
}

func (l *landscape) mostTerms() (most int) {
	for v := range l.Variables() {
		most = max(most, len(l.incidence.Pairs(v))+l.higherDegree(v))
	}
	return most
}

func suiting(list []*program, beta float64) *program {
	for _, p := range list {
		if p.hottest <= beta && beta <= p.coldest {
			return p
		}
	}
	return list[len(list)-1]
}
