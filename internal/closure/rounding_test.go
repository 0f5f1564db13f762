package closure_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/closure"
	"fairenum/internal/format/modelfile"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

// classesWithin describes the classes of the states that lie within a tolerance of the optimum.
func classesWithin(t *testing.T, m *model.Model, rounding, tolerance model.Int) string {
	t.Helper()
	n, set := m.Variables(), model.NewStateSet(m.Variables())
	lowest, _ := modeltest.GroundStates(m)
	for index := range 1 << n {
		if s := modeltest.State(index, n); m.Energy(s).Cmp(lowest.Add(tolerance)) <= 0 {
			set.Add(s)
		}
	}
	classes, err := closure.NewNeighbourhood(m, nil, rounding).Classes(t.Context(), set)
	require.NoError(t, err)
	return fmt.Sprintf("%d in %d by %q, %t", set.Len(), classes.Count, classes.Symmetries, classes.MaySplit)
}

func read(t *testing.T, name, text string) (m *model.Model, rounding model.Int) {
	t.Helper()
	options := modelfile.Options{}
	if strings.HasPrefix(name, "spin") {
		options.Vartype = model.Spin
	} else if strings.HasSuffix(name, ".py") {
		options.Vartype = model.Binary
	}
	problems, err := modelfile.Read(name, strings.NewReader(text), options)
	require.NoError(t, err, text)
	if m = problems[0].Model; problems[0].Rounding != nil {
		rounding = m.Units(*problems[0].Rounding)
	}
	return m, rounding
}

// Each file is a ring of seven, with the weights W, A and B at every site i.
func TestLastDigitsHideNoSymmetry(t *testing.T) {
	const n = 7
	for name, file := range map[string]struct{ head, site, tail string }{
		"spins.coo":        {"# vartype=SPIN\n", "i j W\n", ""},
		"fields.coo":       {"# vartype=SPIN\n", "i j W\ni k B\ni i A\n", ""},
		"as bits.coo":      {"# vartype=BINARY\n", "i j W\ni i -W\n", ""}, // its fields in spins are nearly zero
		"products.py":      {"{", "(i, j, k): W, (i,): -A, ", "}"},
		"long.py":          {"{", "(i, j, k, l, m): W, (i,): -A, ", "}"},
		"spin products.py": {"{", "(i, j, l): W, (i, j): A, ", "}"},
		"counted.lp":       {"Minimize\n [ ", "+ W xi * xj + A xi * xk ", "] / 2\nSubject To\n x1 + x2 + x3 + x4 + x5 + x6 + x7 = 3\nBinary\n x1 x2 x3 x4 x5 x6 x7\nEnd\n"},
		"clauses.wcnf":     {"", "W i j k l m 0\nA -i 0\n", ""},
	} {
		write := func(weight func(meant float64) string) string {
			text := file.head
			for i := range n {
				for _, word := range file.site {
					if at := strings.IndexRune("ijklm", word); at >= 0 {
						text += strconv.Itoa(1 + (i+at)%n)
					} else if at := strings.IndexRune("WAB", word); at >= 0 {
						text += weight([]float64{0.7, 0.3, 0.1}[at])
					} else {
						text += string(word)
					}
				}
			}
			return text + file.tail
		}
		exact, _ := read(t, name, write(func(meant float64) string { return fmt.Sprint(meant) }))
		want, random := classesWithin(t, exact, model.Int{}, model.Int{}), rand.New(rand.NewPCG(1, 2))
		for _, nudge := range []func(meant, towards float64) float64{
			math.Nextafter,
			func(meant, towards float64) float64 {
				return float64(math.Nextafter32(float32(meant), float32(towards)))
			},
		} {
			m, rounding := read(t, name, write(func(meant float64) string { return fmt.Sprint(nudge(meant, float64(random.IntN(2)))) }))
			require.Equal(t, want, classesWithin(t, m, rounding, rounding), name)
			require.NotEqual(t, want, classesWithin(t, m, model.Int{}, rounding), name)
		}
	}
}

func TestSymmetryUpToRoundingMustKeepTheAnswer(t *testing.T) {
	m, rounding := read(t, "triangle.coo", "# vartype=SPIN\n0 1 0.30000000000000004\n1 2 0.3\n0 2 0.29999999999999993\n")
	require.Equal(t, `6 in 1 by "12", false`, classesWithin(t, m, rounding, rounding))
	require.Equal(t, `4 in 2 by "", true`, classesWithin(t, m, rounding, model.NewInt(15))) // the tolerance cuts through the tie
}

func TestAClassHasOneObjective(t *testing.T) {
	m, _ := read(t, "fields.coo", "# vartype=SPIN\n0 0 1001\n1 1 1003\n") // exchanging the spins moves the energy by 4
	require.Equal(t, `3 in 2 by "2", false`, classesWithin(t, m, model.NewInt(4), model.NewInt(2100)))
	require.Equal(t, `3 in 3 by "", true`, classesWithin(t, m, model.NewInt(1), model.NewInt(2100)))
}

func TestWeightsThatDifferByMoreThanRoundingInAllAreNotAlike(t *testing.T) {
	const n = 12
	var ladder strings.Builder
	for v := range n { // each field is within the width of the next
		fmt.Fprintf(&ladder, "%d %d %d\n", v, v, 1000+v)
	}
	m, _ := read(t, "ladder.coo", "# vartype=SPIN\n"+ladder.String())
	require.Equal(t, `13 in 13 by "", true`, classesWithin(t, m, model.NewInt(1), model.NewInt(2100)))
}

func TestRoundedWeightsWithoutSymmetryRaiseNoDoubt(t *testing.T) {
	m := modeltest.Quadratic(t, rand.New(rand.NewPCG(1, 2)), model.Spin, 8, 0.6, modeltest.Real)
	require.Regexp(t, `^256 in 256 by "1", false`, classesWithin(t, m, model.NewInt(100), model.NewInt(1).Lsh(200)))
}

func TestRoundedConstraintMayHideASymmetry(t *testing.T) {
	m, rounding := read(t, "row.lp", "Maximize\n x + y + z\nSubject To\n 0.30000000000000004 x + 0.3 y + 0.3 z <= 0.35\nBinary\n x y z\nEnd\n")
	require.Equal(t, `3 in 2 by "2", true`, classesWithin(t, m, rounding, rounding))
}
