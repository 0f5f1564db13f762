package e2e

import (
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestManualCoversEveryFlagAndField(t *testing.T) {
	sh := newShell(t)
	section := documentSection(t, "commands.md", "enqueue")
	flags := regexp.MustCompile(`(?m)^      (--[a-z-]+) `).FindAllStringSubmatch(sh.run("enqueue --help"), -1)
	require.Len(t, flags, len(regexp.MustCompile("(?m)^\\| `--").FindAllString(section, -1)))
	for _, flag := range flags {
		assert.Contains(t, section, "\n| `"+flag[1])
	}

	fields := documentSection(t, "commands.md", "The run object") + documentSection(t, "commands.md", "The audit")
	sh.run("enqueue --sweeps 9 --beta 1:2 --target 0 --tolerance 0 triangle.coo")
	for field := range sh.object(3, "report audit --json 1") {
		assert.Contains(t, fields, "`"+field+"`")
	}
}

func TestManualsManifestIsAccepted(t *testing.T) {
	sh := newShellWithoutDatabase(t)
	sh.write("runs.jsonl", codeBlocks(documentSection(t, "commands.md", "enqueue"), "json")[0])
	sh.write("spin-glasses/a.txt", "0 1 1\n")
	sh.write("g05_60.0", "2 1\n1 2 1\n")
	sh.write("small.coo", triangleText)
	require.Contains(t, sh.run("enqueue --dry-run --manifest runs.jsonl"), "This would queue 7 runs.")
}
