package model

import (
	"errors"
	"fmt"
	"slices"
)

// ErrTooManyTerms reports a model past MaxTerms.
var ErrTooManyTerms = fmt.Errorf("the model has more than %d terms", MaxTerms)

// ErrTooManyVariables reports a model past MaxVariables.
var ErrTooManyVariables = fmt.Errorf("the model has more than the limit of %d variables", MaxVariables)

var errNoSuchVariable = errors.New("a term names a variable that does not exist")

// Builder collects the terms of an objective, in the user's sign. Its zero value is ready.
// Variables are counted from 0, and a term given twice is summed.
type Builder struct {
	span   span
	terms  termList
	offset Decimal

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

// AddTerm adds a coupling of i and j, or a linear term when i == j.
func (b *Builder) AddTerm(i, j int, coefficient Decimal) error {
	if b.terms.length >= MaxTerms {
		return ErrTooManyTerms
	}
	if min(i, j) < 0 || max(i, j) >= 1<<variableBits {
		return errNoSuchVariable
	}
	if err := b.span.include(coefficient); err != nil {
		return err
	}
	b.terms.add(int32(i), int32(j), coefficient)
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
func (b *Builder) Renumber(places []int32) { b.terms.renumber(places) }

// Build returns the model, in time linear in the number of terms.
func (b *Builder) Build(shape Shape) (*Model, error) {
	n := len(shape.Labels)
	if n > MaxVariables {
		return nil, ErrTooManyVariables
	}
	m := &Model{
		Kind: shape.Kind, Vartype: shape.Vartype, Maximize: shape.Maximize, Labels: shape.Labels, Exponent: b.span.low,
		Offset: b.offset.scaled(b.span.low), ClauseEnds: b.clauseEnds, Literals: b.literals,
	}
	if m.Maximize {
		m.Offset = m.Offset.Neg()
	}
	if err := b.sumTerms(m); err != nil {
		return nil, err
	}
	b.weighClauses(m)
	m.alignPlanes()
	return m, m.validate()
}

func (b *Builder) sumTerms(m *Model) error {
	terms := b.terms.sorted()
	m.Linear, m.Couplings, m.Pairs = newWeights(m.Variables()), newWeights(len(terms)), make([]Pair, 0, len(terms))
	b.Duplicates = 0
	for k := 0; k < len(terms); {
		pair, sum := terms[k].pair(), b.terms.coefficient(terms[k]).scaled(m.Exponent)
		for k++; k < len(terms) && terms[k].pair() == pair; k++ {
			sum = sum.Add(b.terms.coefficient(terms[k]).scaled(m.Exponent))
			b.Duplicates++
		}
		if m.Maximize {
			sum = sum.Neg()
		}
		switch {
		case int(pair.J) >= m.Variables():
			return errNoSuchVariable
		case pair.I == pair.J:
			m.Linear.set(int(pair.I), sum)
		case sum.Sign() != 0:
			m.Couplings.set(len(m.Pairs), sum)
			m.Pairs = append(m.Pairs, pair)
		}
	}
	m.Couplings.truncate(len(m.Pairs))
	return nil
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
