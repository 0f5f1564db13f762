package reduce

import (
	"cmp"
	"slices"

	"fairenum/internal/model"
)

// writer makes a model of some variables from terms. Its weights are whole units of the whole model's energy.
type writer struct {
	model.Builder
	*system
	count   int // of its variables
	vartype model.Vartype
	err     error
}

// newWriter gives the variables their places. Those for which flips is true become their opposites, and it may be nil.
func (s *system) newWriter(variables []int32, vartype model.Vartype, flips func(v int32) bool) *writer {
	for place, v := range variables {
		s.places[v] = model.NewLiteral(place, flips == nil || !flips(v))
	}
	w := &writer{system: s, count: len(variables), vartype: vartype}
	w.constant(s.offset)
	return w
}

// build returns nil if the model would pass a limit.
func (w *writer) build(kind model.Kind) *model.Model {
	m, err := w.Build(model.Shape{Kind: kind, Vartype: w.vartype, Labels: make([]model.Label, w.count)})
	if cmp.Or(w.err, err) != nil {
		return nil
	}
	m.Exponent = w.whole.Exponent
	return m
}

// polynomial returns the model of bits that soft terms make.
func (s *system) polynomial(variables []int32, soft []*term, flips func(int32) bool) *model.Model {
	w := s.newWriter(variables, model.Binary, flips)
	for _, t := range soft {
		w.soft(t, false)
	}
	s.steps += 30 * len(soft)
	return w.build(model.Quadratic)
}

func (w *writer) note(err error) { w.err = cmp.Or(w.err, err) }

func (w *writer) constant(weight model.Int) { w.note(w.AddOffset(model.Decimal{Mantissa: weight})) }

func (s *system) placed(literals []literal) []literal {
	placed := make([]literal, len(literals))
	for i, l := range literals {
		placed[i] = s.places[l.Variable()] ^ (l&1 ^ 1)
	}
	return placed
}

// soft writes a soft term: a conjunction as clauses if that is asked for, and otherwise as products where those are few.
func (w *writer) soft(t *term, asClauses bool) {
	literals := w.placed(t.literals)
	half, halves := t.weight.Divide(model.NewInt(2))
	switch {
	case t.shape == row:
		w.row(t.sum, &model.Decimal{Mantissa: t.weight})
	case t.shape == conjunction && (asClauses || w.vartype == model.Spin):
		w.clauses(t.weight, literals)
	case t.shape == conjunction:
		w.products(t.weight, literals)
	case w.vartype == model.Spin && halves: // such a model has no flips
		if w.constant(half); len(literals)%2 == 0 {
			half = half.Neg()
		}
		w.product(half, literals)
	case w.vartype == model.Binary && len(literals) <= 2 && !asClauses:
		for _, l := range literals {
			w.products(t.weight, []literal{l})
		}
		if len(literals) == 2 {
			w.products(t.weight.Lsh(1).Neg(), literals)
		}
	default:
		if t.weight.Sign() > 0 {
			literals[0] = literals[0].Negated()
		} else {
			w.constant(t.weight)
		}
		w.note(w.AddParity("", literals, &model.Decimal{Mantissa: t.weight.Abs()}))
	}
}

// product takes the variables of the literals.
func (w *writer) product(weight model.Int, literals []literal) {
	coefficient := model.Decimal{Mantissa: weight}
	switch order := len(literals); order {
	case 0:
		w.constant(weight)
	case 1, 2:
		w.note(w.AddTerm(literals[0].Variable(), literals[order-1].Variable(), coefficient))
	default:
		variables := make([]int32, order)
		for i, l := range literals {
			variables[i] = variableOf(l)
		}
		w.note(w.AddProduct(variables, coefficient))
	}
}

// products writes a conjunction, in which a negated literal is one less its variable.
func (w *writer) products(weight model.Int, literals []literal) {
	isNegated := func(l literal) bool { return !l.Value() }
	switch at := slices.IndexFunc(literals, isNegated); {
	case at < 0:
		w.product(weight, literals)
	case len(literals) > 2 && slices.ContainsFunc(literals[at+1:], isNegated):
		w.note(w.AddClause(negated(literals), model.Decimal{Mantissa: weight}))
	default:
		w.products(weight, slices.Concat(literals[:at], literals[at+1:]))
		w.products(weight.Neg(), slices.Concat(literals[:at], []literal{literals[at].Negated()}, literals[at+1:]))
	}
}

// clauses writes a conjunction with weights above zero. A gain is had unless some literal is the first to fail.
func (w *writer) clauses(weight model.Int, literals []literal) {
	if weight.Sign() > 0 {
		w.note(w.AddClause(negated(literals), model.Decimal{Mantissa: weight}))
		return
	}
	w.constant(weight)
	for i, l := range literals {
		w.note(w.AddClause(append(negated(literals[:i]), l), model.Decimal{Mantissa: weight.Neg()}))
	}
}

// hard writes a hard term, and a clause as a row if that is asked for.
func (w *writer) hard(t *term, asRow bool) {
	switch literals := w.placed(t.literals); {
	case t.shape == row:
		w.row(t.sum, nil)
	case t.shape == parity:
		literals[0] ^= literal(oneIf(!t.even))
		w.note(w.AddParity("", literals, nil))
	case asRow:
		w.row(counting(negated(t.literals), 1, len(literals)), nil)
	default:
		w.note(w.AddHardClause(negated(literals)))
	}
}

// counting returns the row which says that from low to high of the literals hold.
func counting(literals []literal, low, high int) *sum {
	r := &sum{low: int64(low), high: int64(high)}
	for _, l := range literals {
		r.monomials = append(r.monomials, monomial{[]literal{l}, 1})
	}
	return r
}

func (w *writer) row(r *sum, cost *model.Decimal) {
	w.condition(r, cost, w.placed)
}

// condition writes a row, with other literals in the place of each monomial's.
func (w *writer) condition(r *sum, cost *model.Decimal, literalsFor func([]literal) []literal) {
	c := model.Condition{Low: new(model.NewDecimal(r.low)), High: new(model.NewDecimal(r.high)), Cost: cost}
	for _, m := range r.monomials {
		c.Summands = append(c.Summands, model.Summand{Literals: literalsFor(m.literals), Coefficient: model.NewDecimal(m.weight)})
	}
	w.note(w.AddConstraint(c))
}
