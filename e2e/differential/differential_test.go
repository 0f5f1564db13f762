// Package differential holds whole runs of the built commands against an oracle that shares no code with them.
//
// A case is drawn from tables, the dimensions: to try a new kind of model, term, weight or question, add a row.
// Each seed gives one case. By default a fixed slice of seeds is tried. These variables change that:
//
//	FAIRENUM_DIFFERENTIAL=30m     go on for so long, from a random seed
//	FAIRENUM_DIFFERENTIAL_SEED=7  start from this seed; without a duration, try it alone
//	FAIRENUM_DIFFERENTIAL_BIN=DIR test the commands in this folder
package differential

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"fairenum/internal/testserver"
)

const (
	batchSeeds = 20 // consecutive seeds share a batch, and its lowered limits
	quickSeeds = 8 * batchSeeds
	ampleSeeds = 2000 // so many random ones reach every row
	lanes      = 2    // batches at a time, so that one is computed while another is checked
)

func TestMain(m *testing.M) { testserver.Main(m) }

func TestWholeRuns(t *testing.T) {
	first, end, duration := chosenSeeds(t)
	bin, usual, counts := commands(t), usualLimits(t), tally{}
	t.Logf("from seed %d", first)
	var batches atomic.Uint64
	var counting sync.Mutex
	var group sync.WaitGroup
	start := time.Now()
	for range lanes {
		in := install(t, bin)
		group.Go(func() {
			for duration == 0 || time.Since(start) < duration {
				number := first/batchSeeds + batches.Add(1) - 1
				b := &batch{t: t, number: number, limits: usual.lowered(number)}
				for seed := max(first, number*batchSeeds); seed < min(end, (number+1)*batchSeeds); seed++ {
					b.cases = append(b.cases, drawCase(seed, nil))
				}
				if b.cases == nil {
					return
				}
				b.try(in.with(b.limits.variable()))
				counting.Lock()
				for i, r := range b.runs {
					counts.add(b.cases[i], r)
				}
				counting.Unlock()
			}
		})
	}
	group.Wait()
	t.Logf("in %s:\n%s", time.Since(start).Round(time.Second), counts)
	require.Positive(t, counts["runs"])
	if end-first == quickSeeds || counts["runs"] >= ampleSeeds {
		counts.check(t)
	}
}

func chosenSeeds(t *testing.T) (first, end uint64, duration time.Duration) {
	var err error
	end = quickSeeds
	if text := os.Getenv("FAIRENUM_DIFFERENTIAL_SEED"); text != "" {
		first, err = strconv.ParseUint(text, 10, 63)
		require.NoError(t, err)
		end = first + 1
	} else if os.Getenv("FAIRENUM_DIFFERENTIAL") != "" {
		first = rand.Uint64N(1e9) * batchSeeds
	}
	if text := os.Getenv("FAIRENUM_DIFFERENTIAL"); text != "" {
		duration, err = time.ParseDuration(text)
		require.NoError(t, err)
		require.Positive(t, duration)
		end = math.MaxUint64
	}
	return first, end, duration
}

// batch is cases that one command runs.
type batch struct {
	t      *testing.T
	number uint64
	limits limits
	cases  []*testCase

	folder string
	runs   []run
	failed bool
}

func (b *batch) try(in *installation) {
	if text := attempt(func(t *failures) { b.runAndCheck(t, in) }); text != "" {
		b.t.Errorf("the seeds from %d, with %s and the files in %s:%s", b.cases[0].seed, b.limits.variable(), b.folder, text)
	}
}

func (b *batch) runAndCheck(t *failures, in *installation) {
	var err error
	b.folder, err = os.MkdirTemp("", "fairenum-differential-") // the files of a failure outlast the test
	require.NoError(t, err)
	name := fmt.Sprint("batch-", b.number)
	b.runs = in.enqueue(t, name, b.folder, b.cases, b.number%5 == 4)
	var trials []*trial
	var audited []run
	for i, c := range b.cases {
		r := &trial{testCase: c, in: in, limits: b.limits, run: b.runs[i]}
		if b.passes(r, r.check) && (len(c.names) <= 48 || c.seed%4 == 0) { // auditing a large model takes a second
			trials, audited = append(trials, r), append(audited, r.run)
		}
	}
	if audited != nil {
		audits := in.audit(t, audited, "--exact", "--effort=0.02") // last, as it changes verdicts
		for _, r := range trials {
			b.passes(r, func() { r.checkAudit(audits[r.run.ID]) })
		}
	}
	in.output(t, nil, "report", "delete", "--batch", name)
	if !b.failed {
		require.NoError(t, os.RemoveAll(b.folder))
	}
}

// passes makes one check, and says how to repeat the case if that fails.
func (b *batch) passes(r *trial, check func()) bool {
	text := attempt(func(t *failures) {
		r.t = t
		check()
	})
	if text != "" {
		const mostShown = 1500
		b.failed = true
		b.t.Errorf("seed %d:%s\nTo repeat: FAIRENUM_DIFFERENTIAL_SEED=%[1]d go test ./e2e/differential\n%[3]s enqueue --wait %s %s\n"+
			"Got: %s: %s\nTrue: %s states at %d energies, from %s\n%.*s",
			r.seed, text, b.limits.variable(), strings.Join(slices.Concat(commonFlags, r.flags), " "), filepath.Join(b.folder, r.file()),
			r.run.Verdict, r.run.Answer, r.total, len(r.levels), r.objective(r.oracle.optimum()), mostShown, r.text)
	}
	return text == ""
}

// failures collects what assertions report. A subtest would print two lines for each of thousands of runs.
type failures struct{ text string }

func (f *failures) Errorf(format string, args ...any) { f.text += fmt.Sprintf(format, args...) }
func (f *failures) FailNow()                          { runtime.Goexit() }

// attempt returns what a check found wrong.
func attempt(check func(*failures)) string {
	var f failures
	var group sync.WaitGroup
	group.Go(func() {
		defer func() {
			if cause := recover(); cause != nil {
				f.Errorf("\n%v\n%s", cause, debug.Stack())
			}
		}()
		check(&f)
	})
	group.Wait()
	return f.text
}
