package lp

import (
	"bytes"
	"errors"
	"fmt"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// This file has the two constraints that only bits can take part in: indicators and special ordered sets.

var errSetType = errors.New("of special ordered sets, only those of type S1 are supported")

// indicator returns the literal by which a variable switches a row on.
func (r *program) indicator(variable int, value model.Decimal) (*model.Literal, error) {
	if value.Cmp(zero) != 0 && value.Cmp(one) != 0 {
		return nil, fmt.Errorf("an indicator must be 0 or 1, not %s", value)
	}
	r.variables[variable].switchLine = r.file.Number
	return new(model.NewLiteral(variable, value.Sign() > 0)), nil
}

// addSet adds the row by which at most one of some bits is set.
func (r *program) addSet(name string, line int, members []int) error {
	row, seen := lpRow{interval: interval{high: &one}, name: name, line: line, start: int32(len(r.terms.Ends))}, map[int]bool{}
	for _, variable := range members {
		if seen[variable] {
			return scan.ErrorAt(line, "the set has %s twice", scan.Quote(r.names.Names[variable]))
		}
		seen[variable], r.variables[variable].switchLine = true, line
		r.terms.Literals = append(r.terms.Literals, model.NewLiteral(variable, true))
		r.terms.EndTerm(one)
	}
	row.end = int32(len(r.terms.Ends))
	r.rows.Add(row)
	return nil
}

// readIndicated reads what follows the arrow, given what came before it as a row.
func (r *parser) readIndicated(head lpRow) error {
	if len(r.terms.Ends) != int(head.start)+1 || !head.isPoint() || len(r.terms.At(int(head.start)).Literals) != 1 || r.terms.At(int(head.start)).Coefficient != one {
		return errors.New(`only "z = 0" or "z = 1" may stand before the arrow of an indicator constraint`)
	}
	indicator, err := r.indicator(r.terms.At(int(head.start)).Literals[0].Variable(), *head.low)
	if err != nil {
		return err
	}
	r.Next()
	return r.readRowAfterName(lpRow{name: head.name, line: head.line, indicator: indicator})
}

// afterColon returns the first character after the colon of a label, or 0.
func (r *parser) afterColon() byte {
	if !r.AtLabel() {
		return 0
	}
	if rest := bytes.TrimSpace(r.Rest[1:]); len(rest) > 0 {
		return rest[0]
	}
	return 0
}

// readSet reads "name: S1:: a:1 b:2". The weights only give an order, which does not matter to a set of type S1.
func (r *parser) readSet() error {
	line, name := r.Line(), ""
	if r.afterColon() != ':' {
		name = r.readLabel()
	}
	if r.afterColon() != ':' {
		return r.Unexpected(`"S1::"`)
	} else if !scan.Is([]byte(r.readLabel()), "s1") {
		return errSetType
	}
	var members []int
	for r.Next(); scan.StartsLikeNumber([]byte{r.afterColon(), '0'}); {
		variable, err := r.variable(r.Text)
		if err != nil {
			return err
		}
		r.readLabel()
		if _, err := r.readValue(); err != nil {
			return err
		} else if err := r.conditions.Count(1); err != nil {
			return err
		}
		members = append(members, variable)
	}
	return r.addSet(name, line, members)
}
