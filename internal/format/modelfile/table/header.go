package table

import (
	"fmt"
	"regexp"
	"slices"

	"fairenum/internal/format/scan"
)

var (
	endTitle = regexp.MustCompile(`^(source|src|from|tail|head|target|dst|dest|to|[uvij]|row|col|column|first|second|` +
		`(node|vertex|var|variable|spin|site|qubit|atom|id|name|[uvx])[12abijuv])$`)
	secondTitle = regexp.MustCompile(`^(target|dst|dest|to|second|v|j|\pL+2)$`)
	weightTitle = regexp.MustCompile(`^(weights?|w|bias|coupling|coefficient|coeff?|value|strength|q|qij|jij|wij|cost|energy)$`)
)

// EdgeColumns says which cells of an edge list's rows hold what.
type EdgeColumns struct {
	First, Second, Weight int // weight is −1 in a list without weights
	Titles                []string
	Recognised            bool // by the titles, and not just by there being three
}

// ParseEdgeHeader reads a row as a header, if it can be one. Columns without a title, such as
// the index of a pandas frame, are passed over.
func ParseEdgeHeader(cells [][]byte) (c EdgeColumns, ok bool) {
	if slices.ContainsFunc(cells, scan.IsNumber) || len(cells) == 3 && scan.StartsLikeNumber(cells[2]) {
		return c, false
	}
	var titled, ends, weights []int
	for k, cell := range cells {
		c.Titles = append(c.Titles, string(cell))
		if len(cell) > 0 {
			titled = append(titled, k)
		}
		if word := scan.TitleWord(cell); endTitle.MatchString(word) {
			ends = append(ends, k)
		} else if weightTitle.MatchString(word) {
			weights = append(weights, k)
		}
	}
	if len(ends) == 3 && len(weights) == 0 { // a physicist's i, j, J
		weights = []int{couplingColumn(c.Titles, ends)}
		ends = without(ends, weights...)
	}
	c.Recognised = len(ends) == 2 || len(weights) == 1
	switch {
	case len(ends) == 2 && len(weights) == 1:
	case len(titled) == 2 && (len(ends) == 2 || len(cells) == 3 && titled[0] == 1):
		ends, weights = titled, []int{-1}
	case len(titled) != 3:
		return c, false
	case len(weights) == 1:
		ends = without(titled, weights...)
	case len(ends) == 2:
		weights = without(titled, ends...)
	default:
		ends, weights = titled[:2], titled[2:]
	}
	c.First, c.Second, c.Weight = ends[0], ends[1], weights[0]
	if secondTitle.MatchString(scan.TitleWord(cells[c.First])) && !secondTitle.MatchString(scan.TitleWord(cells[c.Second])) {
		c.First, c.Second = c.Second, c.First
	}
	return c, true
}

func couplingColumn(titles []string, candidates []int) int {
	if len(slices.DeleteFunc(slices.Clone(titles), func(title string) bool { return title != "J" })) == 1 && slices.Contains(titles, "j") {
		return slices.Index(titles, "J")
	}
	return candidates[len(candidates)-1]
}

func without(columns []int, unwanted ...int) []int {
	return slices.DeleteFunc(slices.Clone(columns), func(k int) bool { return slices.Contains(unwanted, k) })
}

// Ignored returns the titles of the columns that play no part.
func (c EdgeColumns) Ignored() (titles []string) {
	for k, title := range c.Titles {
		if title != "" && k != c.First && k != c.Second && k != c.Weight {
			titles = append(titles, title)
		}
	}
	return titles
}

func (c EdgeColumns) String() string {
	switch {
	case c.Titles[c.First] == "" && c.Weight < 0:
		return "no header, so two variables and any attributes in each row"
	case c.Titles[c.First] == "":
		return "no header, so two variables and then a weight in each row"
	case c.Weight < 0:
		return fmt.Sprintf("%s and %s name the variables", scan.Quote(c.Titles[c.First]), scan.Quote(c.Titles[c.Second]))
	}
	return fmt.Sprintf("%s and %s name the variables, and %s is the weight", scan.Quote(c.Titles[c.First]), scan.Quote(c.Titles[c.Second]), scan.Quote(c.Titles[c.Weight]))
}
