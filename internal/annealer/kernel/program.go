package kernel

import (
	"math"
	"sync"
)

// harmless bounds β times the rounding of a field, so rounding moves a probability by about 1%.
const harmless = 0.04

// program is a list of moves in one format.
type program struct {
	encoding
	unit    float64 // of energy, per unit of field
	hottest float64 // the range of β that it suits
	coldest float64
	moves   int

	byMasks, byQuads listing // each kernel runs the one that is faster on it
}

// listing is a program in one layout, cut into chunks. It is compiled on first use.
type listing struct {
	layout layout
	work   float64 // of one sweep
	chunks func() [][]int32
}

func (p *program) work() float64 { return min(p.byMasks.work, p.byQuads.work) }

func (p *program) listingFor(k *Kernel) *listing {
	if p.byQuads.work < k.maskWork*p.byMasks.work {
		return &p.byQuads
	}
	return &p.byMasks
}

// program returns the moves in an encoding that fits them, with fields in the given unit and this census.
func (l *landscape) program(moves []move, e encoding, unit float64, c census) *program {
	list := func(in layout) listing {
		return listing{in, c.work(in, e.format), sync.OnceValue(func() [][]int32 { return l.compile(moves, unit, chunkMoves, e.writer(in, 1)) })}
	}
	return &program{
		encoding: e, unit: unit * l.Factor, coldest: math.Inf(1), moves: len(moves),
		byMasks: list(c.cheaper(masked, maskedBytes, e.format)), byQuads: list(c.cheaper(quads, quadBytes, e.format)),
	}
}

// programs returns the ways to run a list of moves, cheapest first. The last serves where none suits.
func (l *landscape) programs(moves []move) (list []*program) {
	c := l.census(moves, l.Grain)
	for _, e := range []encoding{{format: table}, {format: tiers}} {
		if c.reach > e.limit() {
			break
		}
		p, highest := l.program(moves, e, l.Grain, c), float64(e.tableCosts()-1)
		list = append(list, p)
		if c.reach <= highest {
			return list
		}
		p.hottest = math.Log(2*65536) / highest / p.unit // where costs past the table round to never
	}
	rounded := 2 * (l.mostTerms() + 1) // coefficients in the field of one swap
	for _, a := range c.arithmetics(rounded) {
		if c.reach <= a.limit {
			return append(list, l.program(moves, a.encoding, l.Grain, c))
		}
		if room := a.limit - 2*float64(rounded); room > a.limit/2 { // rounding can add to every term
			_, exponent := math.Frexp(c.reach / room)
			list = append(list, l.roundedProgram(moves, a.encoding, math.Ldexp(l.Grain, exponent), c))
		}
	}
	return list
}

// arithmetic is an encoding for fields up to a limit.
type arithmetic struct {
	encoding encoding
	limit    float64
}

// arithmetics returns those without a table, narrowest first. Quads have less room in dwords than masks do.
func (c census) arithmetics(roundedTerms int) (list []arithmetic) {
	c.reach = 0 // as if rounded to fit
	for _, e := range []encoding{{format: words}, {format: dwords}, longEncoding(roundedTerms)} {
		if e.format == dwords && c.cheaper(masked, quads, dwords) == quads {
			list = append(list, arithmetic{e, quadDwordsLimit(c.mostTerms)})
		}
		list = append(list, arithmetic{e, e.limit()})
	}
	return list
}

// roundedProgram takes the census of the moves before rounding. On a dense model it counts again, since many terms may vanish.
func (l *landscape) roundedProgram(moves []move, e encoding, unit float64, exact census) *program {
	const denseDegree = 8
	c := exact
	if c.edges > denseDegree*c.moves {
		c = l.census(moves, unit)
	}
	p := l.program(moves, e, unit, c)
	p.coldest = harmless / (p.unit * math.Sqrt(float64(exact.mostTerms+1)))
	return p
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
