package statefile

import (
	"fmt"
	"slices"
	"strings"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// looseSpelling makes "A", a, 'a', and the tuples [0,1] and (0, 1), alike.
var looseSpelling = strings.NewReplacer(`"`, "", "'", "", " ", "", ",)", "]", "(", "[", ")", "]")

func looseKey(title string) string { return strings.ToLower(looseSpelling.Replace(title)) }

// columnMatcher finds the variables of a model among the columns of a file.
type columnMatcher struct {
	labels []model.Label
	exact  map[string]int
	loose  map[string]int // a variable plus one, or −1 where variables share a key
}

// newColumnMatcher takes the way in which the file's format spells each label.
func newColumnMatcher[T ~string](labels []model.Label, spellings []T) columnMatcher {
	c := columnMatcher{labels: labels, exact: make(map[string]int, len(labels)), loose: make(map[string]int, len(labels))}
	for i, label := range labels {
		c.exact[string(spellings[i])] = i
		if key := looseKey(label.Text()); c.loose[key] == 0 {
			c.loose[key] = i + 1
		} else {
			c.loose[key] = -1
		}
	}
	return c
}

// match returns the column of each variable, or −1. Exact spellings are served first.
func (c columnMatcher) match(titles []string) []int {
	columns, taken := slices.Repeat([]int{-1}, len(c.labels)), make([]bool, len(titles))
	for k, title := range titles {
		if i, found := c.exact[title]; found && columns[i] < 0 {
			columns[i], taken[k] = k, true
		}
	}
	for k, title := range titles {
		if i := c.loose[looseKey(title)] - 1; !taken[k] && title != "" && i >= 0 && columns[i] < 0 {
			columns[i] = k
		}
	}
	return columns
}

// checkComplete names the first variable without a column.
func (c columnMatcher) checkComplete(columns []int) error {
	i := slices.Index(columns, -1)
	if i < 0 {
		return nil
	}
	return fmt.Errorf("the reads lack the model's variable %s; they must have all its %s, from %s to %s", scan.ShowLabel(c.labels[i]),
		scan.Plural(len(c.labels), "label"), scan.ShowLabel(c.labels[0]), scan.ShowLabel(c.labels[len(c.labels)-1]))
}

// spareColumns returns the columns that hold no variable.
func spareColumns(columns []int, width int) (spare []int) {
	taken := make([]bool, width)
	for _, k := range columns {
		if k >= 0 {
			taken[k] = true
		}
	}
	for k := range taken {
		if !taken[k] {
			spare = append(spare, k)
		}
	}
	return spare
}
