package annealer

import (
	"math"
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
	long                 // two groups: the terms' low longSplit bits, and the rest; no vector kernel
	formats
)

const (
	lanes      = 64
	noiseWords = lanes * 16 / 64 // a move takes 16 random bits for each lane
	chunkMoves = 64              // so that a chunk's noise stays in the first-level cache
	longSplit  = 26

	// harmless bounds β times the rounding of a field, so rounding moves a probability by about 1%.
	harmless = 0.04
)

func (f format) width() int { return [formats]int{1, 1, 2, 4, 8}[f] }

// limit returns the largest field that the format holds.
func (f format) limit() float64 {
	return [formats]float64{math.MaxInt8, math.MaxInt16, math.MaxInt16, math.MaxInt32, 1 << 52}[f]
}

// program is a list of moves in one format, cut into chunks. It is compiled on first use.
type program struct {
	format  format
	unit    float64 // of energy, per unit of field
	hottest float64 // the range of β that it suits
	coldest float64
	work    float64 // of one sweep
	moves   int
	chunks  func() [][]int32
}

// programs returns the ways to run a list of moves, cheapest first. The last suits every β.
func (l *landscape) programs(moves []move) []*program {
	maker := fieldMaker{landscape: l}
	var reach, mostTerms, edges, products, byteGroups float64
	bytesFit := true
	for _, m := range moves {
		field := maker.field(m, l.grain)
		reach, mostTerms = max(reach, field.reach()), max(mostTerms, float64(field.terms()))
		edges, products = edges+float64(len(field.edges)), products+float64(len(field.products))
		for term := range field.terms() {
			bytesFit = bytesFit && math.Abs(field.weight(term)) <= math.MaxInt8
		}
		field.split(2*math.MaxInt8, func(polynomial) { byteGroups++ })
	}
	count := float64(len(moves))
	var list []*program
	add := func(f format, unit float64) *program {
		perMove := [formats]float64{6, 10, 10, 13, 300}[f]
		perTerm := [formats]float64{0.5, 0.5, 0.8, 1.4, 80}[f]
		p := &program{
			format: f, unit: unit * l.factor, coldest: math.Inf(1), moves: len(moves),
			work:   20 + float64(perMove*count) + float64(perTerm*(edges+products)) + products,
			chunks: sync.OnceValue(func() [][]int32 { return l.compile(moves, f, unit) }),
		}
		list = append(list, p)
		return p
	}
	if reach <= table.limit() {
		p := add(table, l.grain)
		if reach < tableCosts {
			return list
		}
		p.hottest = math.Log(2*65536) / (tableCosts - 1) / p.unit // where costs past the table round to never
	}
	if reach <= bytes.limit() && bytesFit && edges+products >= 12*byteGroups {
		add(bytes, l.grain)
		return list
	}
	for f := words; ; f++ {
		if reach <= f.limit() {
			add(f, l.grain)
			return list
		}
		room := f.limit() - 4*float64(l.mostTerms()+1) // rounding can add to every term
		if room < f.limit()/2 {
			continue
		}
		_, exponent := math.Frexp(reach / room)
		p := add(f, math.Ldexp(l.grain, exponent))
		if f == long {
			return list
		}
		p.coldest = harmless / (p.unit * math.Sqrt(mostTerms+1))
	}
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

func (l *landscape) compile(moves []move, f format, unit float64) [][]int32 {
	maker := fieldMaker{landscape: l}
	var chunks [][]int32
	var code []int32
	for i, m := range moves {
		var whenEqual int32
		if m.whenEqual {
			whenEqual = -1
		}
		code = appendField(append(code, m.variable, m.partner, whenEqual), maker.field(m, unit), f)
		if (i+1)%chunkMoves == 0 || i+1 == len(moves) {
			chunks, code = append(chunks, append([]int32(nil), code...)), code[:0]
		}
	}
	return chunks
}

func appendField(code []int32, field *polynomial, f format) []int32 {
	encode := func(weight int64) int32 { return int32(repeated(weight, f.width())) }
	switch f {
	case long:
		code = field.appendGroup(code, 1, func(weight int64) int32 { return int32(weight & (1<<longSplit - 1)) })
		return field.appendGroup(code, 1, func(weight int64) int32 { return int32(weight >> longSplit) })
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
