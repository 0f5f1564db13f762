package e2e

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// benchCase is the path of a model and the flags for enqueue.
type benchCase struct {
	family    string
	arguments []string
}

func (c benchCase) name() string {
	return strings.Join(append([]string{filepath.Base(c.arguments[0])}, c.arguments[1:]...), " ")
}

// benchCases returns the cases of the file FAIRENUM_BENCH_CASES and its folder, or else a few on models that it generates.
// A line holds the path of a model, counted from that folder, and then any flags. It may begin with a family and a colon:
//
//	tori: lattices/torus-8.coo --prove off
func benchCases(b *testing.B) (folder string, cases []benchCase) {
	b.Helper()
	var lines []string
	if path := os.Getenv("FAIRENUM_BENCH_CASES"); path != "" {
		text, err := os.ReadFile(path)
		require.NoError(b, err)
		folder, lines = filepath.Dir(path), strings.Split(string(text), "\n")
	} else {
		folder = b.TempDir()
		for name, text := range map[string]string{
			"torus-8.coo": torusText(8, 0, 1), "dense-80.coo": denseText(80), "random-200.clq": graphText(200, 0.7), "random-100.cnf": formulaText(100, 425, 3),
		} {
			require.NoError(b, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
			lines = append(lines, name, name+" --prove off")
		}
		slices.Sort(lines)
	}
	for _, line := range lines {
		family, rest, named := strings.Cut(line, ": ")
		if !named {
			rest = line
		}
		arguments := strings.Fields(rest)
		if len(arguments) == 0 {
			continue
		} else if !named {
			family = filepath.Base(arguments[0])
		}
		cases = append(cases, benchCase{family, arguments})
	}
	return folder, cases
}

// benchEnv returns this process's environment with more variables, and with none of its own FAIRENUM_ ones but the choice of kernel.
func benchEnv(variables ...string) []string {
	return append(slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "FAIRENUM_") && !strings.HasPrefix(variable, "FAIRENUM_KERNEL=")
	}), variables...)
}
