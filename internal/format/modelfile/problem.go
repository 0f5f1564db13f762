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
	shown     []int32
	algebraic bool // the format writes sums, in which a term may well come twice
}

// build finishes a problem from its terms.
func (f findings) build(terms *model.Builder, shape model.Shape) (Problem, error) {
	m, err := terms.Build(shape)
	if err != nil {
		return Problem{}, err
	}
	if !f.algebraic {
		f.warnings = slices.Concat(f.warnings, duplicatesWarning(terms.Duplicates))
	}
	if m.Kind == model.Quadratic && len(m.ClauseEnds) > 0 { // they stand for products with negations
		m.Kind = model.Polynomial
	}
	return f.problem(m), nil
}

func (f findings) problem(m *model.Model) Problem {
	p := Problem{Format: f.format, Model: m, Account: f.source + ". " + goal(m), Shown: f.shown}
	p.Warnings = slices.Concat(f.warnings, unusedWarning(m, f.shown))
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
	n, pairs, clauses := m.Variables(), len(m.Pairs), scan.Plural(len(m.ClauseEnds)+len(m.Constraints), "clause")
	if m.Terms()&model.ParityTerms != 0 {
		clauses += fmt.Sprintf(" (%d of them XOR)", len(m.Constraints))
	}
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
	case model.Quadratic, model.Polynomial, model.Constrained:
	}
	direction, variables := "Minimise", scan.Plural(n, "binary variable")+" (0 or 1)"
	if m.Maximize {
		direction = "Maximise"
	}
	if m.Vartype == model.Spin {
		variables = scan.Plural(n, "spin") + " (-1 or +1)"
	}
	terms := scan.Plural(pairs, "coupling")
	if higher := len(m.ProductEnds) + len(m.ClauseEnds); higher > 0 {
		terms += " and " + scan.Plural(higher, "term") + " of higher order"
	}
	hard := hardConstraints(m)
	keeping := ""
	if hard > 0 {
		keeping = ", keeping " + scan.Plural(hard, "constraint")
	}
	switch soft := len(m.Constraints) - hard; {
	case soft > 0:
		return fmt.Sprintf("Minimise the cost of breaking %s, over %s%s.", scan.Plural(soft, "soft constraint"), variables, keeping)
	case hard > 0 && m.HasOnly(model.ConstraintTerms):
		return fmt.Sprintf("Find the states of %s that keep %s.", variables, scan.Plural(hard, "constraint"))
	}
	return fmt.Sprintf("%s the sum of all terms, over %s with %s%s.", direction, variables, terms, keeping)
}

func hardConstraints(m *model.Model) (count int) {
	for c := range m.Constraints {
		if m.Constraints[c].Hard {
			count++
		}
	}
	return count
}

// unusedWarning leaves out the variables that a projection hides, as they double nothing.
func unusedWarning(m *model.Model, projection []int32) []scan.Warning {
	const shown = 8
	unused := slices.DeleteFunc(m.Unused(), func(variable int) bool {
		_, found := slices.BinarySearch(projection, int32(variable))
		return projection != nil && !found
	})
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
