package format_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// termSamples have terms of higher order in a dict, or XOR clauses in a formula.
var termSamples = []sample{
	{"three spins", "{(0, 1, 2): 1, (0,): 1, (1,): 1, (): 5}", spin, "dict [0 1 2] 2 [000]"},
	{"three bits", `{"(0, 1, 2)": -3, "0,0,1": 1, "(2, 2)": 1}`, binary, "dict [0 1 2] -1 [111]"},
	{"a spin cancels", "{(0, 1, 1): 1, (1,): -1}", spin, "dict [0 1] -2 [01]"},
	{"a square among products", "{(0, 0): 5, (0, 1, 1): 1, (1,): 1}", spin, "dict [0 1] 3 [00] doubtful-layout"},
	{"frozensets", "BinaryPolynomial({frozenset({'a', 'b', 'c'}): -2, frozenset({'a'}): 1, frozenset(): 3}, 'BINARY')", none, `dict ["a" "b" "c"] 2 [111]`},
	{"frozensets in JSON", `{"frozenset({2, 1, 0})": -1}`, binary, "dict [0 1 2] -1 [111]"},
	{"xor", "p cnf 3 3\nx1 2 3 0\nx -1 2 0\n-1 0\n", none, "cnf [1 2 3] 0 [001]"},
	{"xor that cannot hold", "p cnf 1 2\nx1 1 0\n1 0\n", none, "cnf [1] 1 [1]"},
	{"xor that is not counted", "p cnf 2 1\n1 0\nx1 2 0\n", none, "cnf [1 2] 0 [10] doubtful-header"},
	{"xor without a p line", "x1 0\n", as("cnf"), "cnf [1] 0 [1] doubtful-header"},
	{"weighted xor", "p wcnf 2 4 9\nx 9 1 2 0\n2 x1 0\n3 x 2 0\nh x 1 -1 0\n", none, "wcnf [1 2] 2 [01]"},
	{"a hidden variable is not unused", "p cnf 2 1\nc ind 1 0\n1 0\n", none, "cnf [1 2] 0 [10 11]"},
	{"a count of shown variables", "p cnf 2 1 1\nc p show 1 0\n1 0\n", none, "cnf [1 2] 0 [10 11]"},
	{"all variables shown", "p cnf 1 1 1\n1 0\n", none, "cnf [1] 0 [1]"},
	{"an unknown list", "p cnf 1 1\nc p projection 1 0\n1 0\n", none, "cnf [1] 0 [1] ignored-directive"},
	{"a projection without a list", "c t pmc\np cnf 1 1\n1 0\n", none, "cnf [1] 0 [1] ignored-directive"},
}

var termRefusals = []refusal{
	{"{(0, 1, 2): 1,\n(0, 1, 2): 4}", spin, 2, "first on line 1"},
	{"{(0, 0): 1, (0, 1, 2): 1,\n(0, 0): 4}", spin, 2, "given twice"},
	{"{foo: 1}", spin, 1, "needs quotes"},
	{"p cnf 2 1\nx1 2\n", none, 2, "truncated"},
	{"p cnf 2 3\nx1 2 0\n1 0\n", none, 3, "truncated"},
	{"p cnf 2 1\nx1 3 0\n", none, 2, "out of range"},
	{"p cnf 2 2\nx1 0 2 0\n", none, 2, "a line of its own"},
	{"p wcnf 2 1\nx 1 2 0\n", none, 2, "a weight or a literal"},
	{"c p show 1 3 0\np cnf 2 1\n1 0\n", none, 1, "projected variable 3 is out of range"},
	{"p cnf 3 1 2\n1 0\nc p show 1 0\n", none, 1, "declares 2 projected variables"},
	{"p cnf 3 1 2\n2 1 0\n", none, 1, `write "p wcnf"`},
	{"i,j,k,weight\n0,1,2,-1\n", spin, 1, "third variable"},
	{"np.triu([[1, 2],\n[3, 4]])", spin, 1, "may change the matrix"},
	{bqpjson(`"id_head":2`, `"id_head":2,"id_third":9`), none, 2, "another of its variables"},
	{"p cnf 2 1\nc ind -1 0\n1 0\n", none, 2, "out of range"},
	{"p cnf 2 1\nc p show 1 b 0\n1 0\n", none, 2, "not a number"},
	{"p cnf 2 1\n1 0\nc p show 1", none, 3, "truncated"},
}

func TestLinesOfProjectionAddUp(t *testing.T) {
	t.Parallel()
	for lines, want := range map[string][]int32{
		"c independent of 1\nc ind is short\n":    nil,
		"c p show 0\n":                            {},
		"c t pmc\nc p show 3 1 0\nc p show 1 0\n": {0, 2},
		"c ind 2\nC IND 3 0\n":                    {1, 2},
	} {
		p := readOne(t, lines+"p cnf 3 1\n1 2 3 0\n", none)
		assert.Equal(t, want, p.Shown, lines)
		assert.Empty(t, p.Warnings, lines)
	}
}
