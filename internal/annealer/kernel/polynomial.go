package kernel

import (
	"math"
	"slices"

	"fairenum/internal/model"
)

// polynomial is a base plus weights that count where a variable is set, or where a product
// of several is. Its numbers are whole, and below 2^53.
type polynomial struct {
	base     float64
	edges    []edge
	products []product
}

type edge struct {
	variable int32
	weight   float64
}

// product counts where every literal is false or, as a parity, where an odd number of their variables is set.
// It has at least two literals besides the omitted ones.
type product struct {
	literals []model.Literal
	omitted  omitted
	parity   bool
	weight   float64
}

// omitted names up to two variables of a term that take no part in it.
type omitted [2]int32

const noVariable = -1

var noneOmitted = omitted{noVariable, noVariable}

func (o omitted) has(literal model.Literal) bool {
	return int32(literal.Variable()) == o[0] || int32(literal.Variable()) == o[1]
}

// remaining returns how many literals are not omitted.
func (t product) remaining() int {
	count := len(t.literals)
	for _, variable := range t.omitted {
		if variable != noVariable {
			count--
		}
	}
	return count
}

func (t product) firstRemaining() model.Literal {
	return t.literals[slices.IndexFunc(t.literals, func(literal model.Literal) bool { return !t.omitted.has(literal) })]
}

func (p *polynomial) reset() { p.base, p.edges, p.products = 0, p.edges[:0], p.products[:0] }

func (p *polynomial) terms() int { return len(p.edges) + len(p.products) }

// addViolation adds weight where the clause is violated.
func (p *polynomial) addViolation(clause []model.Literal, left omitted, weight float64) {
	switch term := (product{clause, left, false, weight}); term.remaining() {
	case 0:
		p.base += weight
	case 1:
		literal := term.firstRemaining()
		if literal.Value() {
			p.base, weight = p.base+weight, -weight
		}
		p.edges = append(p.edges, edge{int32(literal.Variable()), weight})
	default:
		p.products = append(p.products, term)
	}
}

// addOdd adds weight where an odd number of the literals' variables is set.
func (p *polynomial) addOdd(literals []model.Literal, left omitted, weight float64) {
	switch term := (product{literals, left, true, weight}); term.remaining() {
	case 0:
	case 1:
		p.edges = append(p.edges, edge{int32(term.firstRemaining().Variable()), weight})
	default:
		p.products = append(p.products, term)
	}
}

func (p *polynomial) weight(term int) float64 {
	if term < len(p.edges) {
		return p.edges[term].weight
	}
	return p.products[term-len(p.edges)].weight
}

// reach returns a bound on the magnitude of p's value, and of each of its weights.
func (p *polynomial) reach() float64 {
	low, high, largest := p.base, p.base, 0.0
	for term := range p.terms() {
		weight := p.weight(term)
		low, high, largest = low+min(weight, 0), high+max(weight, 0), max(largest, math.Abs(weight))
	}
	return max(-low, high, largest)
}

// spread returns roughly the root mean square of p over random states.
// The conversions forbid fused multiply-adds, which would round differently on other processors.
func (p *polynomial) spread() float64 {
	mean, variance := p.base, 0.0
	for _, e := range p.edges {
		mean, variance = mean+e.weight/2, variance+float64(e.weight*e.weight/4)
	}
	for _, term := range p.products {
		if term.parity {
			mean, variance = mean+term.weight/2, variance+float64(term.weight*term.weight/4)
		} else {
			variance += term.weight * term.weight / float64(len(term.literals)+1)
		}
	}
	return math.Sqrt(float64(mean*mean) + variance)
}

// slice returns terms from … to−1 of p, with no base.
func (p *polynomial) slice(from, to int) polynomial {
	n := len(p.edges)
	return polynomial{edges: p.edges[min(from, n):min(to, n)], products: p.products[max(from-n, 0):max(to-n, 0)]}
}

// split cuts the terms into runs whose magnitudes add up to at most budget. There is always one run.
func (p *polynomial) split(budget float64, visit func(run polynomial)) {
	from, used := 0, 0.0
	for term := range p.terms() {
		size := math.Abs(p.weight(term))
		if used+size > budget {
			visit(p.slice(from, term))
			from, used = term, 0
		}
		used += size
	}
	visit(p.slice(from, p.terms()))
}

// appendGroup encodes p for the kernels:
//
//	base, words of edges, words of all that follows them
//	edges, an even number:  variable, weight
//	if anything follows:    words of parities
//	parities:               weight, variables after the second, then each variable
//	other products:         weight, words after the second literal, then for each literal: variable, 0 or −1 to XOR
//
// A variable is written as its place among the spins, which is stride times its number.
func (p *polynomial) appendGroup(instructions []int32, stride int32, encode func(weight int64) int32) []int32 {
	start := len(instructions)
	instructions = append(instructions, encode(int64(p.base)), 0, 0)
	for _, e := range p.edges {
		instructions = append(instructions, stride*e.variable, encode(int64(e.weight)))
	}
	if len(p.edges)%2 == 1 {
		instructions = append(instructions, instructions[len(instructions)-2], 0)
	}
	middle := len(instructions)
	if len(p.products) > 0 {
		instructions = p.appendProducts(append(instructions, 0), true, stride, encode)
		instructions[middle] = int32(len(instructions) - middle - 1)
		instructions = p.appendProducts(instructions, false, stride, encode)
	}
	instructions[start+1], instructions[start+2] = int32(middle-start-3), int32(len(instructions)-middle)
	return instructions
}

func (p *polynomial) appendProducts(instructions []int32, parities bool, stride int32, encode func(weight int64) int32) []int32 {
	for _, term := range p.products {
		if term.parity != parities {
			continue
		}
		words := int32(term.remaining() - 2)
		if !parities {
			words *= 2
		}
		instructions = append(instructions, encode(int64(term.weight)), words)
		for _, literal := range term.literals {
			if term.omitted.has(literal) {
				continue
			}
			instructions = append(instructions, stride*int32(literal.Variable()))
			if !parities {
				instructions = append(instructions, -int32(literal&1))
			}
		}
	}
	return instructions
}
