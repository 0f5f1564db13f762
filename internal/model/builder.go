package model

import (
	"fmt"
	"slices"
)

// ErrTooManyTerms reports a model past MaxTerms.
var ErrTooManyTerms = fmt.Errorf("the model has more than %d terms", MaxTerms)

// Builder collects the terms of an objective, in the user's sign. Its zero value is ready.
// Variables are counted from 0, and a term given twice is summed.
type Builder struct {
	span         span
	terms        []Pair // I == J for a linear term
	coefficients DecimalColumn
	offset       Decimal

	clauseEnds    []int32
	literals      []Literal
	clauseWeights DecimalColumn
	hard          []bool
	literalPairs  int

	// Duplicates counts, after Build, the linear terms and couplings that repeated an earlier one.
	Duplicates int
}

// Shape is what a model needs besides its terms.
type Shape struct {
	Kind     Kind
	Vartype  Vartype
	Maximize bool
	Labels   []Label // one per variable
}

// Grow makes room for n more terms.
func (b *Builder) Grow(n int) {
	b.terms = slices.Grow(b.terms, n)
	b.coefficients.mantissas, b.coefficients.exponents = slices.Grow(b.coefficients.mantissas, n), slices.Grow(b.coefficients.exponents, n)
}

// AddTerm adds a coupling of i and j, or a linear term when i == j.
func (b *Builder) AddTerm(i, j int, coefficient Decimal) error {
	if len(b.terms) >= MaxTerms {
		return ErrTooManyTerms
	}
	if err := b.span.include(coefficient); err != nil {
		return err
	}
	b.terms = append(b.terms, Pair{int32(min(i, j)), int32(max(i, j))})
	b.coefficients.Add(coefficient)
	return nil
}

// AddOffset adds a constant.
func (b *Builder) AddOffset(constant Decimal) error {
	if err := b.span.include(constant); err != nil {
		return err
	}
	low := b.span.low
	b.offset = Decimal{b.offset.scaled(low).Add(constant.scaled(low)), low}
	return nil
}

// AddClause adds a clause that costs weight when violated.
func (b *Builder) AddClause(clause []Literal, weight Decimal) error {
	return b.addClause(clause, weight, false)
}

// AddHardClause adds a clause that costs more than all other clauses together.
func (b *Builder) AddHardClause(clause []Literal) error { return b.addClause(clause, Decimal{}, true) }

func (b *Builder) addClause(clause []Literal, weight Decimal, hard bool) error {
	if len(b.literals)+len(clause) > MaxTerms || len(b.clauseEnds) >= MaxTerms {
		return ErrTooManyTerms
	}
	if err := b.span.include(weight); err != nil {
		return err
	}
	start := len(b.literals)
	b.literals = append(b.literals, clause...)
	slices.Sort(b.literals[start:])
	clause = slices.Compact(b.literals[start:])
	if alwaysHolds(clause) || !hard && weight.Sign() == 0 {
		b.literals = b.literals[:start]
		return nil
	}
	if b.literalPairs += len(clause) * len(clause); b.literalPairs > MaxLiteralPairs {
		return fmt.Errorf("the clauses are too long: their squared lengths add up to more than %d", MaxLiteralPairs)
	}
	b.literals = b.literals[:start+len(clause)]
	b.clauseEnds, b.hard = append(b.clauseEnds, int32(len(b.literals))), append(b.hard, hard)
	b.clauseWeights.Add(weight)
	return nil
}

func alwaysHolds(sorted []Literal) bool {
	for i := 1; i < len(sorted); i++ {
		if sorted[i].Variable() == sorted[i-1].Variable() {
			return true
		}
	}
	return false
}

// Renumber moves variable i of every term to places[i], for a format that learns the order last.
func (b *Builder) Renumber(places []int32) {
	for k, term := range b.terms {
		i, j := places[term.I], places[term.J]
		b.terms[k] = Pair{min(i, j), max(i, j)}
	}
}

// Build returns the model, in time linear in the number of terms.
func (b *Builder) Build(shape Shape) (*Model, error) {
	n := len(shape.Labels)
	if n > MaxVariables {
		return nil, fmt.Errorf("the model has more than %d variables", MaxVariables)
	}
	for _, term := range b.terms {
		if int(term.J) >= n || term.I < 0 {
			return nil, fmt.Errorf("a term names a variable outside the %d of the model", n)
		}
	}
	m := &Model{
		Kind: shape.Kind, Vartype: shape.Vartype, Maximize: shape.Maximize, Labels: shape.Labels, Exponent: b.span.low,
		ClauseEnds: b.clauseEnds, Literals: b.literals,
	}
	b.sumTerms(m)
	b.weighClauses(m)
	m.alignPlanes()
	return m, m.validate()
}

func (b *Builder) sumTerms(m *Model) {
	if m.Offset = b.offset.scaled(m.Exponent); m.Maximize {
		m.Offset = m.Offset.Neg()
	}
	order := sortedOrder(b.terms, m.Variables())
	m.Linear, m.Couplings, m.Pairs = newWeights(m.Variables()), newWeights(len(order)), make([]Pair, 0, len(order))
	for start, end := 0, 0; start < len(order); start = end {
		term, sum := b.terms[order[start]], Int{}
		for ; end < len(order) && b.terms[order[end]] == term; end++ {
			sum = sum.Add(b.coefficients.At(int(order[end])).scaled(m.Exponent))
		}
		if m.Maximize {
			sum = sum.Neg()
		}
		switch {
		case term.I == term.J:
			m.Linear.set(int(term.I), sum)
		case sum.Sign() != 0:
			m.Couplings.set(len(m.Pairs), sum)
			m.Pairs = append(m.Pairs, term)
		}
		b.Duplicates += end - start - 1
	}
	m.Couplings.truncate(len(m.Pairs))
}

// sortedOrder returns the places of terms in ascending order, by two counting sorts.
func sortedOrder(terms []Pair, n int) []int32 {
	order, next := make([]int32, len(terms)), make([]int32, len(terms))
	for k := range order {
		order[k] = int32(k)
	}
	for _, key := range []func(Pair) int32{func(p Pair) int32 { return p.J }, func(p Pair) int32 { return p.I }} {
		starts := make([]int32, n+1)
		for _, term := range terms {
			starts[key(term)+1]++
		}
		for v := 1; v < len(starts); v++ {
			starts[v] += starts[v-1]
		}
		for _, k := range order {
			start := &starts[key(terms[k])]
			next[*start] = k
			*start++
		}
		order, next = next, order
	}
	return order
}

func (b *Builder) weighClauses(m *Model) {
	if slices.Contains(b.hard, true) {
		m.HardWeight = NewInt(1)
		for c := range b.hard {
			m.HardWeight = m.HardWeight.Add(b.clauseWeights.At(c).scaled(m.Exponent).Abs())
		}
	}
	m.Penalties = newWeights(len(b.hard))
	for c, hard := range b.hard {
		weight := m.HardWeight
		if !hard {
			weight = b.clauseWeights.At(c).scaled(m.Exponent)
		}
		m.Penalties.set(c, weight)
	}
}

func (m *Model) alignPlanes() {
	planes := max(len(m.Linear), len(m.Couplings), len(m.Penalties))
	m.Linear.widen(planes)
	m.Couplings.widen(planes)
	m.Penalties.widen(planes)
}
