package e2e

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"fairenum/e2e/clustertest"
)

// spellings are the texts of one problem, by format.
type spellings map[string]string

// shuffled calls write with a random graph, whose vertices count from 1 and have other names at each call.
func shuffled(vertices int, density float64, call uint64, write func(text *strings.Builder, edges [][2]int)) string {
	random, names := rand.New(rand.NewPCG(uint64(vertices), 1)), rand.New(rand.NewPCG(call, 2))
	name := names.Perm(vertices)
	var edges [][2]int
	for i := range vertices {
		for j := range i {
			if random.Float64() < density {
				edges = append(edges, [2]int{1 + name[i], 1 + name[j]})
			}
		}
	}
	names.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
	var text strings.Builder
	write(&text, edges)
	return text.String()
}

// spell writes a graph in each format. In a format's lines, $1 and $2 are an edge's ends, $E its number past the vertices, and $V a vertex.
func spell(vertices int, density float64, formats map[string][]string) spellings {
	texts := spellings{}
	for call, format := range slices.Sorted(maps.Keys(formats)) {
		texts[format] = shuffled(vertices, density, uint64(call), func(text *strings.Builder, edges [][2]int) {
			for _, line := range formats[format] {
				line = strings.NewReplacer("$N", fmt.Sprint(vertices), "$M", fmt.Sprint(len(edges)), "$S", fmt.Sprint(vertices+len(edges)), "$D", fmt.Sprint(2*len(edges))).Replace(line)
				switch {
				case strings.Contains(line, "$V"):
					for v := range vertices {
						text.WriteString(strings.ReplaceAll(line, "$V", fmt.Sprint(v+1)))
					}
				case strings.Contains(line, "$"):
					for k, edge := range edges {
						text.WriteString(strings.NewReplacer("$1", fmt.Sprint(edge[0]), "$2", fmt.Sprint(edge[1]), "$E", fmt.Sprint(vertices+k+1)).Replace(line))
					}
				default:
					text.WriteString(line)
				}
			}
		})
	}
	return texts
}

func independentSets(vertices int, density float64) spellings {
	return spell(vertices, density, map[string][]string{
		"independent": {"p edge $N $M\n", "e $1 $2\n"},
		"lp":          {"Maximize\n size:", " + x$V\n", "Subject To\n", " e$E: x$1 + x$2 <= 1\n", "Binary\n", " x$V\n", "End\n"},
		"opb":         {"* #variable= $N #constraint= $M\nmin:", " -1 x$V", " ;\n", "-1 x$1 -1 x$2 >= -1 ;\n"},
		"wcnf":        {"p wcnf $N $S $S\n", "1 $V 0\n", "$S -$1 -$2 0\n"},
		"coo":         {"# vartype=BINARY\n", "$V $V -1\n", "$1 $2 3\n"},
	})
}

func vertexCovers(vertices int, density float64) spellings {
	return spell(vertices, density, map[string][]string{
		"independent": {"p edge $N $M\n", "e $1 $2\n"},
		"lp":          {"Minimize\n size:", " + x$V\n", "Subject To\n", " e$E: x$1 + x$2 >= 1\n", "Binary\n", " x$V\n", "End\n"},
		"opb":         {"* #variable= $N #constraint= $M\nmin:", " +1 x$V", " ;\n", "+1 x$1 +1 x$2 >= 1 ;\n"},
		"wcnf":        {"p wcnf $N $S $S\n", "1 -$V 0\n", "$S $1 $2 0\n"},
		"coo":         {"# vartype=BINARY\n", "$V $V 1\n", "$1 $2 3\n$1 $1 -3\n$2 $2 -3\n"},
	})
}

func maximumCuts(vertices int, density float64) spellings {
	return spell(vertices, density, map[string][]string{
		"maxcut": {"$N $M\n", "$1 $2 1\n"},
		"lp": {"Maximize\n size:", " + y$E\n", "Subject To\n", " a$E: y$E - x$1 - x$2 <= 0\n b$E: y$E + x$1 + x$2 <= 2\n",
			"Binary\n", " x$V\n", " y$E\n", "End\n"},
		"opb":  {"* #variable= $S #constraint= $D\nmin:", " -1 x$E", " ;\n", "-1 x$E +1 x$1 +1 x$2 >= 0 ;\n-1 x$E -1 x$1 -1 x$2 >= -2 ;\n"},
		"wcnf": {"p wcnf $N $D\n", "1 $1 $2 0\n1 -$1 -$2 0\n"},
		"coo":  {"# vartype=BINARY\n", "$1 $2 2\n$1 $1 -1\n$2 $2 -1\n"},
	})
}

// solveSpellings returns the time of each, and fails unless all get the same verdict and total.
func solveSpellings(tb testing.TB, env clustertest.Env, texts spellings) map[string]time.Duration {
	tb.Helper()
	type answer struct {
		Verdict string
		Total   json.Number
	}
	times, answers := map[string]time.Duration{}, map[answer][]string{}
	for _, format := range slices.Sorted(maps.Keys(texts)) {
		path, flags := filepath.Join(tb.TempDir(), "model"), []string{"--format", format}
		require.NoError(tb, os.WriteFile(path, []byte(texts[format]), 0o600))
		if format == "independent" {
			flags = []string{"--format", "clique", "--independent"}
		}
		var got answer
		start := time.Now()
		require.NoError(tb, json.Unmarshal([]byte(env.Run(tb, "enqueue", append(flags, "--wait", "--json", "--seed", "1", path)...)), &got))
		times[format], answers[got] = time.Since(start), append(answers[got], format)
	}
	require.Len(tb, answers, 1)
	return times
}

// BenchmarkSpellings writes the same problems as a graph, LP, OPB, WCNF and penalised QUBO.
// It fails if one takes more than three times the fastest and a second.
func BenchmarkSpellings(b *testing.B) {
	env, _ := clustertest.Embedded(b)
	env.Run(b, "enqueue", "--wait", writeModel(b, triangleText))
	for name, texts := range map[string]spellings{
		"sets-130": independentSets(130, 0.1), "sets-200-dense": independentSets(200, 0.35), "covers-120": vertexCovers(120, 0.08),
		"cuts-60": maximumCuts(60, 0.4), "cuts-70-sparse": maximumCuts(70, 0.1),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				times := solveSpellings(b, env, texts)
				limit := 3*slices.Min(slices.Collect(maps.Values(times))) + time.Second
				for format, took := range times {
					if b.ReportMetric(took.Seconds(), format+"-s"); took > limit {
						b.Errorf("as %s it takes %s, and may take %s", format, took, limit)
					}
				}
			}
		})
	}
}
