package format_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/format/modelfile"
	"fairenum/internal/model"
)

// program is a small linear program over bits. Its numbers are quarters, which every tool prints exactly.
type program struct {
	names     []string
	maximize  bool
	objective []float64
	rows      []programRow
	fixed     map[int]int
}

type programRow struct {
	weights   []float64
	low, high float64 // ±noBound if there is none
}

const noBound = 1e9

// trickyNames look like exponents or keywords, and all three tools take them.
var trickyNames = []string{"x1", "x2", "e1", "E2", "y(1,2)", "z#3", "a.b", "bin1", "end_", "st1", "scenario", "infx", "max_i", "a_long_name_that_fills_the_line"}

func randomProgram(random *rand.Rand) program {
	p := program{maximize: random.IntN(2) == 0, fixed: map[int]int{}}
	for _, k := range random.Perm(len(trickyNames))[:3+random.IntN(5)] {
		p.names = append(p.names, trickyNames[k])
	}
	weights := func() (weights []float64, atSomeState float64) {
		for range p.names {
			weight := float64(1+random.IntN(12)) / 4 * float64(1-2*random.IntN(2))
			weights, atSomeState = append(weights, weight), atSomeState+weight*float64(random.IntN(2))
		}
		return weights, atSomeState
	}
	p.objective, _ = weights()
	for range 1 + random.IntN(3) {
		row, sum := weights()
		bounds := [][2]float64{{sum, sum}, {sum - 1, noBound}, {-noBound, sum + 1}, {sum - 1.5, sum + 2}, {sum - 3, sum}}[random.IntN(5)]
		p.rows = append(p.rows, programRow{row, bounds[0], bounds[1]})
	}
	if random.IntN(3) == 0 {
		p.fixed[random.IntN(len(p.names))] = random.IntN(2)
	}
	return p
}

// value returns the objective of a state, and whether it is a solution.
func (p program) value(bits int) (objective float64, feasible bool) {
	sum := func(weights []float64) (sum float64) {
		for i, weight := range weights {
			sum += weight * float64(bits>>i&1)
		}
		return sum
	}
	feasible = !slices.ContainsFunc(p.rows, func(row programRow) bool { return sum(row.weights) < row.low || sum(row.weights) > row.high })
	for i, value := range p.fixed {
		feasible = feasible && bits>>i&1 == value
	}
	return sum(p.objective), feasible
}

// mps has no sense, which glpsol is told by a flag.
func (p program) mps() string {
	var rows, columns, sides, ranges, bounds string
	for r, row := range p.rows {
		kind, side := "G", row.low
		switch {
		case row.low == row.high:
			kind = "E"
		case row.low == -noBound:
			kind, side = "L", row.high
		case row.high != noBound:
			ranges += fmt.Sprintf(" range r%d %v\n", r, row.high-row.low)
		}
		rows, sides = rows+fmt.Sprintf(" %s r%d\n", kind, r), sides+fmt.Sprintf(" side r%d %v\n", r, side)
	}
	for i, name := range p.names {
		columns += fmt.Sprintf(" %s goal %v\n", name, p.objective[i])
		for r, row := range p.rows {
			columns += fmt.Sprintf(" %s r%d %v\n", name, r, row.weights[i])
		}
		if value, fixed := p.fixed[i]; fixed {
			bounds += fmt.Sprintf(" FX bound %s %d\n", name, value)
		} else {
			bounds += fmt.Sprintf(" UP bound %s 1\n", name)
		}
	}
	return fmt.Sprintf("NAME p FREE\nROWS\n N goal\n%sCOLUMNS\n m 'MARKER' 'INTORG'\n%s m 'MARKER' 'INTEND'\nRHS\n%sRANGES\n%sBOUNDS\n%sENDATA\n",
		rows, columns, sides, ranges, bounds)
}

// pulp returns the Python that saves the program.
func (p program) pulp(path string) string {
	sum := func(weights []float64) string {
		return "pulp.lpDot(x, " + strings.ReplaceAll(fmt.Sprint(weights), " ", ",") + ")"
	}
	script := fmt.Sprintf("x = [pulp.LpVariable(name, cat='Binary') for name in %q.split()]\np = pulp.LpProblem('p', pulp.%s)\np += %s\n",
		strings.Join(p.names, " "), map[bool]string{false: "LpMinimize", true: "LpMaximize"}[p.maximize], sum(p.objective))
	for _, row := range p.rows {
		if row.low == row.high {
			script += fmt.Sprintf("p += %s == %v\n", sum(row.weights), row.low)
		} else {
			script += fmt.Sprintf("p += %s >= %v\np += %[1]s <= %[3]v\n", sum(row.weights), row.low, row.high)
		}
	}
	for i, value := range p.fixed {
		script += fmt.Sprintf("x[%d].bounds(%d, %[2]d)\n", i, value)
	}
	return script + fmt.Sprintf("p.writeLP(%q)\np.writeMPS(%[1]q + '.mps')\n", path)
}

func runTool(t *testing.T, folder, tool string, args ...string) {
	t.Helper()
	limit, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	command := exec.CommandContext(limit, tool, args...)
	command.Dir = folder
	output, err := command.CombinedOutput()
	require.NoError(t, err, "%s (scripts/setup glpsol cbc pulp installs the tools)\n%s", tool, output)
}

