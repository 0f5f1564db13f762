package e2e

import (
	"bufio"
	"io"
	"strings"
	"testing"

	"github.com/creack/pty"
	"github.com/mattn/go-runewidth"
	"github.com/stretchr/testify/require"
)

// onTerminal returns what a script writes to a terminal. It presses Ctrl-C after the line that holds stopAt, if that is not empty.
func (sh *shell) onTerminal(columns uint16, script, stopAt string) string {
	sh.t.Helper()
	cmd := sh.command(script)
	terminal, err := pty.StartWithSize(cmd, &pty.Winsize{Rows: 24, Cols: columns})
	require.NoError(sh.t, err)
	defer terminal.Close()
	var text strings.Builder
	for lines := bufio.NewScanner(terminal); lines.Scan(); {
		text.WriteString(lines.Text() + "\n")
		if stopAt != "" && strings.Contains(lines.Text(), stopAt) {
			_, err := io.WriteString(terminal, "\x03")
			require.NoError(sh.t, err)
			stopAt = ""
		}
	}
	_ = cmd.Wait() // other tests check the exit status
	return text.String()
}

func TestTerminalGetsColourUnlessRefused(t *testing.T) {
	sh := newShell(t)
	require.Contains(t, sh.onTerminal(80, "enqueue --wait triangle.coo", ""), "\x1b[32mproved")
	require.NotContains(t, sh.onTerminal(80, "NO_COLOR=1 report show 1", ""), "\x1b")
	require.NotContains(t, sh.onTerminal(80, "TERM=dumb enqueue --wait triangle.coo", ""), "\x1b")
}

func TestNarrowTerminal(t *testing.T) {
	sh := newShell(t)
	sh.write("模型/a-long-folder-name/\x1b[2J.coo", triangleText)
	sh.run("enqueue --wait --batch a-batch 模型")
	list := sh.onTerminal(50, "NO_COLOR=1 report", "")
	require.Contains(t, list, "[2J.coo  proved")
	require.NotContains(t, list, "\x1b")
	for line := range strings.Lines(list) {
		require.LessOrEqual(t, runewidth.StringWidth(line), 50, line)
	}
}

func TestProgressIsRedrawnUntilCtrlC(t *testing.T) {
	sh := newShell(t)
	sh.write("torus.coo", torusText(4, 15, 1))
	shown := sh.onTerminal(120, "exec enqueue --wait --rule paper --sampler sa --sweeps 5000 torus.coo", "checkpoint")
	require.Regexp(t, `run 1  [█░]{16}  [\d,]+ states  energy -\d+  checkpoint [\d,]+`, shown)
	require.Contains(t, shown, "\r\x1b[1A\x1b[J")
	require.Contains(t, shown, "report resume --wait 1")
}

func TestShellCompletionAndHelp(t *testing.T) {
	sh := newShellWithoutDatabase(t)
	require.Contains(t, sh.run("enqueue completion bash"), "__start_enqueue")
	require.Contains(t, sh.run("enqueue __complete --rule ''"), "sequential\n")
	require.Contains(t, sh.run("report __complete states 1 --format ''"), "sampleset\n")
	for line := range strings.Lines(sh.run("report __complete ''")) {
		if name, _, listed := strings.Cut(line, "\t"); listed && name != "help" && name != "completion" {
			require.Contains(t, sh.run("report "+name+" --help"), "Examples:", name)
		}
	}
}
