package symmetry

import (
	"slices"

	"fairenum/internal/model"
)

// The steps that checking takes, where one step of refinement is 1.
const (
	entrySteps      = 4
	lookupSteps     = 40
	inequalitySteps = 100 // for each of its terms
)

// verifier decides exactly whether a generator maps a form to itself. It looks only at the terms of moved variables.
type verifier struct {
	*form
	termsOf, inequalitiesOf [][]int32       // by variable
	image                   []model.Literal // by variable: that of its positive literal
	checked, odd            []bool          // by term; odd if an odd number of its variables change sign
	met                     []int32
	scratch                 []entry
	steps                   int64
}

func newVerifier(f *form) *verifier { return &verifier{form: f} }

// index waits for the first generator, which most models never have.
func (v *verifier) index() {
	v.termsOf, v.inequalitiesOf = make([][]int32, v.variables), make([][]int32, v.variables)
	v.checked, v.odd, v.image = make([]bool, len(v.terms)), make([]bool, len(v.terms)), make([]model.Literal, v.variables)
	for variable := range v.image {
		v.image[variable] = positive(int32(variable))
	}
	list := func(lists [][]int32, place int, t *term) {
		for _, e := range t.entries {
			lists[e.literal.Variable()] = append(lists[e.literal.Variable()], int32(place))
		}
	}
	v.each(func(place int, t *term) { list(v.termsOf, place, t) })
	for place := range v.inequalities {
		v.inequalities[place].each(func(_ int, t *term) { list(v.inequalitiesOf, place, t) })
	}
}

// keeps reports whether g, which must permute the variables that it names, is a symmetry.
func (v *verifier) keeps(g Generator) bool {
	if v.image == nil {
		v.index()
	}
	for _, mapping := range g {
		v.image[mapping.From] = mapping.To
	}
	kept := v.keepsTerms(g) && v.keepsInequalities(g)
	for _, mapping := range g {
		v.image[mapping.From] = positive(mapping.From)
	}
	for _, place := range v.met {
		v.checked[place], v.odd[place] = false, false
	}
	v.met = v.met[:0]
	return kept
}

// keepsTerms reads a term whole only if it is not its own image, so that a swap within a long constraint is cheap.
func (v *verifier) keepsTerms(g Generator) bool {
	for _, mapping := range g {
		from, to := positive(mapping.From), mapping.To
		for _, place := range v.termsOf[mapping.From] {
			if v.steps += entrySteps; v.checked[place] {
				continue
			}
			v.met = append(v.met, place)
			t := &v.terms[place]
			if t.isProduct() && t.coefficient(positive(int32(to.Variable()))) != 0 {
				v.odd[place] = v.odd[place] == to.Value()
			} else if t.isProduct() || t.coefficient(from) != t.coefficient(to) || t.coefficient(from.Negated()) != t.coefficient(to.Negated()) {
				if v.checked[place] = true; !v.hasImage(t) {
					return false
				}
			}
		}
	}
	return !slices.ContainsFunc(v.met, func(place int32) bool { return v.odd[place] && !v.checked[place] })
}

func (v *verifier) hasImage(t *term) bool {
	v.steps += lookupSteps + entrySteps*int64(len(t.entries))
	image := v.imageOf(t)
	slot := *v.slot(&image)
	return slot != 0 && v.terms[slot-1].weight == image.weight
}

// imageOf returns a term that lasts until the next call.
func (v *verifier) imageOf(t *term) term {
	v.scratch = v.scratch[:0]
	for _, e := range t.entries {
		v.scratch = append(v.scratch, entry{v.image[e.literal.Variable()] ^ (e.literal&1 ^ 1), e.coefficient})
	}
	image := term{v.scratch, t.bound, t.hard, t.weight}
	image.normalise()
	return image
}

func (v *verifier) keepsInequalities(g Generator) bool {
	var places []int32
	for _, mapping := range g {
		places = append(places, v.inequalitiesOf[mapping.From]...)
	}
	slices.Sort(places)
	for _, place := range slices.Compact(places) {
		q := &v.inequalities[place]
		v.steps += inequalitySteps * int64(len(q.terms))
		if image, found := v.byKey[q.keyUnder(v.imageOf)]; !found || v.inequalities[image].cost != q.cost {
			return false
		}
	}
	return true
}
