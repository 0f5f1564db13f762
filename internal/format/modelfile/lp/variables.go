package lp

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strings"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// lpVariable is what a file says about one name.
type lpVariable struct {
	interval
	line         int // where it first appears
	declaredLine int // in Binaries or General; 0 makes it continuous
	rank         int // among the declared ones
	binary       bool
	switchLine   int // of an indicator constraint or an ordered set that needs it to be a bit
	uses         int // the terms that it is in

	role lpRole
	bit  int // its place in the model, if it is one
}

// lpRole is what becomes of a variable.
type lpRole int

const (
	bitRole      lpRole = iota + 1
	constantRole        // its bounds fix it
	rangeRole           // the slack by which CPLEX, Gurobi and glpsol write a range as an equation
)

var zero, one = model.NewDecimal(0), model.NewDecimal(1)

// variable returns the number of a name. A new one is continuous and not negative.
func (r *program) variable(name []byte) (int, error) {
	variable, err := r.names.Add(name)
	if variable == len(r.variables) {
		r.variables = append(r.variables, lpVariable{interval: interval{low: &zero}, line: r.file.Number})
	}
	return variable, err
}

func (r *parser) readVariable() (int, error) {
	if r.Token != scan.Name || r.AtLabel() {
		return 0, r.Unexpected("a variable")
	} else if r.Joined && r.Rest[0] == '=' && r.Text[len(r.Text)-1] == '!' {
		return 0, errors.New(`the LP format has no "!="`)
	}
	variable, err := r.variable(r.Text)
	if err == nil {
		r.Next()
	}
	return variable, err
}

// readBound reads "0 <= x <= 1", either half of it, "x = 1" or "x free".
func (r *parser) readBound() (err error) {
	var left lpRelation
	var value boundValue
	line := r.Line()
	if r.Token != scan.Name || isInfinity(r.Text) {
		if value, err = r.readValue(); err != nil {
			return err
		}
		if left, err = r.readRelation(); err != nil {
			return err
		}
	}
	variable, err := r.readVariable()
	if err != nil {
		return err
	}
	bounds := &r.variables[variable].interval
	hasLeft := left != lpRelation{}
	if !hasLeft && scan.Is(r.Text, "free") {
		*bounds = interval{}
		r.Next()
		return nil
	}
	if err := bounds.bound(left.mirrored(), value); err != nil || hasLeft && r.Token != scan.Relation {
		return err
	}
	right, err := r.readSide(bounds)
	if err == nil && hasLeft && left != right {
		return scan.OnLine(line, errMixedRange)
	}
	return err
}

func (r *parser) readDeclaration(binary bool) error {
	line := r.Line()
	if _, known := r.names.Find(r.Text); !known && !bytes.ContainsFunc(r.Text, isWordPart) {
		return r.Unexpected("a variable")
	}
	variable, err := r.readVariable()
	if err != nil {
		return err
	}
	v := &r.variables[variable]
	if v.binary = v.binary || binary; v.declaredLine == 0 {
		v.declaredLine, v.rank = line, r.declared
		r.declared++
	}
	return nil
}

// assignRoles refuses every variable that is no bit and cannot be done without.
func (r *program) assignRoles() error {
	for _, literal := range r.terms.Literals {
		r.variables[literal.Variable()].uses++
	}
	for row := range r.rows.Length {
		r.findHelpers(r.rows.At(row))
	}
	var first *scan.Error
	others := 0
	for i := range r.variables {
		if err := r.variables[i].assignRole(r.names.Names[i], r.bitAdvice); err != nil && first == nil {
			first = err
		} else if err != nil {
			others++
		}
	}
	switch {
	case first == nil:
		return nil
	case others > 0:
		first.Err = fmt.Errorf("%w (%d more cannot be read either)", first.Err, others)
	}
	return first
}

// findHelpers looks in an equation for the continuous variables that writers add of their own accord.
func (r *program) findHelpers(row lpRow) {
	if !row.isPoint() || row.indicator != nil {
		return
	}
	for term := row.start; term < row.end; term++ {
		summand := r.terms.At(int(term))
		if len(summand.Literals) != 1 {
			continue
		}
		variable, coefficient := summand.Literals[0].Variable(), summand.Coefficient
		switch v, name := &r.variables[variable], r.names.Names[variable]; {
		case v.declaredLine != 0:
		case row.end == row.start+1 && coefficient == one && v.holds(*row.low): // Pyomo's ONE_VAR_CONSTANT
			v.interval = row.interval
		case v.uses == 1 && (coefficient == one || coefficient == one.Neg()) && (row.name != "" && name == "Rg"+row.name || strings.HasPrefix(name, "~r_")):
			v.role = rangeRole
		}
	}
}

func (v *lpVariable) assignRole(name, bitAdvice string) *scan.Error {
	fault := func(line int, text string) *scan.Error {
		return &scan.Error{Line: line, Err: fmt.Errorf("the variable %s %s", scan.Quote(name), text)}
	}
	mayBeBit := v.holds(zero) || v.holds(one)
	switch {
	case v.low != nil && v.high != nil && v.low.Cmp(*v.high) > 0, v.binary && !mayBeBit:
		return fault(cmp.Or(v.declaredLine, v.line), "has bounds that leave it no value")
	case v.role == rangeRole && v.switchLine == 0:
	case v.binary, v.declaredLine != 0 && mayBeBit && !v.holds(one.Neg()) && !v.holds(one.Double()):
		v.role = bitRole
	case v.switchLine != 0:
		return fault(v.switchLine, "must be a bit to stand here; if it is one, "+bitAdvice)
	case v.isPoint() && (v.declaredLine == 0 || v.low.Exponent >= 0):
		v.role = constantRole
	case v.declaredLine == 0:
		return fault(v.line, "is continuous, and only bits are supported; if it is one, "+bitAdvice)
	default:
		return fault(v.declaredLine, "is a general integer, and only bits are supported; bound it by 0 and 1, or write it as a sum of bits")
	}
	return nil
}
