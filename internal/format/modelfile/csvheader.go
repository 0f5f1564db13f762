package modelfile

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

// edgeColumns says which cells of an edge list's rows hold what.
type edgeColumns struct {
	first, second, weight int // weight is −1 in a list without weights
	titles                []string
	recognised            bool // by the titles, and not just by there being three
}

// parseEdgeHeader reads a row as a header, if it can be one. Columns without a title, such as
// the index of a pandas frame, are passed over.
func parseEdgeHeader(cells [][]byte) (c edgeColumns, ok bool) {
	if slices.ContainsFunc(cells, scan.IsNumber) || len(cells) == 3 && scan.StartsLikeNumber(cells[2]) {
		return c, false
	}
	var titled, ends, weights []int
	for k, cell := range cells {
		c.titles = append(c.titles, string(cell))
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
		weights = []int{couplingColumn(c.titles, ends)}
		ends = without(ends, weights...)
	}
	c.recognised = len(ends) == 2 || len(weights) == 1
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
	c.first, c.second, c.weight = ends[0], ends[1], weights[0]
	if secondTitle.MatchString(scan.TitleWord(cells[c.first])) && !secondTitle.MatchString(scan.TitleWord(cells[c.second])) {
		c.first, c.second = c.second, c.first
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

// ignored returns the titles of the columns that play no part.
func (c edgeColumns) ignored() (titles []string) {
	for k, title := range c.titles {
		if title != "" && k != c.first && k != c.second && k != c.weight {
			titles = append(titles, title)
		}
	}
	return titles
}

func (c edgeColumns) String() string {
	switch {
	case c.titles[c.first] == "" && c.weight < 0:
		return "no header, so two variables and any attributes in each row"
	case c.titles[c.first] == "":
		return "no header, so two variables and then a weight in each row"
	case c.weight < 0:
		return fmt.Sprintf("%s and %s name the variables", scan.Quote(c.titles[c.first]), scan.Quote(c.titles[c.second]))
	}
	return fmt.Sprintf("%s and %s name the variables, and %s is the weight", scan.Quote(c.titles[c.first]), scan.Quote(c.titles[c.second]), scan.Quote(c.titles[c.weight]))
}
