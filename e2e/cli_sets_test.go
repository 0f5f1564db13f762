package e2e

import (
	"encoding/csv"
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat/distuv"

	"fairenum/internal/format/modelfile"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
	"fairenum/internal/model/modeltest"
)

// looseText has 432 ground states: three frustrated triangles, a bound pair and a spin that a field holds.
const (
	looseText = "# vartype=SPIN\n0 1 1\n1 2 1\n0 2 1\n3 4 1\n4 5 1\n3 5 1\n6 7 1\n7 8 1\n6 8 1\n9 10 -1\n11 11 1\n"
	looseSize = 432

	// fewCheckpoints makes those too many to list.
	fewCheckpoints = "--checkpoints 2,4,8,16"
)

func readModel(t *testing.T, text string) *model.Model {
	t.Helper()
	problems, err := modelfile.Read("model.coo", strings.NewReader(text), modelfile.Options{})
	require.NoError(t, err)
	return problems[0].Model
}

// enqueueLoose makes two runs of looseText: the first stores a set, and the second lists it.
func (sh *shell) enqueueLoose() (groundStates []string) {
	sh.t.Helper()
	sh.write("loose.coo", looseText)
	require.Equal(sh.t, "432 true", sh.object(3, "enqueue --wait --json --seed 1 "+fewCheckpoints+" loose.coo").pick("total", "total_exact"))
	require.Equal(sh.t, "432", sh.object(0, "enqueue --wait --json --seed 1 loose.coo").pick("count"))
	_, groundStates = modeltest.GroundStates(readModel(sh.t, looseText))
	return groundStates
}

func TestAllAndRandomStates(t *testing.T) {
	const perState = 50
	sh := newShell(t)
	want := sh.enqueueLoose()
	for run := 1; run <= 2; run++ {
		stdout, stderr := sh.expect(0, fmt.Sprintf("report states %d --all", run))
		require.Equal(t, want, slices.Sorted(strings.FieldsSeq(stdout)))
		require.Empty(t, stderr)

		hits, chiSquared := map[string]float64{}, 0.0
		for state := range strings.FieldsSeq(sh.run(fmt.Sprintf("report states %d --random %d --seed 5", run, perState*looseSize))) {
			hits[state]++
		}
		require.Len(t, hits, looseSize)
		for _, state := range want {
			chiSquared += (hits[state] - perState) * (hits[state] - perState) / perState
		}
		require.InDelta(t, 0.5, distuv.ChiSquared{K: looseSize - 1}.CDF(chiSquared), 0.499)
	}
	for _, format := range []string{"csv", "jsonl", "sampleset", "dimacs"} {
		require.Equal(t, `"same"`, sh.object(0, "report states 1 --all --format "+format+" | report audit 2 --json --against -").pick("against.result"))
	}
	drawn, stderr := sh.expect(0, "report states 1 --random 20 --format sampleset")
	seed := strings.Trim(strings.TrimPrefix(stderr, "Drawing with --seed "), ".\n")
	require.Equal(t, drawn, sh.run("report states 1 --random 20 --format sampleset --seed "+seed))
	require.NotEqual(t, sh.run("report states 1 --random 20 --seed 1"), sh.run("report states 1 --random 20 --seed 2"))

	_, stderr = sh.expect(0, "report states 1")
	require.Regexp(t, `(?s)of the 432 states.*report states 1\s+--all`, stderr)
	require.Contains(t, sh.refused("report states 1 --seed 1"), "--seed goes with --random")
	require.Contains(t, sh.refused("report states 1 --random 0"), "at least 1")

	sh.write("free.qubo", "p qubo 0 100 1 0\n0 0 -1\n")
	sh.run("enqueue --wait --count free.qubo")
	stdout, stderr := sh.expect(0, "{ report states 3 --all; echo $? >&2; } | head -n 3")
	require.Len(t, strings.Fields(stdout), 3)
	require.Equal(t, "0\n", stderr, "a closed pipe ends it quietly")
}

