package modelfile

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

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
	switch _, index := parseIndex([]byte(name)); {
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
	if err := p.Expect('('); err != nil {
		return err
	}
	if c := p.Peek(); c == '{' || c == '[' || c == '(' {
		if err := p.Items(c, readOne); err != nil {
			return err
		}
	}
	return p.Expect(')')
}
