package format_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/format/modelfile"
	"fairenum/internal/model"
)

// lp returns a small LP file, with some of its text replaced.
func lp(oldNew ...string) string {
	return strings.NewReplacer(oldNew...).Replace("Minimize\n obj: a + 2 b\nSubject To\n c1: a + b >= 1\nBounds\nBinaries\n a b\nEnd\n")
}

const abLP = `lp ["a" "b"] `

var lpSamples = []sample{
	{"lp", lp(), none, abLP + "1 [10]"},
	{"brackets", "Maximize\n obj: 3 + a + b + c + [ -4 a*b\n - 2 c^2 ]/2\nSubject To\n q: [ 2 a * c ] + b <= 1\nBounds\n 0 <= c <= 1\n" +
		"Binaries\n a b\nGeneral\n c\nEnd", modelfile.Options{Maximize: true}, `lp ["a" "b" "c"] 4 [010 011 100]`},
	{"a minus before brackets", lp("2 b", "2b - [ 9 a * b - b ^ 2 ] / 2"), none, abLP + "-1 [11]"},
	{"a term twice", lp("2 b", "2 b + 3e0 a - -1"), none, abLP + "3 [01]"},
	{"short keywords", "\\ note\nMAX x+y \\ more\nst\nx+y<1\nbin y x\nend", none, `lp ["y" "x"] 1 [01 10]`},
	{"no objective", lp("a + 2 b", ""), none, abLP + "0 [01 10 11]"},
	{"a range", lp("a + b >= 1", "-1.5 <= - a - b <= -0.5", "Min", "Max"), none, abLP + "2 [01]"},
	{"a falling range", lp("a + b >= 1", "2 >= a + b + 1 >= 2", "Min", "Max"), none, abLP + "2 [01]"},
	{"rows without names", lp("c1: a + b >= 1", "0 >= -1\n - a >= 0\n a + b => 1\n a >= -inf\n e: = 0"), none, abLP + "2 [01]"},
	{"lazy constraints", lp("Bounds", "Lazy Constraints\n a = 0\nBounds"), none, abLP + "2 [01]"},
	{"a level of laziness", lp("Bounds", "Lazy Constraints 2 \\ eager\n a + b >= 2\nBounds"), none, abLP + "3 [11]"},
	{"GLPK's Int", lp("Bounds", "Bounds\n b <= 1", " a b\n", " a\nInt\n b\n"), none, abLP + "1 [10]"},
	{"Xpress", lp("Subject To", "SubjectTo", "Bounds", "Bounds\n b <= 1", "Binaries\n a b\n", "Bins\n a\nGens\n b\n"), none, abLP + "1 [10]"},
	{"a variable called scenario", "Maximize\n scenario\nSubject To\nBinaries\n scenario\nEnd\n", none, `lp ["scenario"] 1 [1]`},
	{"a keyword after a coefficient", "Maximize\n 2\n bin\nSubject To\n c: 3\ngen\n <= 2\nBounds\n gen free\nBinaries\n bin\n gen\nEnd\n", none, `lp ["bin" "gen"] 2 [10]`},
	{"keywords in PuLP's list", "Minimize\nOBJ: gen + int - semi\nSubject To\nBinaries\ngen\nint\nsemi\nEnd\n", none, `lp ["gen" "int" "semi"] -1 [001]`},
	{"short keywords with capitals in PuLP's list", "Minimize\nOBJ: Gen + Max - ST\nSubject To\nBinaries\nGen\nMax\nST\nEnd\n", none, `lp ["Gen" "Max" "ST"] -1 [001]`},
	{"headings with blanks in front", lp("\n", "\n  "), none, abLP + "1 [10]"},
	{"ranges from infinity", lp("a + b >= 1", "-inf <= a + b <= 1\n + Infinity >= a >= 1\n inf >= b >= -inf", "Min", "Max"), none, abLP + "1 [10]"},
	{"a variable called inf", "Maximize\n inf\nSubject To\n - inf >= 0\nBinaries\n inf\nEnd\n", none, `lp ["inf"] 0 [0]`},
	{"Gurobi's infinity", lp("a + b >= 1", "a + b - Rgc1 = 1\n a <= 1e+100\n -1.7976931348623157e308 <= b <= 1e30", "Bounds", "Bounds\n Rgc1 <= 1e+100\n a >= -1e+100"),
		none, abLP + "1 [10]"},
	{"a large bound that can be reached", lp("a + b >= 1", "1e30 a + 1e30 b <= 1e30", "Min", "Max"), none, abLP + "2 [01]"},
	{"names like exponents", "Minimize\n 1e+01 e - 2e1 e1 + 3e2x + 1e+01\nBinaries\n e e1 x\nEnd\n", none, `lp ["e" "e1" "x"] -10 [010]`},
	{"an offset in a comment", "\\ Obj. offset : 3\n" + lp(), none, abLP + "1 [10] ignored-data"},
	{"indicators", lp("Min", "Max", "a + b >= 1", "b = 1 -> 2 a + 1 <= 2.5\n a = 0 -> 3 a - b = -1"), none, abLP + "2 [01]"},
	{"ordered sets", lp("Min", "Max", "End", "SOS\n s1: S1:: a:1\n  b : -2.5\n S1 :: a:1\nEnd"), none, abLP + "2 [01]"},
	{"a fixed bit", lp("Bounds", "Bounds\n b = 1"), none, abLP + "2 [01]"},
	{"a bit that is held at 0", lp("Bounds", "Bounds\n a <= 0.5\n -inf <= b <= +infinity"), none, abLP + "2 [01]"},
	{"an unused bit", lp(" a b\n", " a b c\n"), none, `lp ["a" "b" "c"] 1 [100 101] unused-variables`},
	{"keywords as names", "Minimize\nend: bin + 2 end\nSubject To\nst: bin + end >= 1\nbin + end <= 1\nBinaries\nbin\nend\nEnd\n", none, `lp ["bin" "end"] 1 [10]`},
	{"empty sections", lp("End", "gen\nsemi\nSOS\nEnd"), none, abLP + "1 [10]"},
	{"Zimpl", "\\Problem name: p\nMinimize\n e:  +5 __ObjOffset@4e - x#1\nSubject to\nBounds\n 0 <= x#1 <= 1\n __ObjOffset@4e = 1\nGeneral\n x#1\nEnd\n",
		none, `lp ["x#1"] 4 [1]`},
	{"PuLP", "\\* p *\\\nMinimize\nOBJ: __dummy\nSubject To\n_C1: x_(0,_'a') = 1\nBounds\n __dummy = 0\nBinaries\nx_(0,_'a')\nEnd\n", none, `lp ["x_(0,_'a')"] 0 [1]`},
	{"Pyomo", "min \no:\n+2 ONE_VAR_CONSTANT\n+ [\n-2 x(1) ^ 2\n] / 2\n\ns.t.\n\nc_e_ONE_VAR_CONSTANT: \nONE_VAR_CONSTANT = 1.0\n\nbounds\n   0 <= x(1) <= 1\n" +
		"binary\n  x(1)\nend\n", none, `lp ["x(1)"] 1 [1]`},
	{"Gurobi", "Maximize\n  x[0,-1] + 2 x[1] + 3 Constant + [ 2 x[0,-1] * x[1]] / 2\nSubject To\n r[0]: x[0,-1] + x[1] + Rgr[0] = 1\nBounds\n Rgr[0] <= 1\n" +
		" Constant = 1\nBinaries\n x[0,-1] x[1]\nEnd\n", none, `lp ["x[0,-1]" "x[1]"] 5 [01]`},
	{"a hyphen in Gurobi's names", "\\ LP format - for model browsing.\nMinimize\n  - 2 a-1 + b\nBinaries\n a-1 b\nEnd\n", none, `lp ["a-1" "b"] -2 [10]`},
	{"dimod without an objective", "\n\nSubject To \n c: + 1 a + 1 b + [ - 2 a * b ]  = 1\n\nBounds\n\nBinary\n a b\nGeneral\n\nEnd", none, abLP + "0 [01 10]"},
	{"glpsol", lp("2 b\n", "2 b\n\\* constant term = -7 *\\\n", ">= 1", "- ~r_1 = 1", "Bounds", "Bounds\n 0 <= ~r_1 <= 0.5", "Min", "Max"), none, abLP + "-5 [01]"},
	{"a fixed integer", lp("2 b", "2 b + [ -2 n * b ] / 2", "Bounds", "Bounds\n n = 4\nGeneral\n n"), none, abLP + "-2 [01]"},
	{"rounded floats in an equation", lp("a + b >= 1", "0.1 a + 0.2 b = 0.30000000000000004"), none, abLP + "3 [11] rounded"},
	{"thirds in an equation", lp("a + b >= 1", "0.3333333333333333 a + 0.6666666666666666 b = 1"), none, abLP + "3 [11] rounded"},
	{"numbers cut short", lp("a + b >= 1", "0.333333 a + 0.666666 b >= 0.5"), none, abLP + "2 [01] rounded"},
}

