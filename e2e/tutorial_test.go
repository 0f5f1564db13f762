package e2e

import (
	"image/png"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/e2e/clustertest"
)

const endOfStep = "-- end of step --"

// workLine tells a run's reads and time, which are no part of its answer. Only hints follow it.
var workLine = regexp.MustCompile(`(?m)^.* of computing, seed \d+\.$`)

// pageStep is a block of code on a page, and the block of text after it, if there is one.
type pageStep struct{ code, output string }

func pageSteps(t *testing.T, page, language string) (steps []pageStep) {
	t.Helper()
	text, err := os.ReadFile(page)
	require.NoError(t, err)
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```\n(?:\n```text\n(.*?)```)?").FindAllStringSubmatch(string(text), -1) {
		steps = append(steps, pageStep{match[1], match[2]})
	}
	require.NotEmpty(t, steps)
	require.Len(t, codeBlocks(string(text), "text"), strings.Count(string(text), "```\n\n```text\n"), "an output must follow its code")
	return steps
}

// joinSteps makes one program of the steps, so that each finds the variables and the folder of those before it.
func joinSteps(steps []pageStep, printCommand string) string {
	var program strings.Builder
	for _, step := range steps {
		program.WriteString(step.code + printCommand + "\n")
	}
	return program.String()
}

// assertOutputs holds what the joined steps printed against the page, which may stop short of a work line.
func assertOutputs(t *testing.T, steps []pageStep, printed string) {
	t.Helper()
	outputs := strings.Split(printed, endOfStep+"\n")
	require.Len(t, outputs, len(steps)+1)
	for i, step := range steps {
		switch {
		case workLine.MatchString(step.output):
			assert.Equal(t, workLine.Split(step.output, -1), workLine.Split(outputs[i], -1), step.code)
		case step.output != "":
			assert.Equal(t, strings.TrimRight(step.output, "\n"), strings.TrimRight(workLine.Split(outputs[i], 2)[0], "\n"), step.code)
		}
	}
}

// withExamples gives the shell's folder the examples, as an unpacked archive has them.
func (sh *shell) withExamples() *shell {
	sh.t.Helper()
	require.NoError(sh.t, os.CopyFS(sh.path("examples"), os.DirFS("../examples")))
	return sh
}

func (sh *shell) followPage(page string) {
	sh.t.Helper()
	steps := pageSteps(sh.t, page, "sh")
	stdout, stderr := sh.expect(0, joinSteps(steps, "echo '"+endOfStep+"'"))
	assertOutputs(sh.t, steps, stdout)
	assert.NotContains(sh.t, strings.ToLower(stderr), "warn")
}

func TestTutorial(t *testing.T) {
	sh := newShellWithoutDatabase(t).withExamples()
	require.NoError(t, os.Symlink(filepath.Dir(clustertest.Binary(t, "enqueue")), sh.path("bin")))
	sh.followPage("../docs/tutorial.md")

	plot, err := os.Open(sh.path("tutorial/entropy.png"))
	require.NoError(t, err)
	defer plot.Close()
	_, err = png.Decode(plot)
	require.NoError(t, err)
}

func TestNarratedExamples(t *testing.T) {
	t.Parallel()
	pages, err := filepath.Glob("../examples/[a-z]*.md")
	require.NoError(t, err)
	require.NotEmpty(t, pages)
	for _, page := range pages {
		t.Run(filepath.Base(page), func(t *testing.T) { newShell(t).withExamples().followPage(page) })
	}
}
