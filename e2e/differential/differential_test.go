// Package differential holds whole runs of the built commands against an oracle that shares no code with them.
//
// By default it tries a fixed slice of seeds. These variables change that:
//
//	FAIRENUM_DIFFERENTIAL=30m     go on for so long, from a random seed
//	FAIRENUM_DIFFERENTIAL_SEED=7  start from this seed; without a duration, try it alone
//	FAIRENUM_DIFFERENTIAL_BIN=DIR test the commands in this folder
package differential

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/testserver"
)

const (
	batchSeeds = 20 // consecutive seeds share a batch, and its lowered limits
	quickSeeds = 8 * batchSeeds
)

func TestMain(m *testing.M) { testserver.Main(m) }

func TestWholeRuns(t *testing.T) {
	first, end, duration := uint64(0), uint64(quickSeeds), time.Duration(0)
	var err error
	if text := os.Getenv("FAIRENUM_DIFFERENTIAL"); text != "" {
		duration, err = time.ParseDuration(text)
		require.NoError(t, err)
		first = rand.Uint64N(1e9) * batchSeeds
		end = first + quickSeeds
	}
	if text := os.Getenv("FAIRENUM_DIFFERENTIAL_SEED"); text != "" {
		first, err = strconv.ParseUint(text, 10, 64)
		require.NoError(t, err)
		if end = first + quickSeeds; duration == 0 {
			end = first + 1
		}
	}
	in, usual, counts, start := install(t), usualLimits(t), tally{}, time.Now()
	t.Logf("from seed %d", first)
	for seed := first; seed < end || time.Since(start) < duration; {
		next := (seed/batchSeeds + 1) * batchSeeds
		if duration == 0 {
			next = min(next, end)
		}
		in.tryBatch(t, seed, next, usual.lowered(seed/batchSeeds), counts)
		seed = next
	}
	t.Logf("in %s:\n%s", time.Since(start).Round(time.Second), counts)
	if end-first >= quickSeeds {
		counts.check(t)
	}
}

func (in *installation) tryBatch(t *testing.T, first, end uint64, lowered limits, counts tally) {
	in = in.with(lowered.variable())
	var cases []*testCase
	for seed := first; seed < end; seed++ {
		cases = append(cases, drawCase(seed, nil))
	}
	folder, err := os.MkdirTemp("", "fairenum-differential-") //nolint:usetesting // the files of a failure must outlast the test
	require.NoError(t, err)
	batch := fmt.Sprint("from-", first)
	runs := in.enqueue(t, batch, folder, cases, first/batchSeeds%5 == 4)

	var trials []*trial
	for i, c := range cases {
		trials = append(trials, &trial{testCase: c, in: in, limits: lowered, run: runs[i]})
	}
	passed := true
	each := func(stage string, check func(*trial)) {
		trials = slices.DeleteFunc(trials, func(r *trial) bool {
			right := r.attempt(t, stage, folder, check)
			passed = passed && right
			return !right
		})
	}
	each("answer", (*trial).check)
	var audited []run
	for _, r := range trials {
		if len(r.names) <= 48 || r.seed%4 == 0 { // auditing a large model takes a second
			audited = append(audited, r.run)
		}
	}
	audits := in.audit(t, audited, "--exact", "--effort=0.02") // last, as it changes verdicts
	each("audit", func(r *trial) { r.checkAudit(audits[r.run.ID]) })
	for i, c := range cases {
		counts.add(c, runs[i])
	}
	in.output(t, nil, "report", "delete", "--batch", batch)
	if passed {
		require.NoError(t, os.RemoveAll(folder))
	}
}

// attempt makes one check, and says how to repeat the case if that fails.
func (r *trial) attempt(t *testing.T, stage, folder string, check func(*trial)) bool {
	return t.Run(fmt.Sprint(r.seed, "-", stage), func(t *testing.T) {
		defer func() {
			if t.Failed() {
				const mostShown = 1500
				t.Logf("FAIRENUM_DIFFERENTIAL_SEED=%d go test ./e2e/differential\n%s enqueue --wait %s %s\n%s: %s\nThe answer is %s states from %s, at %d energies.\n%.*s",
					r.seed, r.limits.variable(), strings.Join(slices.Concat(commonFlags, r.flags), " "), filepath.Join(folder, r.file()),
					r.run.Verdict, r.run.Answer, r.total, r.objective(r.oracle.optimum()), len(r.levels), mostShown, r.text)
			}
		}()
		r.t = t
		check(r)
	})
}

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