var lpRefusals = []refusal{
	{lp(" a b\n", " a\n"), none, 2, `"b" is continuous`},
	{lp(" a b\n", ""), none, 2, "1 more cannot be read"},
	{lp(" a b\n", " a\n", "Bounds", "Bounds\n 0 <= b <= 1"), none, 2, `"b" is continuous`},
	{lp(">= 1", "- s = 1"), none, 4, `"s" is continuous`},
	{lp(" a b\n", " a\nGenerals\n b\n"), none, 9, `"b" is a general integer`},
	{lp("Binaries", " -1 <= a <= 1\n b <= 1\nGeneral"), none, 9, `"a" is a general integer`},
	{lp("Bounds", "Bounds\n a >= 2"), none, 8, "leave it no value"},
	{lp("End", "Semi-Continuous\n a\nEnd"), none, 8, "semi-continuous variables are not"},
	{"\\ LP format - for model browsing.\n" + lp("End", "Semi-continuous\n a\nEnd"), none, 9, "semi-continuous variables are not"},
	{lp("End", "s.c.\n a\nEnd"), none, 8, "semi-continuous variables are not"},
	{lp("End", "Semi integer\n a\nEnd"), none, 8, "semi-integer"},
	{lp("End", "Partial Integers\n a\nEnd"), none, 8, "partial integers"},
	{lp("End", "Scenario one\nEnd"), none, 8, "scenarios"},
	{lp("Bounds", "Delayed rows\n a <= 0"), none, 5, "delayed rows"},
	{lp(" a b\n", " a\nInt\n b\n"), none, 9, `"b" is a general integer`},
	{lp(" a b\n", " a\nImplied\n b\n"), none, 8, `whether "Implied" is a heading`},
	{lp(" a b\n", " a general b\n"), none, 7, `whether "general" is a heading`},
	{lp(" a b\n", " bin a b\n"), none, 7, `whether "bin" is a heading`},
	{lp(" a b\n", " a , b\n"), none, 7, "expected a variable"},
	{"min\n obj: u - gen\nst\nbin\n u\ngen\nsemi\nend\n", none, 6, `whether "gen" is a heading`},
	{"Minimize\n obj: u - gen\nBinary\n u\ngen\nEnd\n", none, 5, `whether "gen" is a heading`},
	{"minimize\n bin\nsubject to\nbinary\n a\nend\n", none, 2, `whether "bin" is a heading`},
	{"minimize\n2\ngen\nsubject to\nc: gen >= 0\nbinary\n gen\nend\n", none, 3, `whether "gen" is a heading`},
	{"Minimize\n obj: a - st\nSubject To\n c: a >= 0\n st\n + a <= 1\nBinaries\n a st\nEnd\n", none, 5, `whether "st" is a heading`},
	{"Minimize\n a+3e+2f\nBinaries\n a e f\nEnd\n", none, 2, `whether "e" is an exponent`},
	{"Minimize\n a + 2e1\nBinaries\n a e1\nEnd\n", none, 2, `whether "e1" is an exponent`},
	{lp("Bounds", "Lazy Constraints 2 a <= 1"), none, 5, "only a level"},
	{lp("Bounds", "Lazy Constraints 4\n a <= 1"), none, 5, "only a level"},
	{lp("Bounds", "Lazy Constraints -1\n a <= 1"), none, 5, "only a level"},
	{lp("Bounds", "Bounds\n bin free"), none, 6, `"bin" is continuous`},
	{lp(" a b\n", "a\nb\ngen\n"), none, 9, `whether "gen" is a heading`},
	{"Minimize\n a - General\nBinaries\na\nGeneral\nEnd\n", none, 5, `whether "General" is a heading`},
	{lp("a + b >= 1", "1 <= 2\n a + b <= 2"), none, 4, "two numbers or starts a range"},
	{lp("2 b", "2 [ a * b ] / 2"), none, 2, "cannot multiply brackets"},
	{lp("a + b >= 1", "a!=1"), none, 4, `no "!="`},
	{lp("Bounds", "Bounds\n 0 <= a >= 1"), none, 6, "a range needs"},
	{lp("End", "SOS\n s1: S2:: a:1 b:2\nEnd"), none, 9, "only those of type S1"},
	{lp("End", "SOS\n s1: S1:: a:1 c:2\nEnd"), none, 9, `"c" must be a bit`},
	{lp("End", "SOS\n s1: S1:: a:1 a:2\nEnd"), none, 9, `"a" twice`},
	{lp("End", "SOS2\n s1: a:1 b:2\nEnd"), none, 8, "special ordered sets"},
	{lp("End", "General Constraints\n g: a = AND ( b )\nEnd"), none, 8, "general constraints"},
	{lp("End", "PWLObj\n a: (0, 1) (1, 2)\nEnd"), none, 8, "piecewise"},
	{lp("Bounds", "User Cuts\n a <= 0"), none, 5, "user cuts"},
	{lp("a + b >= 1", "a = 1 -> y = 1"), none, 4, `"y" is continuous`},
	{lp("a + b >= 1", "a = 2 -> b = 1"), none, 4, "must be 0 or 1"},
	{lp("a + b >= 1", "a + b = 1 -> b = 1"), none, 4, "before the arrow"},
	{lp("a + b >= 1", "a >= 1 -> b = 1"), none, 4, "before the arrow"},
	{lp("a + b >= 1", "z = 1 -> b = 1"), none, 4, `"z" must be a bit`},
	{lp("a + b >= 1", "a = 1 <-> b = 1"), none, 4, "indicator"},
	{lp("Minimize", "Minimize multi-objectives"), none, 1, "several objectives"},
	{lp("2 b", "2 b\n second: a"), none, 3, "several objectives"},
	{lp("Bounds", "Maximize\n a"), none, 5, "several objectives"},
	{lp("2 b", "[ a * b ]"), none, 3, `"/ 2"`},
	{lp("a + b", "[ a * b ] / 2"), none, 4, "only the objective"},
	{lp("2 b", "[ a * b * a ] / 2"), none, 2, "higher order"},
	{lp("2 b", "2,5 b"), none, 2, "decimal point"},
	{lp("a + 2", "a 2"), none, 2, "expected +, -"},
	{lp(">= 1", ">= 1 - a\n + b <= 1"), none, 4, "variables belong on the left"},
	{lp(">= 1", ">= a"), none, 4, "expected a number"},
	{lp(">= 1", ">= inf"), none, 4, "infinite"},
	{lp("a + b >= 1", "0 <= a + b >= 1"), none, 4, "a range needs"},
	{lp() + "x\n", none, 9, "nothing after the End"},
	{"My model\n" + lp(), none, 1, "Minimize or Maximize"},
	{lp(), modelfile.Options{Maximize: true}, 0, "contradicts --maximize"},
	{lp(), spin, 0, "contradicts --vartype spin"},
	{"/* plan */\nmax: 3 x;\n", none, 0, "lp_solve"},
}

