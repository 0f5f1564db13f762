package annealer

import (
	"math"
	"math/bits"
	"sync"
)

// format is the arithmetic of a program. A move is encoded as its variable, its partner, and −1
// if it applies where they are equal; its field follows, as the format says.
type format int

const (
	table  format = iota // one group of 8-bit terms; probabilities come from a table of 16 costs
	bytes                // a 16-bit base, a length in words, and groups of 8-bit terms
	words                // one group of 16-bit terms
	dwords               // one group of 32-bit terms
	long                 // two groups of 32-bit terms: their high bits, then their low ones
	formats
)

const (
	lanes      = 64
	noiseWords = lanes * 16 / 64 // a move takes 16 random bits for each lane
	chunkMoves = 64              // so that a chunk's noise stays in the first-level cache

	// harmless bounds β times the rounding of a field, so rounding moves a probability by about 1%.
	harmless = 0.04
)

// encoding is a format with its parameter.
type encoding struct {
	format  format
	lowBits int // of a long term
}

func (e encoding) width() int { return [formats]int{1, 1, 2, 4, 4}[e.format] }

// limit returns the largest field that the encoding holds.
func (e encoding) limit() float64 {
	return [formats]float64{math.MaxInt8, math.MaxInt16, math.MaxInt16, math.MaxInt32, math.Ldexp(1, 30+e.lowBits)}[e.format]
}

// longEncoding leaves room in 32 bits for the sum of the low parts of this many terms, and for
// every cost that matters once dwords have become too coarse.
func longEncoding(terms int) encoding {
	size := bits.Len(uint(terms + 1))
	return encoding{long, max(0, min(21-size/2, 29-size))}
}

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
	moves, edges, products, byteGroups float64
	reach, heaviest, mostTerms         float64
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
		field.split(2*math.MaxInt8, func(polynomial) { c.byteGroups++ })
	}
	return c
}

func (c census) work(f format) float64 {
	perMove := [formats]float64{7, 12, 11, 15, 22}[f]
	perTerm := [formats]float64{0.6, 0.6, 0.8, 1.4, 2.8}[f]
	return 20 + float64(perMove*c.moves) + float64(perTerm*c.edges) + float64((perTerm+1.5)*c.products)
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
	if e := (encoding{format: table}); c.reach <= e.limit() {
		p := add(e, l.grain)
		if c.reach < tableCosts {
			return list
		}
		p.hottest = math.Log(2*65536) / (tableCosts - 1) / p.unit // where costs past the table round to never
	}
	if e := (encoding{format: bytes}); c.reach <= e.limit() && c.heaviest <= math.MaxInt8 && c.edges+c.products >= 12*c.byteGroups {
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
		most = max(most, len(l.incidence.Pairs(v))+len(l.incidence.Clauses(v)))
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

func (l *landscape) compile(moves []move, e encoding, unit float64) [][]int32 {
	maker := fieldMaker{landscape: l}
	var chunks [][]int32
	var code []int32
	for i, m := range moves {
		var whenEqual int32
		if m.whenEqual {
			whenEqual = -1
		}
		code = appendField(append(code, m.variable, m.partner, whenEqual), maker.field(m, unit), e)
		if (i+1)%chunkMoves == 0 || i+1 == len(moves) {
			chunks, code = append(chunks, append([]int32(nil), code...)), code[:0]
		}
	}
	return chunks
}

func appendField(code []int32, field *polynomial, e encoding) []int32 {
	encode := func(weight int64) int32 { return int32(repeated(weight, e.width())) }
	switch e.format {
	case long:
		code = field.appendGroup(code, 1, func(weight int64) int32 { return int32(weight >> e.lowBits) })
		return field.appendGroup(code, 1, func(weight int64) int32 { return int32(weight & (1<<e.lowBits - 1)) })
	case bytes:
		start, base := len(code), field.base
		code = append(code, 0, 0)
		field.split(2*math.MaxInt8, func(group polynomial) {
			for term := range group.terms() {
				group.base -= group.weight(term) / 2 // centres the group's range on zero
			}
			group.base = math.Floor(group.base)
			base -= group.base
			code = group.appendGroup(code, 1, encode)
		})
		code[start], code[start+1] = int32(repeated(int64(base), 2)), int32(len(code)-start-2)
		return code
	default:
		return field.appendGroup(code, 1, encode)
	}
}
