package intake

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"fairenum/internal/format/modelfile"
	"fairenum/internal/model"
)

// projectAll is the value of --project that shows every variable.
const projectAll = "all"

var numberRange = regexp.MustCompile(`^(\d+)(?:-|\.\.)(\d+)$`)

// shownPositions returns question.Question.Shown: what --project names, or else what the file does.
func shownPositions(project string, problem modelfile.Parsed) ([]int32, error) {
	variables := problem.Shown
	switch project {
	case "":
	case projectAll:
		variables = nil
	default:
		var err error
		if variables, err = namedVariables(project, problem.Model.Labels); err != nil {
			return nil, fmt.Errorf("%s: --project %w", problem.Name, err)
		}
	}
	if variables == nil || len(variables) == problem.Model.Variables() {
		return nil, nil
	}
	positions := make([]int32, len(variables))
	for i, variable := range variables {
		positions[i] = variable + 1
	}
	return positions, nil
}

// namedVariables resolves a list of names, ranges of numbers such as 1-20, and patterns such as x*.
// A variable's own name goes before the other two readings.
func namedVariables(list string, labels []model.Label) (variables []int32, _ error) {
	texts, byText := make([]string, len(labels)), map[string][]int32{}
	for variable, label := range labels {
		texts[variable] = label.Text()
		byText[texts[variable]] = append(byText[texts[variable]], int32(variable))
	}
	for _, name := range splitNames(list, byText) {
		found := byText[name]
		if len(found) == 0 {
			found = byText[asJSONTuple(name)]
		}
		if bounds := numberRange.FindStringSubmatch(name); len(found) == 0 && bounds != nil {
			found = matching(texts, between(bounds[1], bounds[2]))
		} else if len(found) == 0 && strings.Contains(name, "*") {
			found = matching(texts, regexp.MustCompile("(?s)^"+strings.ReplaceAll(regexp.QuoteMeta(strings.ToValidUTF8(name, "")), `\*`, ".*")+"$").MatchString)
		}
		if len(found) == 0 {
			return nil, fmt.Errorf("names %q, but the model has no such variable; its first ones are %q", name, texts[:min(len(texts), 3)])
		}
		variables = append(variables, found...)
	}
	slices.Sort(variables)
	return slices.Compact(variables), nil
}

// splitNames cuts at the commas that stand outside brackets, unless the whole list is one name.
func splitNames(list string, known map[string][]int32) (names []string) {
	if known[list] != nil {
		return []string{list}
	}
	depth, start := 0, 0
	for i, character := range list {
		switch {
		case strings.ContainsRune("([{", character):
			depth++
		case strings.ContainsRune(")]}", character):
			depth--
		case character == ',' && depth <= 0:
			names, start = append(names, strings.TrimSpace(list[start:i])), i+1
		}
	}
	return append(names, strings.TrimSpace(list[start:]))
}

// asJSONTuple writes a Python tuple such as ('a', 1) as its label has it.
var asJSONTuple = strings.NewReplacer("(", "[", ",)", "]", ")", "]", "'", `"`, ", ", ",").Replace

func between(first, last string) func(text string) bool {
	low, _ := strconv.ParseInt(first, 10, 64) // a number out of range gives the largest
	high, _ := strconv.ParseInt(last, 10, 64)
	return func(text string) bool {
		number, err := strconv.ParseInt(text, 10, 64)
		return err == nil && number >= low && number <= high
	}
}

func matching(texts []string, matches func(text string) bool) (variables []int32) {
	for variable, text := range texts {
		if matches(text) {
			variables = append(variables, int32(variable))
		}
	}
	return variables
}
