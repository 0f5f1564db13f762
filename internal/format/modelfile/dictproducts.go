package modelfile

import (
	"cmp"
	"encoding/binary"
	"fmt"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// higherOrder is what a dict's reader keeps for the sake of keys with three or more variables.
type higherOrder struct {
	keys      map[string]int // the line of each
	variables []int32

	// What (i, i) means is known only at the end of the file.
	squares       []int32
	squareWeights model.DecimalColumn
}

func (h *higherOrder) holdSquare(variable int, weight model.Decimal) {
	h.squares = append(h.squares, int32(variable))
	h.squareWeights.Add(weight)
}

func (r *dictReader) addProduct(weight model.Decimal) error {
	h := &r.higher
	if h.keys == nil {
		h.keys = map[string]int{}
	}
	var key []byte
	h.variables = h.variables[:0]
	for _, label := range r.key {
		variable, err := r.names.add([]byte(label))
		if err != nil {
			return err
		}
		h.variables, key = append(h.variables, int32(variable)), binary.AppendUvarint(key, uint64(variable))
	}
	if line, found := h.keys[string(key)]; found {
		return fmt.Errorf("the key (%s) is given twice, first on line %d, and Python would keep only the last; remove one",
			scan.ShowLabel(model.Label(scan.List(r.key))), line)
	}
	h.keys[string(key)] = r.Line
	return r.terms.AddProduct(h.variables, weight)
}

// addSquares adds the terms (i, i), and returns how the file was understood. They are linear terms,
// as in COO, unless the dict is a polynomial in spins, whose squares are 1.
func (r *dictReader) addSquares(vartype model.Vartype) (source string, err error) {
	h := &r.higher
	cancel := vartype == model.Spin && len(h.keys) > 0
	for k, variable := range h.squares {
		if cancel {
			err = cmp.Or(err, r.terms.AddOffset(h.squareWeights.At(k)))
		} else {
			err = cmp.Or(err, r.terms.AddTerm(int(variable), int(variable), h.squareWeights.At(k)))
		}
	}
	if !cancel {
		return "A Python dict: each key counts once, and (i, i) or a lone variable is a linear term", err
	}
	if len(h.squares) > 0 {
		r.comments.warn(scan.DoubtfulLayout, "the dict has terms of higher order, so a key (i, i) is the square of a spin, which is the constant 1; "+
			"write a field as (i,)")
	}
	return "A Python dict: each key is the product of its spins, so a spin that it names twice cancels", err
}
