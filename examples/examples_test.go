package examples_test

import (
	"bytes"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/annealer/external"
	"fairenum/internal/format/modelfile"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

var tableRow = regexp.MustCompile("(?m)^\\| `(\\S+)` \\| (?:`--format (\\w+)` )?\\| (\\S+) \\| (\\d+) \\|")

func load(t *testing.T, file string, options modelfile.Options) *model.Model {
	t.Helper()
	problems, err := modelfile.ReadFile(file, options)
	require.NoError(t, err)
	require.Len(t, problems, 1)
	assert.Empty(t, problems[0].Warnings)
	return problems[0].Model
}

func TestTheReadmeHasTheAnswersOfTheSmallModels(t *testing.T) {
	readme, err := os.ReadFile("README.md")
	require.NoError(t, err)
	rows := tableRow.FindAllStringSubmatch(string(readme), -1)
	require.NotEmpty(t, rows)
	for _, row := range rows {
		m := load(t, row[1], modelfile.Options{Format: modelfile.Format(row[2])})
		energy, states := modeltest.GroundStates(m)
		assert.Equal(t, row[3], m.Objective(energy).String(), row[1])
		assert.Equal(t, row[4], strconv.Itoa(len(states)), row[1])
	}
}

// The commands on the pages, and their answers, are tested in e2e.
func TestEveryFileIsOnAPage(t *testing.T) {
	pages, err := filepath.Glob("*.md")
	require.NoError(t, err)
	var text []byte
	for _, page := range append(pages, "../docs/tutorial.md") {
		content, err := os.ReadFile(page)
		require.NoError(t, err)
		text = append(text, content...)
	}
	files, err := filepath.Glob("[a-z]*.*")
	require.NoError(t, err)
	for _, file := range files {
		assert.True(t, filepath.Ext(file) == ".go" || bytes.Contains(text, []byte(file)), file)
	}
}

func TestModelsAreWhatTheirScriptsWrite(t *testing.T) {
	for _, name := range []string{"crystal", "reaction"} {
		written, err := exec.CommandContext(t.Context(), "python3", name+".py").Output()
		require.NoError(t, err)
		kept, err := os.ReadFile(name + ".lp")
		require.NoError(t, err)
		assert.Equal(t, string(kept), string(written), name)
	}
}

// dimodSampler starts the example in testdata, where it finds its modules as in a user's working folder.
func dimodSampler(t *testing.T, arguments string) *external.Sampler {
	t.Helper()
	sampler := external.New(external.Config{Name: "dimod", Command: "cd testdata && python3 -B ../dimod_sampler.py " + arguments})
	t.Cleanup(func() { sampler.Close() })
	return sampler
}

func TestDimodSamplerSeedsWhatDoesNotListASeed(t *testing.T) {
	m := load(t, "triangle.coo", modelfile.Options{})
	for _, name := range []string{"own_samplers.Unlisted", "own_samplers.factory"} {
		states, err := dimodSampler(t, name).Draw(t.Context(), m, 200, 7)
		require.NoError(t, err)
		again, err := dimodSampler(t, name).Draw(t.Context(), m, 200, 7)
		require.NoError(t, err)
		assert.Equal(t, states, again, name)
	}
}

func TestDimodSamplerRefusesReadsThatAreNotIndependent(t *testing.T) {
	m := load(t, "triangle.coo", modelfile.Options{})
	for arguments, cause := range map[string]string{
		"own_samplers.Solver states=1": "the same states on 12 calls",
		"own_samplers.Solver states=3": "a solver or has a fixed seed",
		"own_samplers.Unlisted seed=5": "a fixed seed would repeat",
	} {
		_, err := dimodSampler(t, arguments).Draw(t.Context(), m, 10, 7)
		require.ErrorContains(t, err, cause)
	}
	field := modeltest.Build(t, model.Spin, 2, modeltest.Term{I: 0, J: 0, Weight: "1"}, modeltest.Term{I: 0, J: 1, Weight: "1"})
	_, err := dimodSampler(t, "own_samplers.Unlisted").Draw(t.Context(), field, 10, 7)
	assert.NoError(t, err, "a single ground state is no sign of a solver")
}

func TestDimodSamplerSpeaksTheProtocol(t *testing.T) {
	sampler := dimodSampler(t, "dimod.GroundSampler tolerance=1e-9")
	for file, options := range map[string]modelfile.Options{"triangle.coo": {}, "sensors.csv": {}, "petersen.maxcut": {Format: modelfile.MaxCut}} {
		m := load(t, file, options)
		states, err := sampler.Draw(t.Context(), m, 1500, 7)
		require.NoError(t, err)
		seen, changes := map[string]bool{}, 0
		for i, s := range states {
			seen[s.Bits(m.Variables())] = true
			if i > 0 && !slices.Equal(s, states[i-1]) {
				changes++
			}
		}
		_, want := modeltest.GroundStates(m)
		assert.Equal(t, want, slices.Sorted(maps.Keys(seen)), file)
		assert.Greater(t, changes, 500, "aggregated reads are shuffled")

		again, err := sampler.Draw(t.Context(), m, 1500, 7)
		require.NoError(t, err)
		assert.Equal(t, states, again, "the seed decides the reads")
	}

	_, err := sampler.Draw(t.Context(), load(t, "bridge.cnf", modelfile.Options{}), 1, 7)
	assert.ErrorContains(t, err, "takes quadratic models, not clauses")
}
