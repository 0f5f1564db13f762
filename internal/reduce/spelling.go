package reduce

import (
	"slices"

	"fairenum/internal/model"
)

// Samplers and exact methods choose by the kinds of term that they see. This file writes terms in the way that lets the best of them apply.

// Rows of at most one may become so many conflicts for each of their entries.
const conflictsPerEntry = 30

// spelling is a model that was made from terms.
type spelling struct {
	*model.Model
	form string // what it has turned out to be, if the whole model does not show that
}

// spell returns nil if the model would pass a limit.
func (s *system) spell(variables []int32, terms []*term) *spelling {
	soft, hard := splitHard(terms)
	whole, form := s.whole, ""
	asClauses := whole.HasOnly(model.LinearTerms|model.ClauseTerms|model.ParityTerms|model.ConstraintTerms) && !s.mayRaise &&
		slices.ContainsFunc(soft, func(t *term) bool { return len(t.literals) > 1 })
	if len(soft) > 0 && respelling.On() {
		if special := s.asPacking(variables, terms); special != nil {
			return special
		}
		if asClauses && len(hard) == 0 && s.isCut(variables, soft) {
			asClauses, form = false, "a cut"
		}
		asClauses = asClauses && (len(hard) == 0 || !areShort(soft))
	}
	if s.foundGroups {
		asClauses, form = false, "one-hot groups"
	}
	// Rows get penalties that suit the objective, and bounds that price them.
	asRows := !asClauses && (len(soft) > 0 || slices.ContainsFunc(hard, func(t *term) bool { return t.shape == row }))
	if asRows && form == "" && len(whole.Constraints) == 0 && slices.ContainsFunc(hard, (*term).isHardClause) && respelling.On() {
		form = "an objective under constraints"
	}
	w := s.newWriter(variables, whole.Vartype, nil)
	for _, t := range soft {
		w.soft(t, asClauses)
	}
	for _, t := range hard {
		w.hard(t, asRows)
	}
	kind := model.Quadratic
	if whole.Kind == model.MaxCut || form == "a cut" {
		kind = model.MaxCut
	}
	if m := w.build(kind); m != nil {
		return &spelling{m, form}
	}
	return nil
}

func areShort(soft []*term) bool {
	return !slices.ContainsFunc(soft, func(t *term) bool { return len(t.literals) > 2 || t.shape == row })
}

// isCut reports whether soft terms are couplings without fields.
func (s *system) isCut(variables []int32, soft []*term) bool {
	if !areShort(soft) {
		return false
	}
	m := s.polynomial(variables, soft, nil)
	return m != nil && !hasFields(m)
}

// asPacking returns the terms as the weights and conflicts of a graph's vertices, or nil if they say more.
// A vertex is a variable or, as in a vertex cover, its opposite.
func (s *system) asPacking(variables []int32, terms []*term) *spelling {
	soft, hard := splitHard(terms)
	var groups [][]literal
	vertices, room := map[literal]bool{}, conflictsPerEntry*entries(hard)
	for _, t := range hard {
		members, is := t.literals, t.shape == conjunction && len(t.literals) == 2
		if t.shape == row {
			members, is = t.sum.atMostOne()
		}
		for _, l := range members {
			vertices[l], is = true, is && !vertices[l.Negated()]
		}
		if groups, room = append(groups, members), room-len(members)*len(members)/2; !is || room < 0 {
			return nil
		}
	}
	if !areShort(soft) {
		return nil
	}
	for _, flipsOthers := range []bool{false, true} {
		m := s.polynomial(variables, soft, func(v int32) bool { return vertices[positive(v).Negated()] || flipsOthers && !vertices[positive(v)] })
		if m == nil || len(m.Pairs)+len(groups) == 0 || !s.onlyConflicts(m) {
			continue
		}
		packing := &spelling{Model: s.graphOf(m, groups)}
		if packing.Model == nil {
			return nil
		}
		if flipsOthers || !s.whole.HasOnly(quadratic) {
			packing.form = "an independent set"
		}
		return packing
	}
	return nil
}

// onlyConflicts reports whether, for each coupling of a model of bits, clearing one of its ends gains enough to rule a state out.
func (s *system) onlyConflicts(m *model.Model) bool {
	for k, pair := range m.Pairs {
		coupling := m.Couplings.At(k)
		if coupling.Sign() < 0 || !s.rulesOut(cost{energy: coupling.Add(model.Higher(m.Linear.At(int(pair.I)), m.Linear.At(int(pair.J))))}) {
			return false
		}
	}
	return true
}

// graphOf returns the model of the independent sets that a model's couplings and some groups of at most one allow.
func (s *system) graphOf(m *model.Model, groups [][]literal) *model.Model {
	g := model.Graph{Labels: m.Labels, Edges: slices.Clone(m.Pairs)}
	for v := range m.Variables() {
		g.Weights = append(g.Weights, model.Decimal{Mantissa: m.Linear.At(v).Neg()})
	}
	for _, members := range groups {
		for i, a := range members {
			for _, b := range members[:i] {
				g.Edges = append(g.Edges, model.Pair{I: variableOf(s.places[a.Variable()]), J: variableOf(s.places[b.Variable()])})
			}
		}
	}
	sets, err := g.IndependentSets()
	if err != nil {
		return nil
	}
	if sets.Offset, sets.Exponent = m.Offset, m.Exponent; s.margin == nil {
		return sets.WithWholeMargin()
	}
	return sets.WithMargin(*s.margin)
}
