package e2e

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math/big"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"fairenum/e2e/clustertest"
	"fairenum/internal/testserver"
)

// tunedRun is what enqueue made of a case, with every technique on or with one off.
type tunedRun struct {
	Verdict    string
	Objective  json.Number
	Maximize   bool
	Total      *big.Int
	TotalExact bool `json:"total_exact"`
	Within     float64
	Classes    int64
	Seconds    float64 `json:"sampler_seconds"`

	outOfTime bool
	wanted    []string // the techniques that it asked for
}

// tunedRunner makes one run at a time, on one core. It has a database of its own, so that no other helps it.
type tunedRunner struct{ enqueue, folder, database, usedFile string }

func newTunedRunner(b *testing.B, folder string) *tunedRunner {
	b.Helper()
	return &tunedRunner{clustertest.Binary(b, "enqueue"), folder, testserver.Database(b), filepath.Join(b.TempDir(), "used")}
}

// run computes a case for at most limit seconds. The technique that is off may be none.
func (r *tunedRunner) run(ctx context.Context, c benchCase, seed int, off string, limit float64) (run tunedRun, err error) {
	const overhead = 30 // seconds for reading and storing, which the budget does not count
	ctx, cancel := context.WithTimeout(ctx, time.Duration(limit+overhead)*time.Second)
	defer cancel()
	tune := "used-file=" + r.usedFile
	if off != "" {
		tune += "," + off + "=off"
	}
	// The tag keeps a run that was killed from being taken for the next one.
	cmd := exec.CommandContext(ctx, r.enqueue, slices.Concat(c.arguments,
		[]string{"--wait", "--json", "--seed", strconv.Itoa(seed), "--max-time", fmt.Sprintf("%.3fs", limit), "--tag", "without " + off})...)
	var log bytes.Buffer
	cmd.Dir, cmd.Env, cmd.Stderr = r.folder, benchEnv("GOMAXPROCS=1", "FAIRENUM_DATABASE_URL="+r.database, "FAIRENUM_TUNE="+tune), &log
	output, exit := cmd.Output() // a doubted answer has an exit code of its own

	used, err := os.ReadFile(r.usedFile)
	if err = errors.Join(err, os.RemoveAll(r.usedFile)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return run, err
	}
	if json.NewDecoder(bytes.NewReader(output)).Decode(&run) != nil || run.Verdict == "" {
		return run, fmt.Errorf("FAIRENUM_TUNE=%s %s: %w\n%s%s", tune, cmd, exit, output, &log)
	}
	run.wanted, run.outOfTime = strings.Fields(string(used)), run.Seconds >= limit
	return run, nil
}

// certainty ranks the verdicts. A proved total of too many states to list is as certain as a proved list.
func (r tunedRun) certainty() int {
	verdicts := []string{"truncated", "suspect", "likely", "proved"}
	if r.TotalExact {
		return len(verdicts) - 1
	}
	return slices.Index(verdicts, r.Verdict)
}

// worseAnswer says how the answer of r falls short of another's, if it does.
func (r tunedRun) worseAnswer(other tunedRun) string {
	ours, found := new(big.Rat).SetString(r.Objective.String())
	theirs, theyFound := new(big.Rat).SetString(other.Objective.String())
	if found != theyFound || found && ours.Cmp(theirs) != 0 {
		if !found || theyFound && (ours.Cmp(theirs) < 0) == r.Maximize {
			return fmt.Sprintf("objective %s for %s", r.Objective, other.Objective)
		}
		return ""
	}
	if r.Total != nil && other.Total != nil && r.Total.Cmp(other.Total) < 0 {
		short, _ := new(big.Rat).SetFrac(new(big.Int).Sub(other.Total, r.Total), other.Total).Float64()
		if r.TotalExact || short >= r.Within {
			return fmt.Sprintf("%.6g states for %.6g", new(big.Float).SetInt(r.Total), new(big.Float).SetInt(other.Total))
		}
	}
	return ""
}

// shortfall says how a run that had time enough falls short of another, if it does.
func (r tunedRun) shortfall(other tunedRun) string {
	switch worse := r.worseAnswer(other); {
	case r.outOfTime:
		return ""
	case worse != "" && (r.Verdict != "truncated" || other.certainty() > 0): // two lists that were cut off differ by chance
		return worse + ", " + r.Verdict
	case r.certainty() < other.certainty():
		return r.Verdict + " for " + other.Verdict
	case other.Classes > 0 && r.Classes > other.Classes:
		return fmt.Sprintf("%d classes for %d", r.Classes, other.Classes)
	}
	return ""
}