func TestEveryCutInAnLPFileShows(t *testing.T) {
	t.Parallel()
	for _, s := range lpSamples {
		for end := range len(strings.TrimSpace(s.text)) {
			_, err := modelfile.Read("file", strings.NewReader(s.text[:end]), as(modelfile.LP))
			require.Error(t, err, "%q", s.text[:end])
		}
	}
}

func TestATitleIsNoObjective(t *testing.T) {
	t.Parallel()
	for _, title := range []string{"Max cut: G1\n", "Maximize\n", "min: energy of 2 spins\n"} {
		assert.Equal(t, "coo [0 1] -1 [01 10] skipped-lines", summarise(t, title+"0 1 1\n", spin))
	}
}

func constraintNames(m *model.Model) (names []string) {
	for _, constraint := range m.Constraints {
		names = append(names, constraint.Name)
	}
	return names
}

func TestConstraintsAreNamedAndCounted(t *testing.T) {
	t.Parallel()
	p := readOne(t, lp("2 b", "2 b + k", "Bounds", " a + b <= 1\nBounds\n a = 0\n k = 3"), none)
	assert.Equal(t, []string{"c1", "line 5", "bounds of a"}, constraintNames(p.Model))
	assert.Equal(t, `CPLEX LP: the variables are in the order of Binaries and General, and "k" is fixed, so it is a constant. `+
		"Minimise the sum of all terms, over 2 binary variables (0 or 1) with 0 couplings, keeping 3 constraints.", p.Account)
}

func TestRoundingTiesNoStateThatBreaksAConstraint(t *testing.T) {
	t.Parallel()
	p := readOne(t, lp("a + 2 b", "0.30000000000000004 a + 0.3 b", ">= 1", ">= 2"), none)
	require.NotNil(t, p.Rounding)
	m, both := p.Model, model.NewState(2)
	both.Flip(0)
	both.Flip(1)
	assert.Positive(t, m.Energy(model.NewState(2)).Sub(m.Energy(both)).Cmp(m.Units(*p.Rounding)))
}
