package modelfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

var (
	dictStart  = regexp.MustCompile(afterComments + `(\w+\s*=\s*)?([\w.]*\(\s*(<.*?>,\s*|\w+,\s*)?)?\{\s*(")?`)
	dictInJSON = regexp.MustCompile(`"((frozenset)?[(\[][^\n]*?[)\]]|\d+(, ?\d+)+)"\s*:\s*"?[-\dNI]|"(linear|quadratic|h|J|Q|qubo)"\s*:\s*\{`)

	linearNames    = []string{"h", "linear"}
	quadraticNames = []string{"j", "q", "quadratic", "qubo"}
	constantNames  = []string{"offset", "constant", "const"}
)

// isDict tells a dict of terms from other JSON, which has no keys that are tuples.
func isDict(in *scan.Input) bool {
	start := dictStart.FindSubmatch(in.Head)
	return start != nil && (start[4] == nil || dictInJSON.Match(in.Head))
}

// dictReader reads one dict of terms, or dimod's several: (h, J, offset), or a BQM as it prints.
type dictReader struct {
	*scan.Python
	comments *text
	inString *scan.Python // reads a key that JSON had to quote

	names   nameSet
	terms   model.Builder
	entries entries
	key     []model.Label
	higher  higherOrder

	dicts     int
	tuples    bool        // a key was one
	constant  model.Label // the name under which an offset stood
	hasOffset bool
}

func readDict(in *scan.Input, options Options) (Problem, error) {
	comments, err := leadingComments(in, options)
	if err != nil {
		return Problem{}, err
	}
	r := dictReader{Python: scan.NewPython(in), comments: comments, inString: scan.NewPython(nil), names: nameSet{areLabels: true}}
	if err := r.read(); err != nil {
		return Problem{}, scan.OnLine(r.Line, err)
	}
	labels, places := r.names.order()
	switch {
	case len(labels) == 0:
		return Problem{}, errors.New("it holds no terms")
	case slices.Contains(labels, r.constant):
		return Problem{}, fmt.Errorf("it is ambiguous whether the key %s is the constant or a variable; write the constant under ()", r.constant)
	}
	vartype, err := options.chooseVartype(comments.vartype)
	if err != nil {
		return Problem{}, err
	}
	source, err := r.addSquares(vartype)
	if err != nil {
		return Problem{}, err
	}
	r.terms.Renumber(places)
	found := comments.findings(source, r.names.doubtWarning()...)
	problem, err := found.build(&r.terms, options.quadraticShape(vartype, labels))
	if err != nil || r.terms.Duplicates == 0 && len(r.higher.keys) == 0 {
		return problem, err
	}
	if first, second, found := r.entries.repeat(false); found {
		return Problem{}, scan.ErrorAt(int(second.line), "the key (%s, %s) is given twice, and Python would keep only the last; remove one",
			scan.ShowLabel(labels[places[first.i]]), scan.ShowLabel(labels[places[first.j]]))
	}
	return problem, nil
}

func (r *dictReader) read() error {
	class := string(r.Word())
	if r.Accept('=') {
		class = string(r.Word())
	}
	if class == "" && r.Peek() != '(' {
		return cmp.Or(r.readTerms(false), r.End())
	}
	bqm := strings.HasSuffix(class, "BinaryQuadraticModel") || strings.HasSuffix(class, "BQM")
	if !bqm && !slices.Contains([]string{"", "dict", "defaultdict", "OrderedDict", "Counter", "BinaryPolynomial"}, strings.TrimPrefix(class, "collections.")) {
		return fmt.Errorf("expected a dict, but found %s; save the model with str(dict(Q))", scan.Quote(class))
	}
	return cmp.Or(r.Items('(', func() error { return r.readArgument(class, bqm) }), r.End())
}

func (r *dictReader) readArgument(class string, bqm bool) error {
	switch {
	case r.Peek() == '{':
		if r.dicts++; r.dicts > 2 || r.dicts == 2 && r.tuples && !bqm {
			return errors.New(`it is ambiguous what these dicts hold; save them as {"linear": h, "quadratic": J}`)
		}
		return r.readTerms(bqm && r.dicts == 1)
	case r.dicts == 0 && strings.HasSuffix(class, "defaultdict"):
		return r.Skip() // the type of its default
	case r.dicts == 0:
		return r.Unexpected("a dict")
	case r.AtText():
		return r.readVartype()
	}
	return r.readOffset()
}

func (r *dictReader) readVartype() error {
	word, err := r.Text()
	if err != nil {
		return err
	}
	return r.comments.stateVartype(word, r.Line)
}

func (r *dictReader) readOffset() error {
	if r.hasOffset {
		return errors.New("this is a second constant")
	}
	offset, _, err := r.Number()
	r.hasOffset = true
	return cmp.Or(err, r.terms.AddOffset(offset))
}

// readTerms reads a dict. If it holds only linear terms, a key that is a tuple is the name of one variable.
func (r *dictReader) readTerms(linear bool) error {
	return r.Items('{', func() error {
		name, err := r.readKey(linear)
		if err == nil {
			err = r.Expect(':')
		}
		switch word := strings.ToLower(name); {
		case err != nil:
			return err
		case r.Peek() == '{' && (slices.Contains(linearNames, word) || slices.Contains(quadraticNames, word)):
			return r.readTerms(slices.Contains(linearNames, word))
		case word == "vartype" && r.AtText():
			return r.readVartype()
		case slices.Contains(constantNames, word) && !linear:
			r.constant = r.key[0]
			return r.readOffset()
		case len(r.key) == 0:
			return r.readOffset()
		case word != "" && !linear && (strings.ContainsAny(word, ",*") || slices.Contains(otherMembers, word)):
			return fmt.Errorf(`it is ambiguous what the key %s means; write a term's key like "('a', 'b')", and remove other keys`, scan.Quote(name))
		}
		return r.readWeight()
	})
}

func (r *dictReader) readWeight() error {
	weight, width, err := r.Number()
	if err != nil {
		return err
	}
	r.comments.precision.noteFloat(weight, width)
	if len(r.key) > 2 {
		return r.addProduct(weight)
	}
	i, err := r.names.add([]byte(r.key[0]))
	if err != nil || len(r.key) == 1 {
		return cmp.Or(err, r.terms.AddTerm(i, i, weight))
	}
	j, err := r.names.add([]byte(r.key[1]))
	if r.entries.add(i, j, r.Line); r.entries.length > model.MaxTerms {
		return model.ErrTooManyTerms
	} else if i == j {
		r.higher.holdSquare(i, weight)
		return err
	}
	return cmp.Or(err, r.terms.AddTerm(i, j, weight))
}
