// Package dict reads a Python dict from tuples of variables to weights, as str or json.dump writes it.
package dict

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"fairenum/internal/format/modelfile/names"
	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

var (
	dictStart  = regexp.MustCompile(reader.AfterComments + `(\w+\s*=\s*)?([\w.]*\(\s*(<.*?>,\s*|\w+,\s*)?)?\{\s*(")?`)
	dictInJSON = regexp.MustCompile(`"((frozenset)?[(\[][^\n]*?[)\]]|\d+(, ?\d+)+)"\s*:\s*"?[-\dNI]|"(linear|quadratic|h|J|Q|qubo)"\s*:\s*\{`)

	linearNames    = []string{"h", "linear"}
	quadraticNames = []string{"j", "q", "quadratic", "qubo"}
	constantNames  = []string{"offset", "constant", "const"}
)

// Detect tells a dict of terms from other JSON, which has no keys that are tuples.
func Detect(in *scan.Input) bool {
	start := dictStart.FindSubmatch(in.Head)
	return start != nil && (start[4] == nil || dictInJSON.Match(in.Head))
}

// dictReader reads one dict of terms, or dimod's several: (h, J, offset), or a BQM as it prints.
type dictReader struct {
	*scan.Python
	comments *reader.TextFile
	inString *scan.Python // reads a key that JSON had to quote

	names   names.Set
	terms   model.Builder
	entries reader.TermLines
	key     []model.Label
	higher  higherOrder

	dicts     int
	tuples    bool        // a key was one
	constant  model.Label // the name under which an offset stood
	hasOffset bool
}

// Read reads terms of any order.
func Read(in *scan.Input, options reader.Options) (reader.Parsed, error) {
	comments, err := reader.LeadingComments(in, options)
	if err != nil {
		return reader.Parsed{}, err
	}
	r := dictReader{Python: scan.NewPython(in), comments: comments, inString: scan.NewPython(nil), names: names.Set{AreLabels: true}}
	if err := r.read(); err != nil {
		return reader.Parsed{}, scan.OnLine(r.Line, err)
	}
	labels, places := r.names.Order()
	switch {
	case len(labels) == 0:
		return reader.Parsed{}, errors.New("it holds no terms")
	case slices.Contains(labels, r.constant):
		return reader.Parsed{}, fmt.Errorf("it is ambiguous whether the key %s is the constant or a variable; write the constant under ()", r.constant)
	}
	vartype, err := options.ChooseVartype(comments.Vartype)
	if err != nil {
		return reader.Parsed{}, err
	}
	source, err := r.addSquares(vartype)
	if err != nil {
		return reader.Parsed{}, err
	}
	r.terms.Renumber(places)
	found := comments.Findings(source, r.names.DoubtWarning()...)
	parsed, err := found.Build(&r.terms, options.QuadraticShape(vartype, labels))
	if err != nil || r.terms.Duplicates == 0 && len(r.higher.keys) == 0 {
		return parsed, err
	}
	if first, second, found := r.entries.Repeat(false); found {
		return reader.Parsed{}, scan.ErrorAt(int(second.Line), "the key (%s, %s) is given twice, and Python would keep only the last; remove one",
			scan.ShowLabel(labels[places[first.I]]), scan.ShowLabel(labels[places[first.J]]))
	}
	return parsed, nil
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
	return r.comments.StateVartype(word, r.Line)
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
	r.comments.Precision.NoteFloat(weight, width)
	if len(r.key) > 2 {
		return r.addProduct(weight)
	}
	i, err := r.names.Add([]byte(r.key[0]))
	if err != nil || len(r.key) == 1 {
		return cmp.Or(err, r.terms.AddTerm(i, i, weight))
	}
	j, err := r.names.Add([]byte(r.key[1]))
	if r.entries.Add(i, j, r.Line); r.entries.Length > model.MaxTerms {
		return model.ErrTooManyTerms
	} else if i == j {
		r.higher.holdSquare(i, weight)
		return err
	}
	return cmp.Or(err, r.terms.AddTerm(i, j, weight))
}
