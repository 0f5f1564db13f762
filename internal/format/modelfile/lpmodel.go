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
	var added conditions
	var summands []model.Summand
	for _, row := range r.rows {
		condition, err := r.condition(row, summands[:0])
		if summands = condition.Summands; err == nil {
			err = added.add(&terms, condition)
		}
		if err != nil {
			return Problem{}, scan.OnLine(row.line, err)
		}
	}
	labels := make([]model.Label, len(bits))
	for bit, variable := range bits {
		labels[bit] = model.NameLabel(r.names.names[variable])
		if err := r.variables[variable].addFixing(&terms, r.names.names[variable]); err != nil {
			return Problem{}, err
		}
	}
	found := newFindings(LP, r.source(), &r.precision, added.warnings()...)
	found.algebraic = true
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

// summand returns a term in the model's bits, with the constants multiplied in. It appends to literals.
func (r *lpReader) summand(term int, literals []model.Literal) (_ model.Summand, err error) {
	coefficient := r.coefficients.At(term)
	for _, variable := range r.factors[term] {
		if variable == noFactor {
			break
		}
		if v := &r.variables[variable]; v.role == bitRole {
			literals = append(literals, model.NewLiteral(v.bit, true))
		} else if coefficient, err = coefficient.Mul(*v.low); err != nil {
			return model.Summand{}, scan.ErrorAt(v.line, "a product with %s %w", scan.Quote(r.names.names[variable]), err)
		}
	}
	return model.Summand{Literals: literals, Coefficient: coefficient}, nil
}

func (r *lpReader) addObjective(terms *model.Builder) error {
	var literals [2]model.Literal
	for term := range r.objectiveEnd {
		summand, err := r.summand(term, literals[:0])
		if last := len(summand.Literals) - 1; err == nil && last < 0 {
			err = terms.AddOffset(summand.Coefficient)
		} else if err == nil {
			err = terms.AddTerm(summand.Literals[0].Variable(), summand.Literals[last].Variable(), summand.Coefficient)
		}
		if err != nil {
			return fmt.Errorf("in the objective: %w", err)
		}
	}
	if r.constant == nil {
		return nil
	}
	constant, _, err := scan.ParseNumber(r.constant)
	if err != nil {
		return fmt.Errorf("the constant term %w", err)
	}
	return terms.AddOffset(constant)
}

func (r *lpReader) condition(row lpRow, summands []model.Summand) (_ model.Condition, err error) {
	bounds := row.interval
	for term := row.start; term < row.end && err == nil; term++ {
		if first := r.factors[term][0]; first != noFactor && r.variables[first].role == rangeRole {
			bounds, err = bounds.without(r.variables[first].interval, r.coefficients.At(term).Sign())
			continue
		}
		var summand model.Summand
		summand, err = r.summand(term, nil)
		summands = append(summands, summand)
	}
	return model.Condition{Name: row.name, Summands: summands, Low: bounds.low, High: bounds.high}, err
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
