package clique

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method"
)

// cliquerCliques runs the cliquer program, and returns its heaviest cliques as sorted lines of 0 and 1.
func cliquerCliques(t *testing.T, g testGraph) (lines []string) {
	var body bytes.Buffer
	edges := 0
	for i, row := range g.adjacent {
		fmt.Fprintf(&body, "n %d %d\n", i+1, g.weights[i])
		for j := range i {
			if row[j] {
				fmt.Fprintf(&body, "e %d %d\n", j+1, i+1)
				edges++
			}
		}
	}
	path := filepath.Join(t.TempDir(), "graph.clq")
	require.NoError(t, os.WriteFile(path, fmt.Appendf(nil, "p edge %d %d\n%s", len(g.weights), edges, &body), 0o600))
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	output, err := exec.CommandContext(ctx, "cliquer", "--all", "--from-0", "-q", "-q", path).Output()
	require.NoError(t, err, "this test needs the program cliquer")
	for line := range strings.Lines(string(output)) {
		_, vertices, _ := strings.Cut(line, ":")
		state := bytes.Repeat([]byte{'0'}, len(g.weights))
		for field := range strings.FieldsSeq(vertices) {
			v, err := strconv.Atoi(field)
			require.NoError(t, err)
			state[v] = '1'
		}
		lines = append(lines, string(state))
	}
	slices.Sort(lines)
	return lines
}

func TestAgreesWithCliquer(t *testing.T) {
	random := newRandom(1)
	graphs := map[string]testGraph{
		"hamming 8-4": hammingGraph(8, 4), "hamming 8-2": hammingGraph(8, 2), "johnson 8-4-4": johnsonGraph(8, 4, 4),
		"johnson 10-2-4": johnsonGraph(10, 2, 4), "ring": ringGraph(200, 37), "planted": plantedGraph(random, 400, 13, 0.53),
		"johnson 10-4-6": johnsonGraph(10, 4, 6), "weighted hamming": hammingGraph(8, 4).weighted(random, 1, 5),
	}
	for n, density := range map[int]float64{60: 0.9, 70: 0.97, 90: 0.8, 140: 0.65, 210: 0.55, 300: 0.45, 600: 0.25, 1000: 0.05} {
		random := newRandom(uint64(n))
		graphs[fmt.Sprint("random ", n)] = randomGraph(random, n, density)
		graphs[fmt.Sprint("weighted ", n)] = randomGraph(random, n, density).weighted(random, 1, 8)
	}
	for name, g := range graphs {
		t.Run(name, func(t *testing.T) {
			p := g.problem(t, 0)
			require.Equal(t, cliquerCliques(t, g), searchAll(t, p, method.NoThreshold, 250_000, 8).states(t, p))
		})
	}
}
