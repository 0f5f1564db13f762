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

// ErrTooManyConstraints reports a model past MaxConstraintLiterals.
var ErrTooManyConstraints = fmt.Errorf("the constraints and their literals are together more than the limit of %d", MaxConstraintLiterals)

// mostHardCost bounds what all hard clauses and constraints cost together.
const mostHardCost = 1e73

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

	products []product
	factors  int

	constraints        []Constraint
	constraintCosts    DecimalColumn
	constraintLiterals int

	// CostLimit is the worst objective that a solution may have, or nil.
	CostLimit *Decimal

	// Duplicates counts, after Build, the linear terms, couplings and products that repeated an earlier one.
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

// AddClause adds a clause that adds weight to the energy when violated. It may be negative, and Shape.Maximize does not turn it.
func (b *Builder) AddClause(clause []Literal, weight Decimal) error {
	return b.addClause(clause, weight, false)
}

// AddHardClause adds a clause that costs more than all else together.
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
	if hasOpposites(clause) || !hard && weight.Sign() == 0 {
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

// hasOpposites reports whether distinct literals hold a variable and its negation.
func hasOpposites(sorted []Literal) bool {
	for i := 1; i < len(sorted); i++ {
		if sorted[i].Variable() == sorted[i-1].Variable() {
			return true
		}
	}
	return false
}

// Renumber moves variable i of every term to places[i], for a format that learns the order last.
func (b *Builder) Renumber(places []int32) {
	b.terms.renumber(places)
	start := int32(0)
	for _, end := range b.clauseEnds {
		renumberLiterals(b.literals[start:end], places)
		start = end
	}
	for _, p := range b.products {
		for i, variable := range p.variables {
			p.variables[i] = places[variable]
		}
	}
	for c := range b.constraints {
		b.constraints[c].renumber(places)
	}
}

// Build returns the model, in time about linear in the number of terms. The kind Quadratic becomes
// Constrained or Polynomial if the terms call for it.
func (b *Builder) Build(shape Shape) (*Model, error) {
	n := len(shape.Labels)
	if n > MaxVariables {
		return nil, ErrTooManyVariables
	}
	if err := b.simplifyProducts(shape.Vartype); err != nil {
		return nil, err
	}
	m := &Model{
		Kind: shape.Kind, Vartype: shape.Vartype, Maximize: shape.Maximize, Labels: shape.Labels, Exponent: b.span.low,
		Offset: b.offset.scaled(b.span.low), ClauseEnds: b.clauseEnds, Literals: b.literals, Constraints: b.constraints,
	}
	if m.Maximize {
		m.Offset = m.Offset.Neg()
	}
	if err := b.sumTerms(m); err != nil {
		return nil, err
	}
	b.sumProducts(m)
	if err := b.weighRules(m); err != nil {
		return nil, err
	}
	if b.CostLimit != nil {
		m.CostLimit = new(m.EnergyReaching(*b.CostLimit))
	}
	if m.Kind == Quadratic && len(m.Constraints) > 0 {
		m.Kind = Constrained
	} else if m.Kind == Quadratic && len(m.ProductEnds) > 0 {
		m.Kind = Polynomial
	}
	m.alignPlanes()
	m.derive()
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

// weighRules gives the clauses and constraints their costs, once the other terms are known.
func (b *Builder) weighRules(m *Model) error {
	hard := 0
	m.Penalties = newWeights(len(b.hard))
	for c := range b.hard {
		if m.Penalties.set(c, b.clauseWeights.At(c).scaled(m.Exponent)); b.hard[c] {
			hard++
		}
	}
	for c := range m.Constraints {
		if m.Constraints[c].Cost = b.constraintCosts.At(c).scaled(m.Exponent); m.Constraints[c].Hard {
			hard++
		}
	}
	if hard == 0 {
		return nil
	}
	lowest, highest := m.softRange()
	if m.HardWeight = highest.Sub(lowest).Add(NewInt(1)); m.HardWeight.Float()*float64(hard) > mostHardCost {
		return errors.New("the coefficients span too many digits for so many constraints; round away the smallest")
	}
	for c := range b.hard {
		if b.hard[c] {
			m.Penalties.set(c, m.HardWeight)
		}
	}
	m.costHardConstraints()
	return nil
}

func (m *Model) alignPlanes() {
	planes := max(len(m.Linear), len(m.Couplings), len(m.Penalties), len(m.ProductWeights))
	m.Linear.widen(planes)
	m.Couplings.widen(planes)
	m.Penalties.widen(planes)
	m.ProductWeights.widen(planes)
}
