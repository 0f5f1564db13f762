package lp

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"fairenum/internal/format/modelfile/constraints"
	"fairenum/internal/format/modelfile/names"
	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// program keeps all that a file says until its end, since only the last sections say what the variables are.
type program struct {
	file      *reader.TextFile
	account   string // of the format
	bitAdvice string // how it declares a bit
	maximize  bool

	names     names.Set
	variables []lpVariable
	declared  int

	terms        constraints.Terms // their literals number the variables, until those become bits
	objectiveEnd int               // among the terms
	rows         reader.Chunked[lpRow]
	conditions   constraints.List
	constant     model.Decimal // of the objective
}

// describe makes the model of a file that has been read to its end.
func (r *program) describe() (reader.Parsed, error) {
	if err := r.assignRoles(); err != nil {
		return reader.Parsed{}, err
	}
	bits := r.orderBits()
	if len(bits) == 0 {
		return reader.Parsed{}, errors.New("it holds no binary variables")
	}
	var terms model.Builder
	if err := r.addObjective(&terms); err != nil {
		return reader.Parsed{}, err
	}
	for k := range r.rows.Length {
		if err := r.addRow(&terms, r.rows.At(k)); err != nil {
			return reader.Parsed{}, scan.OnLine(r.rows.At(k).line, err)
		}
	}
	r.terms, r.rows = constraints.Terms{}, reader.Chunked[lpRow]{} // make room for building
	labels := make([]model.Label, len(bits))
	for bit, variable := range bits {
		labels[bit] = model.NameLabel(r.names.Names[variable])
		if err := r.variables[variable].addFixing(&terms, r.names.Names[variable]); err != nil {
			return reader.Parsed{}, err
		}
	}
	found := r.file.Findings(r.source(), r.conditions.Warnings()...)
	found.RepeatsAreUsual = true
	return found.Build(&terms, model.Shape{Kind: model.Quadratic, Vartype: model.Binary, Maximize: r.maximize, Labels: labels})
}

// orderBits returns the variables that are bits, in the order of their declarations.
func (r *program) orderBits() (bits []int) {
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

func (r *program) source() string {
	source := r.account
	var constants []string
	for i := range r.variables {
		if r.variables[i].role == constantRole {
			constants = append(constants, r.names.Names[i])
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
func (r *program) summand(term int) (_ model.Summand, err error) {
	summand := r.terms.At(term)
	bits := summand.Literals[:0]
	for _, literal := range summand.Literals {
		if v := &r.variables[literal.Variable()]; v.role == bitRole {
			bits = append(bits, model.NewLiteral(v.bit, true))
		} else if summand.Coefficient, err = summand.Coefficient.Mul(*v.low); err != nil {
			return summand, scan.ErrorAt(v.line, "a product with %s %w", scan.Quote(r.names.Names[literal.Variable()]), err)
		}
	}
	summand.Literals = bits
	return summand, nil
}

func (r *program) addObjective(terms *model.Builder) error {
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

func (r *program) addRow(terms *model.Builder, row lpRow) error {
	condition, err := r.condition(row)
	if err == nil {
		condition, err = r.conditions.Widened(condition)
	}
	switch {
	case err != nil:
		return err
	case row.indicator == nil:
		return terms.AddConstraint(condition)
	}
	return constraints.AddWhere(terms, model.NewLiteral(r.variables[row.indicator.Variable()].bit, row.indicator.Value()), condition)
}

func (r *program) condition(row lpRow) (_ model.Condition, err error) {
	bounds, summands, digits := row.interval, make([]model.Summand, 0, row.end-row.start), 0
	for term := int(row.start); term < int(row.end) && err == nil; term++ {
		summand := r.terms.At(term)
		if len(summand.Literals) == 1 && r.variables[summand.Literals[0].Variable()].role == rangeRole {
			bounds, err = bounds.without(r.variables[summand.Literals[0].Variable()].finite(0), summand.Coefficient.Sign())
			continue
		}
		summand, err = r.summand(term)
		summands, digits = append(summands, summand), max(digits, summand.Coefficient.Exponent+summand.Coefficient.Digits())
	}
	if row.name == "" {
		row.name = constraints.LineName(row.line)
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
		rest.low, err = constraints.Shifted(i.low, constraints.Signed(*least, sign > 0))
	}
	if most != nil && err == nil {
		rest.high, err = constraints.Shifted(i.high, constraints.Signed(*most, sign > 0))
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
