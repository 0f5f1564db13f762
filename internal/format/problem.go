package format

import (
	"errors"
	"fmt"
	"slices"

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

// build finishes a problem from its terms. Source says what the file was taken for.
func build(format Format, source string, terms *model.Builder, shape model.Shape, warnings []Warning) (Problem, error) {
	m, err := terms.Build(shape)
	if err != nil {
		return Problem{}, err
	}
	return newProblem(format, source, m, slices.Concat(warnings, duplicatesWarning(terms.Duplicates))), nil
}

func newProblem(format Format, source string, m *model.Model, warnings []Warning) Problem {
	return Problem{Format: format, Model: m, Warnings: slices.Concat(warnings, unusedWarning(m)), Account: source + ". " + goal(m)}
}

// goal says what will be looked for.
func goal(m *model.Model) string {
	n, pairs, clauses := m.Variables(), len(m.Pairs), plural(len(m.ClauseEnds), "clause")
	switch m.Kind {
	case model.MaxCut:
		return fmt.Sprintf("Maximise the weight of the cut through %s and %s; a cut and its mirror image are two states.",
			plural(n, "node"), plural(pairs, "edge"))
	case model.Clique:
		return fmt.Sprintf("Find the cliques of greatest weight among %s and %s.", plural(n, "node"), plural(n*(n-1)/2-pairs, "edge"))
	case model.Independent:
		return fmt.Sprintf("Find the independent sets of greatest weight among %s and %s.", plural(n, "node"), plural(pairs, "edge"))
	case model.CNF:
		return fmt.Sprintf("Find the assignments of %s that violate the fewest of %s.", plural(n, "variable"), clauses)
	case model.WCNF:
		return fmt.Sprintf("Minimise the weight of the violated soft clauses, keeping all hard ones, over %s and %s.",
			plural(n, "variable"), clauses)
	case model.Quadratic:
	}
	direction, variables := "Minimise", plural(n, "binary variable")+" (0 or 1)"
	if m.Maximize {
		direction = "Maximise"
	}
	if m.Vartype == model.Spin {
		variables = plural(n, "spin") + " (-1 or +1)"
	}
	return fmt.Sprintf("%s the sum of all terms, over %s with %s.", direction, variables, plural(pairs, "coupling"))
}
