package format_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/format/modelfile"
	"fairenum/internal/model"
)

const twoOPB = `opb ["x1" "x2"] `

var opbSamples = []sample{
	{"opb", "* #variable= 3 #constraint= 1\nmin: +1 x2 +2 x1 ;\n+1 x1 +1 x2 >= 1 ;\n", none, `opb ["x1" "x2" "x3"] 1 [010 011] unused-variables`},
	{"no header or objective", "+1 x10 +1 x2\n = 1;\n* note\n1 x2 <= 0; * more\n", none, `opb ["x2" "x10"] 0 [01]`},
	{"max", "max: 3 ~x1 x2 + 2*x1 -1 ;\n", none, twoOPB + "2 [01]"},
	{"names", "min: a + 2 b_1;\na + b_1 ≥ 1;\n", none, `opb ["a" "b_1"] 1 [10]`},
	{"from x0", "* #variable= 3 #constraint= 0\nmin: -1 x1 +1 x0 ;\n", none, `opb ["x0" "x1"] -1 [01] doubtful-header`},
	{"big numbers", "min: -1 x1 -1 x2 ;\n+100000000000000000000000001 x1 +100000000000000000000000000 x2 <= 100000000000000000000000000 ;\n", none, twoOPB + "-1 [01]"},
	{"labels", "@first-1 +1 x1 +1 x2 >= 1 ;\n@c2 +1 x2 <= 0 ;\n", none, twoOPB + "0 [10]"},
	{"names without a header or objective", "+1 a +1 b[1-2] >= 2 ;\n", none, `opb ["a" "b[1-2]"] 0 [11]`},
	{"a minus without blanks", "min: +1 x1-2 x2;\n", none, twoOPB + "-2 [01]"},
	{"products with stars", "min: -1 x1 * x2\n -1 a*b\n +3 a * c ;\n", none, `opb ["x1" "x2" "a" "b" "c"] -2 [11110]`},
	{"a header with blanks", "* #constraint = 0 #variable = 2\nmin: +1 x1 ;\n", none, twoOPB + "0 [00 01] unused-variables"},
	{"SCIP's scale", "*   Obj. scale       : 0.5\nmin: +1 x1 -1 x2 ;\n", none, twoOPB + "-1 [01] ignored-data"},
	{"weights of literals", "* w 1 0.3\nmin: +1 x1 -1 x2 ;\n", none, twoOPB + "-1 [01] ignored-directive"},
	{"wbo", "* #variable= 2 #constraint= 3 #soft= 2\nsoft: 6 ;\n[2] +1 x1 >= 1 ;\n[3] +1 x2 >= 1 ;\n-1 x1 -1 x2 >= -1 ;\n", none, twoOPB + "2 [01]"},
	{"wbo without a top", "soft: ;\n[2] +1 x1 ~x2 = 1 ;\n", none, twoOPB + "0 [10]"},
}

var opbRefusals = []refusal{
	{"* #variable= 2 #constraint= 2\n+1 x1 >= 1 ;\n", none, 2, "truncated"},
	{"* #variable= 2 #constraint= 0\n+1 x1 >= 1 ;\n", none, 1, "but 1 follow"},
	{"* #variable= 2 #constraint= 1\n+1 x3 >= 1 ;\n", none, 2, "x3 is out of range"},
	{"* #variable= 99999999999 #constraint= 0\n", none, 1, "limit"},
	{"min: +1 x1 ;\n+1 x1 >= 1", none, 2, "truncated"},
	{"min: +1 x1 ;\n+1 x1 >= 1\n+1 x2 >= 1 ;", none, 2, `";" after this constraint`},
	{"min: +1 x1\n+1 x2 >= 1 ;", none, 2, "expected a term"},
	{"min: +1 x1 ;\n+1 x1 > 0 ;", none, 2, `">=", "=" or "<="`},
	{"min: +1 x1 ;\nmin: +1 x2 ;", none, 2, "one objective"},
	{"min: +1 x1 ;\n[1] +1 x1 >= 1 ;", none, 2, "soft constraint cannot"},
	{"min: +1 000 x1 ;", none, 1, "expected a variable"},
	{"min: +1 a-b ;", none, 1, "hyphen after"},
	{"min: +1 x1-2 +1 x1-3 ;", none, 1, "hyphen after"},
	{"min: +1 Cl- +1 Na ;", none, 1, "hyphen after"},
	{"min: +1 x1 ;\n+1 x1 @c >= 1 ;", none, 2, "no part of OPB"},
	{"min: +1 x1 ;\n# note\n+1 x1 >= 1 ;", none, 2, "no part of OPB"},
	{"min: +1 x1 ;\nx1 or x2 >= 1 ;", none, 2, "no part of OPB"},
	{"min: +1 x1 * remark\n -1 x2 ;", none, 1, "multiplies or starts a remark"},
	{"min: +2e1 +1 e1 ;\n", none, 1, "an exponent or starts a name"},
	{"min: +1 x1 ;\n+1 x1 * x1 is cheap\n >= 1 ;", none, 2, "multiplies or starts a remark"},
	{"min: +1 x1^2 ;", none, 1, "no part of OPB"},
	{"min: +1 x1 ;\nsubject to\n+1 x1 >= 1 ;", none, 2, "a term or a remark"},
	{"min: +1 x1 ;\n+1 x 1 +1 x 2 >= 1 ;", none, 2, "expected a variable"},
	{"min: +1 x1 ;\npreserved: x1 ;", none, 2, "out of place"},
	{"min: +1 x1 ;\nx2 ==> +1 x1 >= 1 ;", none, 2, `">=", "=" or "<="`},
	{"* p show 2 0\nmin: +1 x1 +1 x3 ;", none, 1, "projected variable 2"},
	{"* p show a 0\nmin: +1 a ;", none, 1, "not a number"},
	{"soft: ;\n[1.5] +1 x1 >= 1 ;", none, 2, "not a whole number"},
	{"min: +1 x1 ;", modelfile.Options{Maximize: true}, 0, "contradicts --maximize"},
	{"* nothing\n", as(modelfile.OPB), 1, "no objective and no constraints"},
}

