package dict

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"regexp"
	"strings"

	"fairenum/internal/format/modelfile/names"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// longestKey is about the order at which one term reaches model.MaxLiteralPairs.
const longestKey = 20_000

var (
	bareIndices = regexp.MustCompile(`^\d+(\s*,\s*\d+)+$`)

	// otherMembers are keys that people put beside their terms, and that are unlikely to be variables.
	otherMembers = []string{"size", "num_variables", "num_vars", "num_qubits", "scale", "energy", "optimum", "seed", "maximize", "sense"}
)

// readKey leaves the variables of a term in r.key. It also returns a key that is a plain string.
func (r *dictReader) readKey(linear bool) (name string, err error) {
	r.key = r.key[:0]
	if !r.AtText() {
		return "", r.readVariables(r.Python, linear)
	}
	json := r.Peek() == '"'
	if name, err = r.Text(); err != nil {
		return "", err
	}
	spelled := name
	switch _, index := names.ParseIndex([]byte(name)); {
	case index && json: // JSON quotes the key 7
	case linear && !json:
		spelled = ""
	case strings.HasPrefix(name, "(") && strings.HasSuffix(name, ")"), strings.HasPrefix(name, "[") && strings.HasSuffix(name, "]"):
	case strings.HasPrefix(name, "frozenset("):
	case bareIndices.MatchString(name):
		spelled = "(" + name + ")"
	default:
		spelled = ""
	}
	if spelled == "" {
		r.key = append(r.key, model.NameLabel(name))
		return name, nil
	}
	r.inString.Reset(strings.NewReader(spelled))
	if err := cmp.Or(r.readVariables(r.inString, linear), r.inString.End()); err != nil {
		return "", fmt.Errorf("in the key %s: %w", scan.Quote(name), err)
	}
	return "", nil
}

func (r *dictReader) readVariables(p *scan.Python, linear bool) error {
	readOne := func() error {
		if len(r.key) == longestKey {
			return fmt.Errorf("this key has more than the limit of %d variables", longestKey)
		}
		label, err := p.Label()
		r.key = append(r.key, label)
		return err
	}
	if c := p.Peek(); !linear && (c == '(' || c == '[') {
		r.tuples = true
		return p.Items(c, readOne)
	} else if !linear && c == 'f' {
		r.tuples = true
		return readFrozenset(p, readOne)
	}
	return readOne()
}

// readFrozenset reads frozenset({…}), the key of dimod's polynomials.
func readFrozenset(p *scan.Python, readOne func() error) error {
	if word := p.Word(); string(word) != "frozenset" {
		return fmt.Errorf("the name %s needs quotes", scan.Quote(word))
	}
	err := p.Expect('(')
	if c := p.Peek(); err == nil && (c == '{' || c == '[' || c == '(') {
		err = p.Items(c, readOne)
	}
	return cmp.Or(err, p.Expect(')'))
}

// higherOrder remembers the keys with three or more variables, which change what (i, i) means.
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
		variable, err := r.names.Add([]byte(label))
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
		r.comments.Warn(scan.DoubtfulLayout, "the dict has terms of higher order, so a key (i, i) is the square of a spin, which is the constant 1; "+
			"write a field as (i,)")
	}
	return "A Python dict: each key is the product of its spins, so a spin that it names twice cancels", err
}
