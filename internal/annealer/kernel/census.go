package kernel

import "math"

// census is what decides the formats and layouts that a list of moves fits, and their cost.
type census struct {
	moves, edges, products, byteGroups float64
	parityWords                        float64 // beyond the two that every parity has
	quads                              float64
	swaps                              bool
	reach, heaviest                    float64
	mostTerms                          int
}

func (l *landscape) census(moves []move, unit float64) (c census) {
	maker := fieldMaker{landscape: l}
	for _, m := range moves {
		field := maker.field(m, unit)
		c.moves, c.edges, c.products = c.moves+1, c.edges+float64(len(field.edges)), c.products+float64(len(field.products))
		c.reach, c.mostTerms = max(c.reach, field.reach()), max(c.mostTerms, field.terms())
		for term := range field.terms() {
			c.heaviest = max(c.heaviest, math.Abs(field.weight(term)))
		}
		for _, term := range field.products {
			if term.parity {
				c.parityWords += float64(term.remaining() - 2)
			}
		}
		c.swaps, c.quads = c.swaps || m.partner != m.variable, c.quads+float64(countQuads(field.edges))
		field.split(byteGroupWeight, func(polynomial) { c.byteGroups++ })
	}
	return c
}

// prices holds the work, in the units of counted work, of a move, of an edge or a quad, and of a group of 8 bits.
var prices = [layouts][formats]struct{ move, term, group float64 }{
	masked:      {table: {6, 0.6, 0}, tiers: {7.5, 0.6, 0}, words: {11, 0.9, 0}, dwords: {15, 1.5, 0}, long: {22, 3, 0}},
	maskedBytes: {words: {11, 0.6, 1.5}},
	quads:       {table: {20, 0.65, 0}, tiers: {21.5, 0.65, 0}, words: {22, 1.15, 0}, dwords: {34, 2.6, 0}},
	quadBytes:   {words: {20, 0.55, 2.5}},
}

// work returns the cost of one sweep, which is infinite in a layout that the moves do not fit.
func (c census) work(in layout, f format) float64 {
	price, terms := prices[in][f], c.edges
	if in.usesNibbles() {
		terms = c.quads
	}
	if price.move == 0 || price.group > 0 && c.heaviest > math.MaxInt8 || in.usesNibbles() && (c.swaps || c.products > 0) ||
		in == quads && f == dwords && c.reach > quadDwordsLimit(c.mostTerms) {
		return math.Inf(1)
	}
	return 20 + float64(price.move*c.moves) + float64(price.term*terms) + float64((price.term+1.5)*c.products) +
		float64(price.group*c.byteGroups) + c.parityWords/4
}

// cheaper returns the cheaper of two layouts.
func (c census) cheaper(a, b layout, f format) layout {
	if c.work(b, f) < c.work(a, f) {
		return b
	}
	return a
}
