package format_test

import (
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/format/modelfile"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

var manualExample = regexp.MustCompile("(?m)^`(\\w+)`(?:, with `--(?:format (\\w+)|vartype (\\w+))`)?: (\\d+) states? at (\\S+)\n\n((?:    .*\n){3,})\n")

func TestTheManualHasATrueExampleOfEachFormat(t *testing.T) {
	t.Parallel()
	manual, err := os.ReadFile("../../docs/formats.md")
	require.NoError(t, err)
	var shown []modelfile.Format
	for _, example := range manualExample.FindAllStringSubmatch(string(manual), -1) {
		text := strings.ReplaceAll("\n"+example[6], "\n    ", "\n")[1:]
		p := readOne(t, text, modelfile.Options{Format: modelfile.Format(example[2]), Vartype: model.Vartype(example[3])})
		energy, states := modeltest.GroundStates(p.Model)
		assert.Equal(t, []string{example[1], example[4], example[5]},
			[]string{string(p.Format), strconv.Itoa(len(states)), p.Model.Objective(energy).String()}, text)
		assert.Empty(t, p.Warnings, text)
		shown = append(shown, p.Format)
	}
	assert.Subset(t, shown, modelfile.Formats())
}
