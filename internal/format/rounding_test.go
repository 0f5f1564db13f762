package format_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/format/modelfile"
	"fairenum/internal/model/modeltest"
)

func readOne(t *testing.T, text string, options modelfile.Options) modelfile.Parsed {
	t.Helper()
	problems, err := modelfile.Read("file", strings.NewReader(text), options)
	require.NoError(t, err, "%q", text)
	return problems[0]
}

// tied returns the states within a problem's Rounding of its optimum.
func tied(p modelfile.Parsed) (states []string) {
	m, n := p.Model, p.Model.Variables()
	ceiling, _ := modeltest.GroundStates(m)
	if p.Rounding != nil {
		ceiling = ceiling.Add(m.Units(*p.Rounding))
	}
	for index := range 1 << n {
		if s := modeltest.State(index, n); m.Energy(s).Cmp(ceiling) <= 0 {
			states = append(states, s.Bits(n))
		}
	}
	return states
}

// either has the states 110 and 001, which tie if a + b = c.
func either(a, b, c string) string {
	return fmt.Sprintf("0 0 -%s\n1 1 -%s\n2 2 -%s\n0 2 1\n1 2 1\n", a, b, c)
}

func TestRoundedFloatsStillTie(t *testing.T) {
	t.Parallel()
	const sixth, third = 1.0 / 6, 1.0 / 3
	for _, c := range []struct {
		name, text string
		options    modelfile.Options
		widest     float64
	}{
		{"a sum", either("0.1", "0.2", "0.30000000000000004"), binary, 1e-15},
		{"17 digits", either("0.10000000000000001", "0.20000000000000001", "0.29999999999999999"), binary, 2e-15},
		{"savetxt", either("1.000000000000000056e-01", "2.000000000000000111e-01", "2.999999999999999889e-01"), binary, 2e-15},
		{"a spreadsheet", either("0.166666666666667", "0.166666666666667", "0.333333333333333"), binary, 2e-14},
		{"a difference", either("0.09999999999999432", "0.2", "0.3") + "0 2 100\n", binary, 1e-12},
		{"widened float32", either("0.10000000149011612", "0.20000000298023224", "0.30000001192092896"), binary, 1e-6},
		{"float32 in a dict", "{0: np.float32(-0.22222222), 1: np.float32(-0.11111111), 2: np.float32(-0.33333334), (0, 2): 1, (1, 2): 1}", binary, 1e-6},
		{"float32 in an array", npy[float32](1, "<f4", "False", "(3, 3)", -2.0/9, 0, 1, 0, -1.0/9, 1, 0, 0, -third), binary, 1e-6},
		{"float64 in an array", npy(1, "<f8", "False", "(3, 3)", -sixth, 0, 1, 0, -sixth, 1, 0, 0, -third), binary, 2e-15},
		{"huge whole penalties", either("0.1", "0.2", "0.30000000000000004") + "0 2 1e15\n", binary, 1e-14},
		{"weights of nodes", "p edge 3 1\ne 1 2\nn 1 0.1\nn 2 0.2\nn 3 0.30000000000000004\n", none, 3e-15},
		{"soft clauses", "p wcnf 3 7\n9 -1 -3 0\n9 -2 -3 0\n9 1 -2 0\n9 2 -1 0\n0.1 1 0\n0.2 2 0\n0.30000000000000004 3 0\n", none, 1e-14},
		{"a scale", `{"scale":1e9,"offset":0,"variable_ids":[0,1,2],"variable_domain":"boolean","linear_terms":[{"id":0,"coeff":-0.1},` +
			`{"id":1,"coeff":-0.2},{"id":2,"coeff":-0.30000000000000004}],"quadratic_terms":[{"id_tail":0,"id_head":2,"coeff":1},` +
			`{"id_tail":1,"id_head":2,"coeff":1}]}`, none, 1e-6},
	} {
		p := readOne(t, c.text, c.options)
		require.NotNil(t, p.Rounding, c.name)
		assert.ElementsMatch(t, []string{"110", "001"}, tied(p), c.name)
		assert.LessOrEqual(t, p.Rounding.Float(), c.widest, c.name)
		assert.LessOrEqual(t, p.Rounding.Digits(), 2, c.name)
		assert.Contains(t, fmt.Sprint(p.Warnings), "within "+p.Rounding.String()+" of the optimum count as tied; --tolerance 0", c.name)
	}
	assert.Len(t, tied(readOne(t, "3 3\n1 2 0.30000000000000004\n2 3 0.3\n1 3 0.3\n", cut)), 6)
}

