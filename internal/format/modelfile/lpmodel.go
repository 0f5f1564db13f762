package modelfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// problem makes the model of a file that has been read to its end.
func (r *lpReader) problem() (Problem, error) {
	if err := r.assignRoles(); err != nil {
		return Problem{}, err
	}
	bits := r.orderBits()
	if len(bits) == 0 {
		return Problem{}, errors.New("it holds no binary variables")
	}
	var terms model.Builder
	if err := r.addObjective(&terms); err != nil {
		return Problem{}, err
	}
	for k := range r.rows.length {
		row := r.rows.at(k)
		condition, err := r.condition(row)
		if err == nil {
			err = r.conditions.add(&terms, condition)
		}
		if err != nil {
			return Problem{}, scan.OnLine(row.line, err)
		}
	}
	r.terms, r.rows = termList{}, chunked[lpRow]{} // make room for building
	labels := make([]model.Label, len(bits))
	for bit, variable := range bits {
		labels[bit] = model.NameLabel(r.names.names[variable])
		if err := r.variables[variable].addFixing(&terms, r.names.names[variable]); err != nil {
			return Problem{}, err
		}
	}
	found := r.file.findings(r.source(), r.conditions.warnings()...)
	found.repeatsAreUsual = true
	return found.build(&terms, model.Shape{Kind: model.Quadratic, Vartype: model.Binary, Maximize: r.maximize, Labels: labels})
}

// orderBits returns the variables that are bits, in the order of their declarations.
func (r *lpReader) orderBits() (bits []int) {
	for i := range r.variables {
		if r.variables[i].role == bitRole {
			bits = append(bits, i)
		}
	}
	slices.SortFunc(bits, func(a, b int) int { return cmp.Compare(r.variables[a].rank, r.variables[b].rank) })
	for bit, variable := range bits {
		r.variables[variable].bit = bit
	}
	return bits
}

func (r *lpReader) source() string {
	source := "CPLEX LP: the variables are in the order of Binaries and General"
	var constants []string
	for i := range r.variables {
		if r.variables[i].role == constantRole {
			constants = append(constants, r.names.names[i])
		}
	}
	if len(constants) == 1 {
		source += fmt.Sprintf(", and %s is fixed, so it is a constant", scan.Quote(constants[0]))
	} else if len(constants) > 1 {
		source += fmt.Sprintf(", and %s and %d more are fixed, so they are constants", scan.Quote(constants[0]), len(constants)-1)
	}
	return source
}

// summand returns a term in the model's bits, with the constants multiplied in. It overwrites the term's literals.
func (r *lpReader) summand(term int) (_ model.Summand, err error) {
	summand := r.terms.at(term)
	bits := summand.Literals[:0]
	for _, literal := range summand.Literals {
		if v := &r.variables[literal.Variable()]; v.role == bitRole {
			bits = append(bits, model.NewLiteral(v.bit, true))
		} else if summand.Coefficient, err = summand.Coefficient.Mul(*v.low); err != nil {
			return summand, scan.ErrorAt(v.line, "a product with %s %w", scan.Quote(r.names.names[literal.Variable()]), err)
		}
	}
	summand.Literals = bits
	return summand, nil
}

func (r *lpReader) addObjective(terms *model.Builder) error {
	for term := range r.objectiveEnd {
		summand, err := r.summand(term)
		if last := len(summand.Literals) - 1; err == nil && last < 0 {
			err = terms.AddOffset(summand.Coefficient)
		} else if err == nil {
			err = terms.AddTerm(summand.Literals[0].Variable(), summand.Literals[last].Variable(), summand.Coefficient)
		}
		if err != nil {
			return fmt.Errorf("in the objective: %w", err)
		}
	}
	return terms.AddOffset(r.constant)
}

func (r *lpReader) condition(row lpRow) (_ model.Condition, err error) {
	bounds, summands, digits := row.interval, make([]model.Summand, 0, row.end-row.start), 0
	for term := int(row.start); term < int(row.end) && err == nil; term++ {
		summand := r.terms.at(term)
		if len(summand.Literals) == 1 && r.variables[summand.Literals[0].Variable()].role == rangeRole {
			bounds, err = bounds.without(r.variables[summand.Literals[0].Variable()].finite(0), summand.Coefficient.Sign())
			continue
		}
		summand, err = r.summand(term)
		summands, digits = append(summands, summand), max(digits, summand.Coefficient.Exponent+summand.Coefficient.Digits())
	}
	if row.name == "" {
		row.name = lineName(row.line)
	}
	bounds = bounds.finite(digits)
	return model.Condition{Name: row.name, Summands: summands, Low: bounds.low, High: bounds.high}, err
}

// finite drops a bound of 1e20 or more, which solvers write for infinity, unless a sum of terms with so many digits could reach it.
func (i interval) finite(termDigits int) interval {
	const sumDigits = 8 // a constraint has fewer than 1e8 terms
	infinite := func(bound *model.Decimal, sign int) bool {
		return bound != nil && bound.Sign() == sign && bound.Exponent+bound.Digits() > max(20, termDigits+sumDigits)
	}
	if infinite(i.low, -1) {
		i.low = nil
	}
	if infinite(i.high, 1) {
		i.high = nil
	}
	return i
}

// without returns the bounds on the rest of a sum, when a slack with the given sign is taken out of it.
func (i interval) without(slack interval, sign int) (rest interval, err error) {
	least, most := slack.low, slack.high // of what is added to both sides
	if sign > 0 {
		least, most = most, least
	}
	if least != nil {
		rest.low, err = shifted(i.low, signed(*least, sign > 0))
	}
	if most != nil && err == nil {
		rest.high, err = shifted(i.high, signed(*most, sign > 0))
	}
	return rest, err
}

// addFixing holds a bit to the one value that its bounds allow, if they allow only one.
func (v *lpVariable) addFixing(terms *model.Builder, name string) error {
	value := &zero
	if !v.holds(zero) {
		value = &one
	} else if v.holds(one) {
		return nil
	}
	bit := model.Summand{Literals: []model.Literal{model.NewLiteral(v.bit, true)}, Coefficient: one}
	return terms.AddConstraint(model.Condition{Name: "bounds of " + name, Summands: []model.Summand{bit}, Low: value, High: value})
}
