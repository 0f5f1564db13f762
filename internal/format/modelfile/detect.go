package modelfile

import (
	"bytes"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"fairenum/internal/format/scan"
)

var (
	errAmbiguousTriples = errors.New(`the format is ambiguous: "n m" and then "i j w" may be a max-cut graph or a Biq Mac matrix; ` +
		"say --format maxcut or --format biqmac")
	errAmbiguousClauses = errors.New("the format is ambiguous: without a p line, the first number of a clause may be a literal or a weight; " +
		"say --format cnf or --format wcnf")
	errUnknownFormat = fmt.Errorf("the format is not recognised; name it with --format %s", scan.List(Formats()))
)

// readAs chooses the reader, by the options or else by the content.
func readAs(in *scan.Input, name string, options Options) ([]Problem, error) {
	detected, err := detect(in, name, options)
	format := options.Format
	switch {
	case format == "" && err != nil:
		return nil, err
	case format == "":
		format = detected
	case format != detected && (detected == BQM || detected == BQPJSON):
		return nil, fmt.Errorf("it is a %s file, which contradicts --format %s", detected, format)
	case detected == CSV && (format == COO || format == MaxCut || format == Clique):
		format = CSV // with the meaning that the option gives it
	}
	if err := options.suit(format); err != nil {
		return nil, err
	}
	return format.describe().read(in, options)
}

// suit refuses the options that make no sense for a format.
func (o Options) suit(format Format) error {
	if format == CSV && o.Independent && o.Format != MaxCut && o.Format != COO {
		format = Clique
	} else if format == CSV && o.Format != "" {
		format = o.Format
	}
	switch fixed := format.describe().vartype; {
	case o.Independent && format != Clique:
		return fmt.Errorf("--independent applies to DIMACS graphs and CSV edge lists, not to the format %s", format)
	case o.Maximize && (format == CNF || format == WCNF):
		return fmt.Errorf("--maximize does not apply to the format %s, whose violated clauses are minimised", format)
	case o.Vartype != "" && fixed != "" && o.Vartype != fixed:
		return fmt.Errorf("the variables of the format %s are %s, which contradicts --vartype %s", format, fixed, o.Vartype)
	}
	return nil
}

// detect names the format that the head of a file proves.
func detect(in *scan.Input, name string, options Options) (Format, error) {
	switch {
	case in.StartsWith(scan.BQMMagic):
		return BQM, nil
	case in.IsJSON():
		return detectJSON(in)
	}
	s := sketchOf(in)
	switch {
	case s.problemLine != "":
		return s.problemLine, nil
	case s.hardClause:
		return WCNF, nil
	case isEdgeList(in):
		return CSV, nil
	case len(s.widths) == 0 && !in.Partial && s.titles == 0:
		return "", errors.New("it is empty, or holds only comments")
	case s.vartype:
		return COO, nil
	case len(s.widths) == 0:
		return "", errUnknownFormat
	case s.allEndInZero && (options.Vartype == "" || slices.ContainsFunc(s.widths, func(width int) bool { return width != 3 })):
		return detectClauses(s, name)
	}
	return detectNumbers(s)
}

func detectClauses(s sketch, name string) (Format, error) {
	if extension := path.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz")); extension == ".cnf" || extension == ".wcnf" {
		return Format(extension[1:]), nil
	}
	if len(s.widths) == 1 && s.widths[0] == 2 { // "n 0"
		return detectNumbers(s)
	}
	return "", scan.OnLine(s.firstLine, errAmbiguousClauses)
}

func detectNumbers(s sketch) (Format, error) {
	switch {
	case s.edgeLine:
		return Clique, nil // whose reader asks for the p line
	case s.widths[0] == 1 && len(s.widths) > 1 && s.widths[1] == 2 && s.numericStart:
		return ORLib, nil
	case s.sizes && (len(s.widths) == 1 || s.widths[1] == 3 && !s.noNodes):
		return "", scan.OnLine(s.firstLine, errAmbiguousTriples)
	case slices.Contains(s.widths, 3):
		return COO, nil
	}
	return "", scan.OnLine(s.firstLine, errUnknownFormat)
}

// sketch is what the first lines of a text look like.
type sketch struct {
	problemLine Format
	vartype     bool // a header states it
	titles      int

	widths       []int // the number of fields in each line of data
	firstLine    int
	numericStart bool
	sizes        bool // the first line could be "n m"
	noNodes      bool // but n is 0
	allEndInZero bool
	hardClause   bool
	edgeLine     bool
}

func sketchOf(in *scan.Input) sketch {
	const enough = 1000
	s := sketch{allEndInZero: true}
	var fields [][]byte
	for head := in.Preview(); len(s.widths) < enough && s.problemLine == "" && head.Next(); {
		fields = scan.SplitFields(fields[:0], head.Text)
		switch {
		case len(fields) == 0 || scan.IsComment(fields, false) || scan.Is(fields[0], "%"):
			s.vartype = s.vartype || statedVartype(head.Text) != nil
		case len(s.widths) == 0 && !scan.LooksLikeData(fields):
			s.titles++
			s.vartype = s.vartype || statedVartype(head.Text) != nil
		default:
			s.add(fields, head.Number)
		}
	}
	return s
}

func (s *sketch) add(fields [][]byte, line int) {
	if len(fields) >= 3 && scan.Is(fields[0], "p") && (len(fields) > 3 || len(s.widths) == 0) {
		word := strings.ToLower(string(fields[1]))
		s.problemLine = find(func(row description) bool { return slices.Contains(row.problemWords, word) }).format
	}
	width, last := len(fields), fields[len(fields)-1]
	if len(s.widths) == 0 {
		s.firstLine, s.numericStart = line, scan.IsNumber(fields[0])
		s.edgeLine = width == 3 && scan.Is(fields[0], "e")
		if s.sizes = isSizes(fields) && s.numericStart; s.sizes {
			s.noNodes = scan.Is(fields[0], "0")
		}
	}
	s.widths = append(s.widths, width)
	s.allEndInZero = s.allEndInZero && bytes.Equal(last, []byte("0"))
	s.hardClause = s.hardClause || s.allEndInZero && scan.Is(fields[0], "h") && width > 1 && scan.IsNumber(fields[1])
}

// detectJSON goes by the first member that only one format has.
func detectJSON(in *scan.Input) (Format, error) {
	var format Format
	found := errors.New("found")
	j := scan.NewJSON(bytes.NewReader(in.Head))
	err := j.Object(func(name []byte) error {
		switch string(name) {
		case "type", "variable_labels", "variable_type", "linear_biases", "quadratic_biases", "quadratic_head", "quadratic_tail", "bias_type":
			format = BQM
		case "variable_ids", "variable_domain", "linear_terms", "quadratic_terms", "scale", "metadata", "solutions":
			format = BQPJSON
		default:
			return j.Skip()
		}
		return found
	})
	switch {
	case format != "":
		return format, nil
	case err != nil && !in.Partial:
		return "", j.Locate(err)
	}
	return "", errors.New("it is JSON, but does not start like a dimod BQM or bqpjson; if it is one, say --format bqm or --format bqpjson")
}
