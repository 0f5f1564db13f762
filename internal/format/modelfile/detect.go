package modelfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"fairenum/internal/format/modelfile/edgelist"
	"fairenum/internal/format/modelfile/matrix"
	"fairenum/internal/format/modelfile/table"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

var (
	errAmbiguousTriples = errors.New(`the format is ambiguous: "n m" and then "i j w" may be a max-cut graph, a Biq Mac matrix of bits ` +
		"or an Ising model; say --format maxcut or --format biqmac, or --format qubist for spins with fields on the diagonal")
	errAmbiguousSpins = errors.New(`the format is ambiguous: "n m" and then "i j w" may be an Ising model, whose energy is minimised, ` +
		"or a graph to cut; say --format qubist or --format maxcut")
	errAmbiguousClauses = errors.New("the format is ambiguous: without a p line, the first number of a clause may be a literal or a weight; " +
		"say --format cnf or --format wcnf")
)

func unknownFormat() error {
	return fmt.Errorf("the format is not recognised; name it with --format %s", scan.List(Formats()))
}

// detection is what the head of a file shows.
type detection struct {
	format Format
	proved bool           // by a signature, which no option can overrule
	doubt  []scan.Warning // that another reading fits too
}

// readAs chooses the reader, by the options or else by the content.
func readAs(in *scan.Input, name string, options Options) ([]Parsed, error) {
	if err := refuseForeignText(in); err != nil {
		return nil, err
	}
	detected, err := detect(in, name, options)
	format := options.Format
	switch {
	case format == "" && err != nil:
		return nil, err
	case format == "" && detected.format == OPB && scan.Extension(name) == ".lp":
		return nil, errors.New(lpSolveAdvice + ", or say --format opb if all its variables are bits")
	case format == "", describe(detected.format).holdsGraphs && (format == MaxCut || format == Clique), detected.format == CSV && format == COO:
		format = detected.format // whose reader takes the option for what the rows mean
	case format != detected.format && detected.proved:
		return nil, fmt.Errorf("it is a %s file, which contradicts --format %s", detected.format, format)
	default:
		detected.doubt = nil
	}
	if err := checkFormatOptions(options, format); err != nil {
		return nil, err
	}
	parsed, err := describe(format).read(in, options)
	if err != nil {
		return nil, err
	}
	for i := range parsed {
		parsed[i].Format = format
	}
	parsed[0].Warnings = append(detected.doubt, parsed[0].Warnings...)
	return parsed, nil
}

// checkFormatOptions refuses the options that make no sense for a format.
func checkFormatOptions(o Options, format Format) error {
	if describe(format).holdsGraphs && o.Independent && o.Format != MaxCut && o.Format != COO {
		format = Clique
	} else if describe(format).holdsGraphs && o.Format != "" {
		format = o.Format
	}
	switch fixed := describe(format).vartype; {
	case o.Independent && format != Clique:
		return fmt.Errorf("--independent applies to DIMACS graphs, edge lists and matrices, not to the format %s", format)
	case o.Maximize && (format == CNF || format == WCNF):
		return fmt.Errorf("--maximize does not apply to the format %s, whose violated clauses are minimised", format)
	case o.Vartype == model.Spin && format == BiqMac:
		return errors.New("the variables of the format biqmac are binary, which contradicts --vartype spin; for spins say --format qubist")
	case o.Vartype != "" && fixed != "" && o.Vartype != fixed:
		return fmt.Errorf("the variables of the format %s are %s, which contradicts --vartype %s", format, fixed, o.Vartype)
	}
	return nil
}

