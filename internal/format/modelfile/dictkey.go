package modelfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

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
		if len(r.key) == 2 {
			return errors.New("this key has three or more variables, and higher-order terms are not supported; reduce them with dimod.make_quadratic")
		}
		label, err := p.Label()
		r.key = append(r.key, label)
		return err
	}
	if c := p.Peek(); !linear && (c == '(' || c == '[') {
		r.tuples = true
		return p.Items(c, readOne)
	}
	return readOne()
}
