package examples_test

import (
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

func TestTheReadmeHasTheAnswerOfEveryModel(t *testing.T) {
	readme, err := os.ReadFile("README.md")
	require.NoError(t, err)
	listed := []string{"README.md", "dimod_sampler.py", "examples_test.go"}
	for _, row := range tableRow.FindAllStringSubmatch(string(readme), -1) {
		m := load(t, row[1], modelfile.Options{Format: modelfile.Format(row[2])})
		energy, states := modeltest.GroundStates(m)
		assert.Equal(t, row[3], m.Objective(energy).String(), row[1])
		assert.Equal(t, row[4], strconv.Itoa(len(states)), row[1])
		listed = append(listed, row[1])
	}
	files, err := filepath.Glob("[^.]*.*")
	require.NoError(t, err)
	assert.ElementsMatch(t, files, listed)
}

func TestDimodSamplerSpeaksTheProtocol(t *testing.T) {
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip("the example needs python3")
	}
	sampler := external.New(external.Config{Name: "ground", Command: "PYTHONPATH=testdata python3 -B dimod_sampler.py dimod.GroundSampler tolerance=1e-9"})
	defer sampler.Close()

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

	_, err := sampler.Draw(t.Context(), load(t, "exams.cnf", modelfile.Options{}), 1, 7)
	assert.ErrorContains(t, err, "takes quadratic models, not clauses")
}