func TestTheTopOfWBOIsTooDear(t *testing.T) {
	t.Parallel()
	for top, infeasible := range map[int]bool{19: true, 20: true, 21: false} {
		m := readOne(t, fmt.Sprintf("soft: %d ;\n[20] +1 x1 >= 1 ;\n", top), none).Model
		assert.Equal(t, infeasible, m.Infeasible(m.Energy(model.NewState(1))), top)
		assert.Equal(t, []string{"line 2"}, constraintNames(m))
	}
}

func TestOPBNamesConstraintsAndShownVariables(t *testing.T) {
	t.Parallel()
	p := readOne(t, "* #variable= 4 #constraint= 1\n* p show 4 x1 0\n@cover-1 +1 x3 +1 x1 >= 1 ;\n", none)
	assert.Equal(t, []int32{0, 3}, p.Shown)
	assert.Equal(t, []string{"cover-1"}, constraintNames(p.Model))
	assert.Equal(t, []int32{1}, readOne(t, "* ind 7 0\n+1 x7 +1 x3 >= 1 ;\n", none).Shown)
}

func TestOPBIsKnownHoweverLongItsFirstLine(t *testing.T) {
	t.Parallel()
	long := func(piece string) string { return strings.Repeat(piece+strings.Repeat(" ", 1<<10), 1100) } // more than detection looks at
	for text, want := range map[string]string{
		long("+1 x1") + "-1 x2 >= 1 ;\n":                         twoOPB + "0 [10 11]",
		"min: " + long("+1 a") + ";\n":                           `opb ["a"] 0 [0]`,
		"* " + long("note") + "\n* #variable= 2\nmin: +1 x1 ;\n": twoOPB + "0 [00 01] unused-variables",
	} {
		assert.Equal(t, want, summarise(t, text, none))
	}
}

func TestTheFormatOfLPSolveIsNotTakenForOPB(t *testing.T) {
	t.Parallel()
	_, err := modelfile.Read("plan.lp", strings.NewReader("max: 3 x1 + 2 x2;\nx1 + x2 <= 4;\n"), none)
	assert.ErrorContains(t, err, "lp_solve")
}

// randomSum returns a sum of products of literals as OPB writes it, and its value in each state of n bits.
func randomSum(random *rand.Rand, n int) (text string, values []int64) {
	values = make([]int64, 1<<n)
	for range 1 + random.IntN(5) {
		weight, set, unset := random.Int64N(9)-4, 0, 0
		text += fmt.Sprintf(" %+d", weight)
		for range 1 + random.IntN(4) {
			if variable := random.IntN(n); random.IntN(2) == 0 {
				text, set = text+fmt.Sprint(" x", variable+1), set|1<<variable
			} else {
				text, unset = text+fmt.Sprint(" ~x", variable+1), unset|1<<variable
			}
		}
		for bits := range values {
			if bits&set == set && bits&unset == 0 {
				values[bits] += weight
			}
		}
	}
	return text, values
}

func TestRandomOPBFilesMeanWhatTheySay(t *testing.T) {
	t.Parallel()
	const n = 5
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 300 {
		objective, objectives := randomSum(random, n)
		left, sums := randomSum(random, n)
		relation, bound := round%3, random.Int64N(5)-2
		text := fmt.Sprintf("* #variable= %d #constraint= 1\n%s:%s ;\n%s %s %d ;\n",
			n, []string{"min", "max"}[round%2], objective, left, []string{">=", "=", "<="}[relation], bound)
		m := readOne(t, text, none).Model
		require.False(t, m.Kind == model.Quadratic && !m.HasOnly(model.LinearTerms|model.CouplingTerms), text)
		for bits, sum := range sums {
			state := model.NewState(n)
			for variable := range n {
				if bits>>variable&1 == 1 {
					state.Flip(variable)
				}
			}
			energy, holds := m.Energy(state), []bool{sum >= bound, sum == bound, sum <= bound}[relation]
			require.Equal(t, !holds, m.Infeasible(energy), text)
			require.True(t, !holds || m.Objective(energy).Cmp(model.NewDecimal(objectives[bits])) == 0, text)
		}
	}
}
