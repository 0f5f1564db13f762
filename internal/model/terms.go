package model

// Terms is a set of kinds of term. Code that proves anything names the kinds that it understands,
// so that a kind which is added later makes it stand aside instead of going unseen.
type Terms uint8

// The kinds of term.
const (
	LinearTerms Terms = 1 << iota
	CouplingTerms
	ClauseTerms
	ProductTerms    // of three or more variables
	ParityTerms     // constraints with Parity
	ConstraintTerms // the other constraints
)

// Terms returns the kinds of term that the model has.
func (m *Model) Terms() (terms Terms) {
	for i := range m.Linear.Len() {
		if m.Linear.At(i).Sign() != 0 {
			terms |= LinearTerms
			break
		}
	}
	if len(m.Pairs) > 0 {
		terms |= CouplingTerms
	}
	if len(m.ClauseEnds) > 0 {
		terms |= ClauseTerms
	}
	if len(m.ProductEnds) > 0 {
		terms |= ProductTerms
	}
	for c := range m.Constraints {
		if m.Constraints[c].Parity {
			terms |= ParityTerms
		} else {
			terms |= ConstraintTerms
		}
	}
	return terms
}

// The pairs of variables that share a term are few up to this number, or this many for each entry of a model's Size.
const fewTermPairs, fewTermPairsPerEntry = 1 << 24, 128

// HasLongTerms reports whether the model's clauses, products and parities are too long to be read once for each of their variables.
func (m *Model) HasLongTerms() bool {
	pairs := 0
	add := func(length int) { pairs += length * length }
	for c := range m.ClauseEnds {
		add(len(m.Clause(c)))
	}
	for k := range m.ProductEnds {
		add(len(m.Product(k)))
	}
	for c := range m.Constraints {
		if m.Constraints[c].Parity {
			add(len(m.Constraints[c].Monomials))
		}
	}
	return pairs > max(fewTermPairs, fewTermPairsPerEntry*m.Size())
}

// HasOnly reports whether every term of the model is of one of the given kinds.
func (m *Model) HasOnly(understood Terms) bool { return m.Terms()&^understood == 0 }
