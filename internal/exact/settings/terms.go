package settings

import (
	"iter"
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
)

// Clauses yields the problem's linear terms, couplings and clauses, all as clauses: each weight is
// added when every literal is false. Weights of zero are left out. A clause is valid until the next.
func Clauses(p *method.Problem) iter.Seq2[int64, []model.Literal] {
	return func(yield func(int64, []model.Literal) bool) {
		var literals [2]model.Literal
		for v, weight := range p.Linear {
			if literals[0] = model.NewLiteral(v, false); weight != 0 && !yield(weight, literals[:1]) {
				return
			}
		}
		for k, pair := range p.Model.Pairs {
			literals = [2]model.Literal{model.NewLiteral(int(pair.I), false), model.NewLiteral(int(pair.J), false)}
			if p.Couplings[k] != 0 && !yield(p.Couplings[k], literals[:]) {
				return
			}
		}
		for c, penalty := range p.Penalties {
			if penalty != 0 && !yield(penalty, p.Model.Clause(c)) {
				return
			}
		}
	}
}

// SpinFields puts x = (1 + s)/2 into four times the linear terms and couplings, which leaves the couplings as they are.
func SpinFields(p *method.Problem) (fields []int64, constant int64) {
	fields = make([]int64, p.Variables)
	for v, weight := range p.Linear {
		fields[v] = 2 * weight
		constant += 2 * weight
	}
	for k, pair := range p.Model.Pairs {
		fields[pair.I] += p.Couplings[k]
		fields[pair.J] += p.Couplings[k]
		constant += p.Couplings[k]
	}
	return fields, constant
}

// Symmetric reports whether flipping every variable keeps each term, so that half of the settings are mirror images of the others.
func Symmetric(p *method.Problem) bool {
	if len(p.Penalties) > 0 || !p.TermsAreEven() {
		return false
	}
	fields, _ := SpinFields(p)
	return !slices.ContainsFunc(fields, func(field int64) bool { return field != 0 })
}
