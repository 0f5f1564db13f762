package reader

import (
	"fmt"
	"slices"

	"fairenum/internal/format/modelfile/rounding"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// Parsed is one model of a file.
type Parsed struct {
	Name     string // the file's, with "#2" and so on where it holds several
	Format   Format
	Model    *model.Model
	Warnings []scan.Warning
	Account  string // how the file was understood, in plain words

	// Rounding is how far the rounding of the coefficients can have moved the gap between two states.
	// It is nil if they are exact.
	Rounding *model.Decimal

	// Shown holds the variables that the file asks to project on, ascending. It is nil if the file names
	// none, and empty if it names an empty list.
	Shown []int32
}

// Findings is what a reader learnt about a file besides its model.
type Findings struct {
	Source          string // what the file was taken for
	Warnings        []scan.Warning
	precision       *rounding.Precision
	factor          float64 // the most that the reader multiplied a coefficient by
	Shown           []int32
	RepeatsAreUsual bool // so a term that comes twice draws no warning
}

// Build makes the model of the terms, and describes it.
func (f Findings) Build(terms *model.Builder, shape model.Shape) (Parsed, error) {
	m, err := terms.Build(shape)
	if err != nil {
		return Parsed{}, err
	}
	if terms.Duplicates > 0 && !f.RepeatsAreUsual {
		f.Warnings = slices.Concat(f.Warnings, scan.Warn(scan.SummedDuplicates,
			"summed %s; a pair that is listed both as i j and as j i counts twice", scan.Plural(terms.Duplicates, "duplicate term")))
	}
	if m.Kind == model.Quadratic && len(m.ClauseEnds) > 0 { // they stand for products with negations
		m.Kind = model.Polynomial
	}
	return f.Describe(m), nil
}

// Describe gives a finished model its account and warnings.
func (f Findings) Describe(m *model.Model) Parsed {
	p := Parsed{Model: m, Account: f.Source + ". " + goal(m), Shown: f.Shown}
	p.Warnings = slices.Concat(f.Warnings, unusedWarning(m, f.Shown))
	if m.Kind == model.MaxCut {
		f.factor /= 2 // an edge becomes a coupling of half its weight
	}
	var rounded []scan.Warning
	p.Model, p.Rounding, rounded = f.precision.AllowFor(m, f.factor)
	p.Warnings = append(p.Warnings, rounded...)
	return p
}

// Times returns the findings of a reader that multiplied coefficients.
func (f Findings) Times(factor float64) Findings {
	f.factor *= factor
	return f
}

// NewFindings takes what the file was read as, and the precision of its coefficients.
func NewFindings(source string, numbers *rounding.Precision, warnings ...scan.Warning) Findings {
	return Findings{Source: source, Warnings: warnings, precision: numbers, factor: 1}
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
	return scan.Warn(scan.UnusedVariables, "%d variables are unused (%s), and each doubles the number of ground states",
		len(unused), scan.List(labels))
}