// optimumOf checks every state of a file's model against the program, whose objective the file has times sign.
func optimumOf(t *testing.T, path string, p program, sign float64, options modelfile.Options) (optimum string) {
	t.Helper()
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	m := readOne(t, string(text), options).Model
	require.Len(t, m.Labels, len(p.names), "%s", text)
	var lowest *model.Int
	for bits := range 1 << len(p.names) {
		state := model.NewState(len(p.names))
		for variable, label := range m.Labels {
			if bits>>slices.Index(p.names, label.Text())&1 == 1 {
				state.Flip(variable)
			}
		}
		objective, feasible := p.value(bits)
		energy := m.Energy(state)
		require.Equal(t, !feasible, m.Infeasible(energy), "%b in\n%s", bits, text)
		if feasible {
			require.Equal(t, sign*objective, m.Objective(energy).Float(), "%b in\n%s", bits, text)
			if lowest == nil || energy.Cmp(*lowest) < 0 {
				lowest, optimum = &energy, m.Objective(energy).String()
			}
		}
	}
	return optimum
}

var (
	glpsolOptimum = regexp.MustCompile(`(?m)^s mip \d+ \d+ (?:o (\S+)|n )`)
	cbcOptimum    = regexp.MustCompile(`^(?:Optimal - objective value (\S+)|(?:Integer i|I)nfeasible)`)
)

// reportedOptimum returns what a solver wrote into its file of results, or nothing if there is no solution.
func reportedOptimum(t *testing.T, path string, pattern *regexp.Regexp) string {
	t.Helper()
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	match := pattern.FindSubmatch(text)
	require.NotNil(t, match, "%s", text)
	if match[1] == nil {
		return ""
	}
	value, err := strconv.ParseFloat(string(match[1]), 64)
	require.NoError(t, err)
	return strconv.FormatFloat(math.Round(4*value)/4+0, 'f', -1, 64) // adding 0 drops the sign of −0
}

func TestLPAndMPSFilesMeanWhatTheyDoToGlpsolAndCBC(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	t.Parallel()
	folder, random := t.TempDir(), rand.New(rand.NewPCG(3, 4))
	programs, script := make([]program, 24), "import pulp\n"
	for k := range programs {
		programs[k] = randomProgram(random)
		script += programs[k].pulp(fmt.Sprint(k, "-pulp.lp"))
	}
	runTool(t, folder, "/usr/bin/python3", "-c", script)
	solved := 0
	for k, p := range programs {
		sense, cbcSign := "--min", 1.0
		if p.maximize {
			sense, cbcSign = "--max", -1 // cbc writes a minimisation
		}
		require.NoError(t, os.WriteFile(filepath.Join(folder, "p.mps"), []byte(p.mps()), 0o600))
		runTool(t, folder, "glpsol", "--freemps", "p.mps", sense, "--check", "--wlp", fmt.Sprint(k, "-glpsol.lp"), "--wfreemps", "glpsol.mps")
		runTool(t, folder, "cbc", "-import", "p.mps", sense[1:], "-presolve", "off", "-export", fmt.Sprint(k, "-cbc.lp"), "-quit")
		for writer, sign := range map[string]float64{"glpsol": 1, "cbc": cbcSign, "pulp": 1} {
			file := fmt.Sprint(k, "-", writer, ".lp")
			optimum := optimumOf(t, filepath.Join(folder, file), p, sign, none)
			runTool(t, folder, "glpsol", "--lp", file, "--tmlim", "20", "--write", file+".glpsol")
			runTool(t, folder, "cbc", "-import", file, "-seconds", "20", "-solve", "-solution", file+".cbc", "-quit")
			assert.Equal(t, reportedOptimum(t, filepath.Join(folder, file+".glpsol"), glpsolOptimum), optimum, file)
			assert.Equal(t, reportedOptimum(t, filepath.Join(folder, file+".cbc"), cbcOptimum), optimum, file)
			solved += min(1, len(optimum))
		}
		// The optimum of the LP files is that of both solvers, which made those from p.mps.
		goal := modelfile.Options{Maximize: p.maximize}
		optimum := optimumOf(t, filepath.Join(folder, fmt.Sprint(k, "-glpsol.lp")), p, 1, none)
		runTool(t, folder, "cbc", "-import", "p.mps", "-presolve", "off", "-export", "cbc.mps", "-quit")
		exported, _ := filepath.Glob(filepath.Join(folder, "cbc.mps*")) // packed, if cbc was built with zlib
		require.Len(t, exported, 1)
		files := []string{"p.mps", "glpsol.mps", fmt.Sprint(k, "-pulp.lp.mps")}
		if len(p.fixed) == 0 { // cbc writes a fixed bit as a constant
			files = append(files, filepath.Base(exported[0]))
		}
		for _, file := range files {
			assert.Equal(t, optimum, optimumOf(t, filepath.Join(folder, file), p, 1, goal), file)
		}
	}
	assert.Greater(t, solved, len(programs), "most programs must have a solution")
}
