package differential

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// tally counts the runs that have each label.
type tally map[string]int

// thresholds are where the product changes its path.
var thresholds = map[string]func(*testCase, run) bool{
	"more than 10,000 states":                func(c *testCase, _ run) bool { return exceeds(c.total, 10_000) },
	"more than 2^22 states":                  func(c *testCase, _ run) bool { return exceeds(c.total, 1<<22) },
	"more than 256 objectives":               func(c *testCase, _ run) bool { return len(c.levels) > 256 },
	"more than 10,000 objectives":            func(c *testCase, _ run) bool { return len(c.levels) > 10_000 },
	"more states than the last checkpoint":   func(_ *testCase, r run) bool { return r.Verdict == "truncated" && r.Count > 0 },
	"more than 64 variables":                 func(c *testCase, _ run) bool { return len(c.names) > 64 },
	"an optimum of more than 64 bits":        func(c *testCase, r run) bool { return !r.Infeasible && c.oracle.optimum().BitLen() > 64 },
	"no state that keeps all that must hold": func(c *testCase, _ run) bool { return broken(c.oracle.optimum()) > 0 },
}

func (counts tally) add(c *testCase, r run) {
	counts["runs"]++
	counts["verdict: "+r.Verdict]++
	for label := range c.labels {
		counts[label]++
	}
	if r.TotalExact {
		counts["exact totals"]++
		for name, passed := range thresholds {
			if passed(c, r) {
				counts["exact with "+name]++
			}
		}
	}
	if r.Proof != nil {
		method, _, _ := strings.Cut(r.Proof.Text, ",")
		counts["proof: "+method]++
	}
}

// check fails if the runs were too few or too easy to show anything.
func (counts tally) check(t *testing.T) {
	wanted := slices.Concat(aims.labels(), families.labels(), termKinds.labels(), overallKinds.labels(), coefficients.labels(), styles.labels(),
		sizes.labels(), joints.labels(), repetition.labels(), goals.labels(), questions.labels(), answerForms.labels(), targets.labels(), rules.labels(), samplers.labels(), proving.labels(),
		[]string{
			"verdict: likely", "checked: exact audit", "checked: means", "checked: all states of a set", "checked: even draws",
			"checked: states of a class are alike", "checked: symmetric states are joined",
			"proof: By exhaustive search", "proof: By variable elimination", "proof: By clause-learning search",
			"proof: By search under constraints", "proof: By branch and bound",
		})
	for name := range thresholds {
		wanted = append(wanted, "exact with "+name)
	}
	assert.Empty(t, slices.DeleteFunc(wanted, func(label string) bool { return counts[label] > 0 }), "never reached")
	assert.Greater(t, counts["verdict: proved"], counts["runs"]/3, "too few runs are proved")
}

func (counts tally) String() string {
	var text strings.Builder
	for _, label := range slices.Sorted(maps.Keys(counts)) {
		fmt.Fprintf(&text, "%7d  %s\n", counts[label], label)
	}
	return text.String()
}