// detect goes by what a file says that it is, and failing that by the shape of its lines.
func detect(in *scan.Input, name string, options Options) (detection, error) {
	if row := find(func(row description) bool { return row.signature != nil && row.signature(in) }); row.format != "" {
		return detection{format: row.format, proved: true}, nil
	}
	if in.IsJSON() {
		return detection{}, explainJSON(in)
	}
	s := sketchOf(in)
	switch extension := scan.Extension(name); {
	case s.pLineFormat != "":
		return detection{format: s.pLineFormat}, nil
	case s.hardClause:
		return detection{format: WCNF}, nil
	case s.sizes && (s.qsComment || extension == ".qs"):
		return detection{format: QS}, nil
	case s.allEndInZero && len(s.widths) > 0 && (extension == ".cnf" || extension == ".wcnf") && s.mayBeClauses(options):
		return detection{format: Format(extension[1:])}, nil
	}
	o := table.OpeningOf(in, scan.NewLooseTable(in))
	isMatrix, doubt := matrix.Detect(o, name, options, s.allEndInZero, s.vartype)
	if isMatrix {
		return detection{format: Matrix, doubt: doubt}, nil
	}
	if edgelist.Detect(in) || isBareEdgeList(o, s, options) {
		return detection{format: CSV, doubt: doubt}, nil
	}
	format, err := detectLines(in, s, options)
	return detection{format: format, doubt: doubt}, err
}

// isBareEdgeList recognises an edge list that has no header.
func isBareEdgeList(o table.Opening, s sketch, options Options) bool {
	header, _ := o.NumberedHeader(options)
	switch {
	case len(o.Rows) == 0:
		return false
	case o.Attributes, header != 0 && (len(o.Rows[0].Cells[0]) == 0 || !edgelist.Numbered(o.Rows[1:])):
		return true
	case s.edgeLine && table.Every(o.Rows, func(row table.Row) bool { return len(row.Cells[0]) == 1 }), s.isTriples():
		return false
	case options.GraphKind() != model.Quadratic:
		return true
	case table.UsualWidth(o.Rows) == 2:
		return len(o.Rows) > 2 && table.Every(o.Rows[1:], func(row table.Row) bool { return len(row.Cells) == 2 }) && !s.allEndInZero || len(s.widths) == 0 && len(o.Rows) > 2
	}
	return table.Every(o.Rows, func(row table.Row) bool {
		return len(row.Cells) == 3 && !scan.IsNumber(row.Cells[0]) && !scan.IsNumber(row.Cells[1])
	}) && scan.IsNumber(o.Rows[len(o.Rows)-1].Cells[2])
}

func detectLines(in *scan.Input, s sketch, options Options) (Format, error) {
	switch {
	case len(s.widths) == 0 && !in.Partial && s.titles == 0:
		return "", errors.New("it is empty, or holds only comments")
	case s.vartype && !s.isTriples():
		return COO, nil
	case len(s.widths) == 0:
		return "", unknownFormat()
	case s.allEndInZero && s.mayBeClauses(options) && !slices.Equal(s.widths, []int{2}): // but not "n 0"
		return "", scan.OnLine(s.firstLine, errAmbiguousClauses)
	case s.edgeLine:
		return Clique, nil // whose reader asks for the p line
	case s.widths[0] == 1 && len(s.widths) > 1 && s.widths[1] == 2 && s.numericStart:
		return ORLib, nil
	case s.isTriples() && options.Vartype == model.Spin:
		return "", scan.OnLine(s.firstLine, errAmbiguousSpins)
	case s.isTriples():
		return "", scan.OnLine(s.firstLine, errAmbiguousTriples)
	case slices.Contains(s.widths, 3):
		return COO, nil
	}
	return "", scan.OnLine(s.firstLine, unknownFormat())
}

// jsonFormat names the format by the first member that only one format has.
func jsonFormat(in *scan.Input) (format Format, err error) {
	if !in.IsJSON() {
		return "", nil
	}
	found := errors.New("found")
	j := scan.NewJSON(bytes.NewReader(in.Head))
	err = j.Object(func(name []byte) error {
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
	if format != "" || err == nil || in.Partial {
		return format, nil
	}
	return "", j.Locate(err)
}

func isBQM(in *scan.Input) bool {
	format, _ := jsonFormat(in)
	return format == BQM || in.StartsWith(scan.BQMMagic)
}

func isBQPJSON(in *scan.Input) bool {
	format, _ := jsonFormat(in)
	return format == BQPJSON
}

func explainJSON(in *scan.Input) error {
	_, err := jsonFormat(in)
	return cmp.Or(err, errors.New("it is JSON, but does not start like a dimod BQM, bqpjson or a dict of terms; "+
		"if it is one, say --format bqm, --format bqpjson or --format dict"))
}
