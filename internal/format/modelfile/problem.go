package modelfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

var errAmbiguousVartype = errors.New(
	"it is ambiguous whether the variables are spins (-1, +1) or binary (0, 1); say --vartype spin or --vartype binary")

// allowVartype checks the options against the vartype that a file states.
func (o Options) allowVartype(stated model.Vartype) error {
	if o.Vartype != "" && o.Vartype != stated {
		return fmt.Errorf("the file's variables are %s, which contradicts --vartype %s", stated, o.Vartype)
	}
	return nil
}

// findings is what a reader learnt about a file besides its model.
type findings struct {
	format    Format
	source    string // what the file was taken for
	warnings  []scan.Warning
	precision *precision
	factor    float64 // the most that the reader multiplied a coefficient by
}

// build finishes a problem from its terms.
func (f findings) build(terms *model.Builder, shape model.Shape) (Problem, error) {
	m, err := terms.Build(shape)
	if err != nil {
		return Problem{}, err
	}
	f.warnings = slices.Concat(f.warnings, duplicatesWarning(terms.Duplicates))
	return f.problem(m), nil
}

func (f findings) problem(m *model.Model) Problem {
	p := Problem{Format: f.format, Model: m, Warnings: slices.Concat(f.warnings, unusedWarning(m)), Account: f.source + ". " + goal(m)}
	if m.Kind == model.MaxCut {
		f.factor /= 2 // as in addCutEdge
	}
	p.allowForRounding(f.precision, f.factor)
	return p
}

// times returns the findings of a reader that multiplied coefficients.
func (f findings) times(factor float64) findings {
	f.factor *= factor
	return f
}

func newFindings(format Format, source string, numbers *precision, warnings ...scan.Warning) findings {
	return findings{format: format, source: source, warnings: warnings, precision: numbers, factor: 1}
}

func (o Options) quadraticShape(vartype model.Vartype, labels []model.Label) model.Shape {
	return model.Shape{Kind: model.Quadratic, Vartype: vartype, Maximize: o.Maximize, Labels: labels}
}

// graphKind returns what the options ask of a graph, or Quadratic if they do not make the file one.
func (o Options) graphKind() model.Kind {
	switch {
	case o.Format == MaxCut:
		return model.MaxCut
	case o.Format == Clique || o.Independent:
		return model.Clique
	}
	return model.Quadratic
}

// chooseVartype returns the vartype that a file states, or else that of the options.
func (o Options) chooseVartype(stated model.Vartype) (model.Vartype, error) {
	if vartype := cmp.Or(stated, o.Vartype); vartype != "" {
		return vartype, nil
	}
	return "", errAmbiguousVartype
}

// goal says what will be looked for.
func goal(m *model.Model) string {
	n, pairs, clauses := m.Variables(), len(m.Pairs), scan.Plural(len(m.ClauseEnds), "clause")
	switch m.Kind {
	case model.MaxCut:
		return fmt.Sprintf("Maximise the weight of the cut through %s and %s; a cut and its mirror image are two states.",
			scan.Plural(n, "node"), scan.Plural(pairs, "edge"))
	case model.Clique:
		return fmt.Sprintf("Find the cliques of greatest weight among %s and %s.", scan.Plural(n, "node"), scan.Plural(n*(n-1)/2-pairs, "edge"))
	case model.Independent:
		return fmt.Sprintf("Find the independent sets of greatest weight among %s and %s.", scan.Plural(n, "node"), scan.Plural(pairs, "edge"))
	case model.CNF:
		return fmt.Sprintf("Find the assignments of %s that violate the fewest of %s.", scan.Plural(n, "variable"), clauses)
	case model.WCNF:
		return fmt.Sprintf("Minimise the weight of the violated soft clauses, keeping all hard ones, over %s and %s.",
			scan.Plural(n, "variable"), clauses)
	case model.Quadratic:
	}
	direction, variables := "Minimise", scan.Plural(n, "binary variable")+" (0 or 1)"
	if m.Maximize {
		direction = "Maximise"
	}
	if m.Vartype == model.Spin {
		variables = scan.Plural(n, "spin") + " (-1 or +1)"
	}
	return fmt.Sprintf("%s the sum of all terms, over %s with %s.", direction, variables, scan.Plural(pairs, "coupling"))
}

func unusedWarning(m *model.Model) []scan.Warning {
	const shown = 8
	unused := m.Unused()
	if len(unused) == 0 {
		return nil
	}
	var labels []string
	for _, i := range unused[:min(len(unused), shown)] {
		labels = append(labels, scan.ShowLabel(m.Labels[i]))
	}
	if len(unused) == 1 {
		return []scan.Warning{{Code: scan.UnusedVariables, Text: "variable " + labels[0] + " is unused, which doubles the number of ground states"}}
	}
	if len(unused) > shown {
		labels = append(labels, "…")
	}
	return []scan.Warning{{Code: scan.UnusedVariables, Text: fmt.Sprintf("%d variables are unused (%s), and each doubles the number of ground states",
		len(unused), scan.List(labels))}}
}

func duplicatesWarning(duplicates int) []scan.Warning {
	if duplicates == 0 {
		return nil
	}
	return []scan.Warning{{Code: scan.SummedDuplicates, Text: fmt.Sprintf(
		"summed %s; a pair that is listed both as i j and as j i counts twice", scan.Plural(duplicates, "duplicate term"))}}
}

// readVartype reads the vartype that a JSON file states, and checks the options against it.
func (o Options) readVartype(j *scan.JSON) (model.Vartype, error) {
	vartype, err := j.Vartype()
	if err != nil {
		return "", err
	}
	return vartype, o.allowVartype(vartype)
}