func TestDiverseStates(t *testing.T) {
	sh := newShell(t)
	want := sh.enqueueLoose()
	for run := 1; run <= 2; run++ {
		two := strings.Fields(sh.run(fmt.Sprintf("report states %d --diverse 2", run)))
		require.Len(t, two, 2)
		require.Subset(t, want, two)
		require.Equal(t, strings.NewReplacer("0", "1", "1", "0").Replace(two[0][:11]), two[1][:11], "all but the held spin can differ")
		require.Equal(t, want, slices.Sorted(strings.FieldsSeq(sh.run(fmt.Sprintf("report states %d --diverse 1000", run)))))
	}
	require.Contains(t, sh.run("report states 1 --diverse 3 --format sampleset"), `"num_rows":3`)
	require.Contains(t, sh.refused("report states 1 --diverse 0"), "between 1 and 1000")

	sh.write("pairs.coo", "# vartype=SPIN\n0 1 -1\n2 3 -1\n")
	sh.run("enqueue --wait pairs.coo")
	require.Equal(t, "0000\n0011\n1100\n1111\n", sh.run("report states 3 --diverse 9"), "mirror images come last")
}

func TestUnlistedStatesHaveTheirOwnObjectives(t *testing.T) {
	const tiltedText = looseText + "9 9 0.25\n"
	sh, m := newShell(t), readModel(t, tiltedText)
	sh.write("tilted.coo", tiltedText)
	sh.expect(3, "enqueue --wait --tolerance 0.5 "+fewCheckpoints+" tilted.coo")
	rows, err := csv.NewReader(strings.NewReader(sh.run("report states 1 --all --format csv"))).ReadAll()
	require.NoError(t, err)
	require.Len(t, rows, 1+looseSize)
	for _, row := range rows[1:] {
		state, err := model.ParseState(strings.ReplaceAll(strings.Join(row[:m.Variables()], ""), "-1", "0"))
		require.NoError(t, err)
		require.Equal(t, []string{m.Objective(m.Energy(state)).String(), "1", "set"}, row[m.Variables():])
	}
	require.Equal(t, `["truncated"] 432`, sh.object(3, "report audit 1 --json").pick("findings", "set_checks"))
}

func TestVariableMeans(t *testing.T) {
	sh := newShell(t)
	sh.write("paths.cnf", "p cnf 1100 5\n1 2 0\n2 3 0\n-3 -4 0\n1030 0\n1099 -1100 0\n")
	sh.run("enqueue --wait --count paths.cnf")
	require.Equal(t, "label,round,backbone\n"+
		"1,0.5714,false\n2,0.8571,false\n3,0.4286,false\n4,0.2857,false\n1030,1.0000,true\n1099,0.6667,false\n1100,0.3333,false\n",
		sh.run(`report sql --format csv "SELECT label, round(mean::numeric, 4), backbone FROM variable_means WHERE abs(mean - 0.5) > 1e-9 ORDER BY position"`))

	states := sh.enqueueLoose()
	for _, run := range []int{2, 3} {
		want := "mean,backbone\n"
		for v := range len(states[0]) {
			sum := 0
			for _, state := range states {
				sum += 2*int(state[v]-'0') - 1
			}
			want += fmt.Sprintf("%g,%v\n", float64(sum)/looseSize, sum == looseSize || sum == -looseSize)
		}
		require.Equal(t, want, sh.run(`report sql --format csv "SELECT mean, backbone FROM variable_means WHERE run_id = `+strconv.Itoa(run)+` ORDER BY position"`))
	}
}

// setOf returns the statement that replaces a run's stored set with a list of states.
func setOf(t *testing.T, states []string) string {
	t.Helper()
	var set diagram.Union
	for _, line := range states {
		state, err := model.ParseState(line)
		require.NoError(t, err)
		set.Add(diagram.Union{Count: 1, Listed: state})
	}
	return `UPDATE store.total_sets SET data = '\x` + hex.EncodeToString(set.Encode()) + `' WHERE run_id = %d`
}

