package cnf

import (
	"errors"

	"fairenum/internal/format/modelfile/constraints"
	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

var errAmbiguousParity = errors.New(`it is ambiguous whether the number after the x is a weight or a literal; ` +
	`put the weight or h in front, as in "h x 1 2 0"`)

// readParity reads a line that holds one XOR clause: an odd number of its literals must be true.
func (r *formulaReader) readParity() (err error) {
	r.openClause()
	r.parity = true
	fields := r.Fields
	if r.weighted {
		if fields, err = r.readParityWeight(); err != nil {
			return err
		}
	}
	if fields[0] = fields[0][1:]; len(fields[0]) == 0 {
		fields = fields[1:]
	}
	for _, field := range fields {
		if !r.open {
			return errors.New("more follows the 0 that ends this XOR clause; give each clause a line of its own")
		}
		if err := r.readField(field); err != nil {
			return err
		}
	}
	if r.open {
		return errors.New("the XOR clause does not end with 0 on its line, so the file may be truncated")
	}
	return nil
}

// readParityWeight returns the fields from the x on. The weight stands before the x, or after it where it can be no literal.
func (r *formulaReader) readParityWeight() ([][]byte, error) {
	fields := r.Fields
	if !reader.StartsParity(fields[0]) {
		return fields[1:], r.startWeighted(fields[0])
	}
	if len(fields) < 2 || len(fields[0]) > 1 {
		return nil, errAmbiguousParity
	}
	if weight, whole := scan.ParseInteger(fields[1]); whole && (r.HeaderLine == 0 || weight <= int64(r.variables)) {
		return nil, errAmbiguousParity
	}
	fields[0], fields[1] = fields[1], fields[0]
	return fields[1:], r.startWeighted(fields[0])
}

func (r *formulaReader) addParity() error {
	r.clauses++
	r.parities++
	var cost *model.Decimal
	if !r.hard {
		cost = &r.weight
	}
	return r.terms.AddParity(constraints.LineName(r.Number), r.literals, cost)
}
