package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// queensText returns the problem of n queens as an LP file.
func queensText(n int) string {
	lines := map[string][]string{}
	var names, order []string
	for row := range n {
		for column := range n {
			name := fmt.Sprintf("q_%d_%d", row, column)
			names = append(names, name)
			for _, line := range []string{fmt.Sprint("row", row), fmt.Sprint("column", column), fmt.Sprint("up", row+column), fmt.Sprint("down", n+row-column)} {
				if lines[line] = append(lines[line], name); len(lines[line]) == 2 {
					order = append(order, line)
				}
			}
		}
	}
	text := "Minimize\n obj: 0 q_0_0\nSubject To\n"
	for _, line := range order {
		relation := "<="
		if strings.HasPrefix(line, "row") || strings.HasPrefix(line, "column") {
			relation = "="
		}
		text += fmt.Sprintf(" %s: %s %s 1\n", line, strings.Join(lines[line], " + "), relation)
	}
	return text + "Binaries\n " + strings.Join(names, " ") + "\nEnd\n"
}

func TestClassesOfEightQueens(t *testing.T) {
	sh := newShell(t)
	sh.write("queens.lp", queensText(8))
	require.Equal(t, `"proved" 92 12 false`, sh.object(0, "enqueue --wait --json --seed 1 queens.lp").pick("verdict", "count", "classes", "classes_may_split"))
	sizes, listed := map[string]int{}, sh.run("report states 1")
	for line := range strings.Lines(sh.run("report states 1 --classes")) {
		bits, size, _ := strings.Cut(strings.TrimSpace(line), " ")
		require.Contains(t, listed, bits+"\n")
		sizes[size]++
	}
	require.Equal(t, map[string]int{"8": 11, "4": 1}, sizes)
	for _, format := range []string{"csv", "jsonl", "sampleset", "dimacs"} {
		require.Contains(t, sh.run("report states 1 --classes --format "+format), "class_size")
	}
	require.Equal(t, "count,sum,states\n12,92,92\n",
		sh.run("report sql --format csv 'SELECT count(*), sum(size), (SELECT count(*) FROM state_classes JOIN ground_states USING (run_id, state)) AS states FROM classes'"))

	sh.write("plain.coo", "# vartype=BINARY\n0 0 -1\n1 1 -2\n2 2 -1\n1 2 1\n")
	require.Equal(t, "2 2", sh.object(0, "enqueue --wait --json plain.coo").pick("count", "classes"))
	require.Equal(t, "110 1\n111 1\n", sh.run("report states 2 --classes"))

	require.Equal(t, "null", sh.object(3, "enqueue --wait --json "+fewCheckpoints+" queens.lp").pick("classes"))
	_, stderr := sh.expect(1, "report states 3 --classes")
	require.Contains(t, stderr, "has no classes")
}

func TestSpectrumIsShownEverywhere(t *testing.T) {
	const spectrum = `[{"count":432,"objective":-5},{"count":864,"objective":-3}]`
	sh := newShell(t)
	sh.write("loose.coo", looseText)
	for _, flags := range []string{"--lowest 2", "--lowest 2 --prove off", "--lowest 2 --count", "--tolerance 2.5 --prove off"} {
		run := sh.object(0, "enqueue --wait --json --seed 1 "+flags+" loose.coo")
		require.JSONEq(t, spectrum, run.pick("spectrum"), flags)
		require.Equal(t, "-5 1296", run.pick("objective", "total"), flags)
	}
	require.Equal(t, "null", sh.object(0, "enqueue --wait --json loose.coo").pick("spectrum"))
	require.Equal(t, "objective,count\n-5,432\n-3,864\n", sh.run("report sql --format csv 'SELECT objective, count FROM spectrum WHERE run_id = 2 ORDER BY 1'"))
	require.Regexp(t, `-5 +432 +#+\n +-3 +864 +#+`, sh.run("report show 1"))
	require.Contains(t, sh.run("report html 1 -o page.html && cat page.html"), "States by objective")

	audit := sh.object(0, "report audit --json --exact 2")
	require.Equal(t, `"same" true 1296`, audit.pick("exact.result", "replayed", "consensus.count"))
	require.Equal(t, `"same"`, sh.object(0, "report states 4 | report audit --json --against - 1").pick("against.result"))
	require.Contains(t, sh.refused("enqueue --lowest 2 --tolerance 1 loose.coo"), "give one of them")
}

func TestProjectionFromTheFileOrTheFlag(t *testing.T) {
	sh := newShell(t)
	sh.write("shown.cnf", "p cnf 4 2\nc p show 1 2 0\n1 2 0\n-1 3 4 0\n")
	for _, c := range [][2]string{{"", "3"}, {"--prove off", "3"}, {"--project all", "10"}, {"--project 3-4", "4"}, {"--count", "3"}} {
		require.Equal(t, c[1], sh.object(0, "enqueue --wait --json --seed 1 "+c[0]+" shown.cnf").pick("count"), c[0])
	}
	require.Equal(t, `"same" true 3 []`, sh.object(0, "report audit --json --exact 2").pick("exact.result", "replayed", "consensus.count", "findings"))
	require.Equal(t, `"same"`, sh.object(0, "report states 3 | report audit --json --against - 1").pick("against.result"))
	require.Equal(t, []string{"00", "01", "10", "11"}, slices.Sorted(strings.FieldsSeq(sh.run("report states 4 --projected"))))
	require.Contains(t, sh.run("report states 4 --projected --format dimacs"), "\nv -3 4 0\n")
	require.True(t, strings.HasPrefix(sh.run("report states 4 --projected --diverse 2 --format csv"), "3,4,objective,"))
	_, stderr := sh.expect(0, "report states 4")
	require.Contains(t, stderr, "projection on the 2 shown variables. ")
	_, stderr = sh.expect(1, "report states 3 --projected")
	require.Contains(t, stderr, "has no projection")
	require.Contains(t, sh.refused("enqueue --project 9 shown.cnf"), "no such variable")
	require.Contains(t, sh.refused("enqueue --lowest 2 shown.cnf"), "--project all")
}

func TestInfeasibleModelSaysWhatBreaks(t *testing.T) {
	sh := newShell(t)
	sh.write("tight.lp", "Minimize\n cost: a + b\nSubject To\n both: a + b >= 2\n budget: 3 a + 3 b <= 4\nBinaries\n a b\nEnd\n")
	run := sh.object(0, "enqueue --wait --json tight.lp")
	require.Equal(t, `"proved" true null`, run.pick("verdict", "infeasible", "objective"))
	require.JSONEq(t, `[{"name":"both","states":1}]`, run.pick("broken"))
	require.Regexp(t, `(?s)infeasible.*Broken\s+there:\s+both`, sh.run("report show 1"))
	require.Equal(t, "infeasible,objective\ntrue,\n", sh.run("report sql --format csv 'SELECT infeasible, objective FROM runs'"))
	stdout, _ := sh.expect(3, "enqueue --wait --prove off tight.lp")
	require.Contains(t, stdout, "report resume --wait --prove on 2")
}