func TestAuditShowsEveryCorruptedSet(t *testing.T) {
	sh := newShell(t)
	states := sh.enqueueLoose()
	listed := strings.Fields(sh.run("report states 1"))
	unlisted := slices.DeleteFunc(slices.Clone(states), func(state string) bool { return slices.Contains(listed, state) })
	// The means stay as they are when two states trade a spin.
	excited := slices.Concat(listed, unlisted)
	first, other := len(listed), slices.IndexFunc(unlisted, func(state string) bool { return state[9] != unlisted[0][9] })+len(listed)
	excited[first], excited[other] = excited[first][:9]+excited[other][9:10]+excited[first][10:], excited[other][:9]+excited[first][9:10]+excited[other][10:]

	cases := []struct{ corruption, fault string }{
		{setOf(t, states), ""},
		{`DELETE FROM store.total_sets WHERE run_id = %d`, "no set of states is stored"},
		{`UPDATE store.total_sets SET data = substr(data, 1, length(data) - 1) WHERE run_id = %d`, "cannot be decoded"},
		{`UPDATE store.runs SET total = '433' WHERE id = %d`, "total is stored as 433"},
		{`UPDATE store.runs SET total = NULL WHERE id = %d`, "other rows give 432"},
		{`UPDATE store.mean_pages SET fixed[1] = true WHERE run_id = %d`, "stored means"},
		{setOf(t, states[1:]), "is not the total"},
		{setOf(t, slices.Concat(listed, unlisted[1:], unlisted[1:2])), "a state twice"},
		{setOf(t, slices.Concat(listed[1:], unlisted, unlisted[:1])), "lacks a listed state"},
		{setOf(t, excited), "has the objective"},
	}
	for i, c := range cases {
		run := sh.object(3, fmt.Sprintf("enqueue --wait --json --seed 1 --tag case%d %s loose.coo", i, fewCheckpoints)).pick("run_id")
		sh.change(strings.ReplaceAll(c.corruption, "%d", run))
		if c.fault == "" {
			require.Equal(t, "[]", sh.object(3, "report audit --json "+run).pick("faults"))
		} else {
			require.Contains(t, sh.object(1, "report audit --json "+run).pick("faults"), c.fault)
		}
	}
	_, stderr := sh.expect(1, "report states 4 --all")
	require.Contains(t, stderr, "run 4 is damaged")

	require.Equal(t, `"agrees" true null`, sh.object(3, "report audit 1 --exact --json").pick("exact.result", "total_exact", "proof"))
}

// A choice of 1 for the first variable forces all the others, so a sampler that is blind to it misses one state of 2^14 + 1.
func TestAuditComparesTotals(t *testing.T) {
	const free = 14
	sh := newShell(t)
	formula, rare := fmt.Sprintf("p cnf %d %d\n-1 2 0\n-2 3 0\n-3 4 0\n-4 1 0\n", 4+free, 4+free), strings.Repeat("1", 4+free)
	for v := range free {
		formula += fmt.Sprintf("-1 %d 0\n", 5+v)
	}
	sh.write("rare.cnf", formula)
	sh.write("rare.txt", rare+"\n")
	require.Equal(t, `"proved" 16385`, sh.object(0, "enqueue --wait --json --count rare.cnf").pick("verdict", "total"))
	sh.run("report states 1 --random 3000 --seed 1 | grep -v ^1 > most.txt")

	require.Equal(t, `"likely" 16384`, sh.object(0, "enqueue --wait --json --count --rule paper --samples most.txt rare.cnf").pick("verdict", "total"))
	require.Equal(t, `[] "agrees" 1 "agrees" 16385 "likely"`, sh.object(0, "report audit 2 --json --exact --against rare.txt").
		pick("findings", "exact.result", "exact.missed_count", "against.result", "consensus.total", "verdict"))

	sh.write("rare-reads.txt", strings.Repeat(rare+"\n", 3000))
	for _, question := range []string{"--count", ""} {
		run := sh.object(0, "enqueue --wait --json --rule paper --samples rare-reads.txt rare.cnf "+question).pick("run_id")
		require.Equal(t, `["disagreeing"] 16385`, sh.object(3, "report audit --json "+run).pick("findings", "consensus.total"))
	}
	require.Equal(t, `"missed" "suspect"`, sh.object(3, "report audit 3 --json --against most.txt").pick("against.result", "verdict"))
	require.Equal(t, `"missed" 16384`, sh.object(3, "report audit 3 --json --exact").pick("exact.result", "exact.missed_count"))
	require.Contains(t, sh.object(3, "report audit --json").pick("failure_rates"), `"rule":"paper","epsilon":0.01,"counting":true,"runs":2,"failures":1`)

	sh.write("loose.coo", looseText+"12 13 1\n13 14 1\n12 14 1\n15 16 1\n16 17 1\n15 17 1\n")
	sh.run("enqueue --wait --count --prove off --seed 1 loose.coo")
	require.Equal(t, `"same" "proved" 15552 true`, sh.object(0, "report audit 5 --exact --json").pick("exact.result", "verdict", "total", "total_exact"))
}