func TestExactNumbersStayExact(t *testing.T) {
	t.Parallel()
	for _, weight := range []string{
		"1000001", "1.0000001", "0.12345678901234", "12345678901234567", "1.000000000000000000e+00", "1234567890123456.5", "0.000030517578125",
		"0.1000000000000000001", "0.3333333333333333333333333", "1.2345678901234567e-390",
	} {
		assert.Nil(t, readOne(t, "0 0 "+weight+"\n", binary).Rounding, weight)
	}
	assert.Nil(t, readOne(t, either("0.12345678901234567891", "0.23456789012345678912", "0.3456789012345678"), binary).Rounding)
	assert.Nil(t, readOne(t, smallNPY, binary).Rounding)
	assert.Nil(t, readOne(t, bqm("1.5", "0.30000000000000004"), none).Rounding, "an offset moves every state alike")
	assert.Nil(t, readOne(t, bqpjson("0.1", "0.16666666666666666"), none).Rounding, "and so does a scale")
}

func TestRoundingNeverTiesABrokenConstraint(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"h 1 0\n0.30000000000000004 -1 0\n":            "1",
		"p edge 2 0\nn 1 0.30000000000000004\nn 2 0\n": "10",
	} {
		p := readOne(t, text, none)
		assert.Equal(t, []string{want}, tied(p))
		assert.Contains(t, fmt.Sprint(p.Warnings), "taken as exact")
	}
}

// converted turns whole couplings, times a step, from spins to bits in the arithmetic of F, as dimod
// does. It also returns how far the weights lie from what was meant, in total.
func converted[F float32 | float64](couplings [][]int, numerator, denominator int) (text string, distance float64) {
	var lines strings.Builder
	write := func(i, j int, weight F, steps int) {
		fmt.Fprintln(&lines, i, j, float64(weight))
		distance += math.Abs(math.FMA(float64(weight), float64(denominator), -float64(steps*numerator))) / float64(denominator)
	}
	step := F(numerator) / F(denominator)
	for i, row := range couplings {
		var field F
		steps := 0
		for j, coupling := range row {
			weight := F(F(coupling) * step) //nolint:unconvert // forbids fusing with the sum
			if field, steps = field-2*weight, steps-2*coupling; i < j {
				write(i, j, 4*weight, 4*coupling)
			}
		}
		write(i, i, field, steps)
	}
	return lines.String(), distance
}

func TestRoundingCoversAChangeFromSpinsToBits(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 60 {
		n, values := []int{6, 8, 40}[round%3], [][]int{{-1, 1}, {1}, {-3, -2, -1, 0, 1, 2, 3}, {-1, 0, 0, 1}}[round%4]
		couplings := make([][]int, n)
		for i := range couplings {
			couplings[i] = make([]int, n)
			for j := range i {
				couplings[i][j] = values[random.IntN(len(values))]
				couplings[j][i] = couplings[i][j]
			}
		}
		step := [][2]int{{1, 10}, {1, 6}, {7, 10}, {1000, 7}, {3, 1000}}[round%5]
		for _, convert := range []func([][]int, int, int) (string, float64){converted[float64], converted[float32]} {
			text, distance := convert(couplings, step[0], step[1])
			p := readOne(t, text, binary)
			if p.Rounding != nil && n > 8 {
				assert.GreaterOrEqual(t, p.Rounding.Float(), distance, "round %d", round)
			}
			if whole, _ := convert(couplings, 1, 1); n <= 8 {
				assert.Equal(t, tied(readOne(t, whole, binary)), tied(p), "round %d", round)
			}
		}
	}
}
