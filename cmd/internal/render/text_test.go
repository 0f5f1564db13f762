package render

import (
	"encoding/json"
	"math"
	"math/big"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/engine"
	"fairenum/internal/store"
)

func TestCleanShowsWhatCouldSteerATerminal(t *testing.T) {
	assert.Equal(t, `a\x1b[2J\n\t\x00\u009b\u202e\xff`, Clean("a\x1b[2J\n\t\x00\u009b\u202e\xff"))
	assert.Equal(t, `σ "模型" \n �`, Clean(`σ "模型" \n �`))
}

func TestJSONShowsWhatCouldSteerATerminalAndKeepsItsValue(t *testing.T) {
	const name, escaped = "σ\x1b\x7f\u009b\u202e\U000e0001<", `"σ\u001b\u007f\u009b\u202e\udb40\udc01<"`
	var decoded string
	require.NoError(t, json.Unmarshal([]byte(escaped), &decoded))
	require.Equal(t, name, decoded)

	var text strings.Builder
	require.NoError(t, JSONLines(&text, map[string]string{name: name}))
	require.NoError(t, resultJSON(&text, store.Result{
		Columns: []store.ResultColumn{{Name: name, Kind: store.TextValue}},
		Rows:    func(yield func([][]byte, error) bool) { yield([][]byte{[]byte(name)}, nil) },
	}))
	require.Equal(t, strings.Repeat("{"+escaped+":"+escaped+"}\n", 2), text.String())
}

func TestSeconds(t *testing.T) {
	for seconds, want := range map[float64]string{0.004: "4 ms", 0.9999: "1.0 s", 9.99: "10 s", 600: "10 min", 9000: "2.5 h", 1e6: "11 days"} {
		assert.Equal(t, want, Seconds(seconds))
	}
}

func TestLargeNumbersAreNeverRoundedUp(t *testing.T) {
	for digits, want := range map[string]string{
		"0": "0 states", "1": "1 state", "9223372036854775807": "9,223,372,036,854,775,807 states",
		strings.Repeat("9", 400): "9.99999e399 states", "1" + strings.Repeat("0", 399): "1.00000e399 states",
	} {
		n, _ := new(big.Int).SetString(digits, 10)
		assert.Equal(t, want, BigPlural(n, "state"))
	}
}

func TestLogOfAnySize(t *testing.T) {
	assert.Zero(t, Log(big.NewInt(1)))
	assert.InDelta(t, 5000*math.Log(3), Log(new(big.Int).Exp(big.NewInt(3), big.NewInt(5000), nil)), 1e-9)
}

func TestUnfinishedProofIsNeverShownAsWhole(t *testing.T) {
	assert.Equal(t, "proof 99%, ~1 s left", progressText(&store.RunLine{Purpose: engine.Proof, ProofShare: new(0.9999), SecondsLeft: new(0.01)}))
}

func TestRunIDsAreRanges(t *testing.T) {
	assert.Equal(t, "1-3 5 7-8", RunIDs([]int64{8, 1, 2, 3, 3, 5, 7}))
	assert.Equal(t, "run 4", Runs([]int64{4}))
	assert.Equal(t, "2 runs (4-5)", Runs([]int64{4, 5}))
}

func TestShellWordSurvivesAShell(t *testing.T) {
	for _, text := range []string{"", "a/b.coo", "it's $HOME; `x` *", "~#"} {
		echoed, err := exec.CommandContext(t.Context(), "sh", "-c", "printf '[%s]' "+ShellWord(text)).Output()
		require.NoError(t, err)
		assert.Equal(t, "["+text+"]", string(echoed))
	}
}

// drawn returns what draw writes on a terminal without colour, or on a pipe if columns is 0.
func drawn(columns int, draw func(*Screen)) string {
	var text strings.Builder
	draw(&Screen{out: &text, columns: func() int { return columns }})
	return text.String()
}

func TestParagraphsWrapOnlyOnATerminal(t *testing.T) {
	draw := func(s *Screen) {
		s.Warn("one two three")
		s.Suggest("Try", "a command that stays whole")
	}
	assert.Equal(t, "warning: one two three\nTry:\n  a command that stays whole\n", drawn(0, draw))
	assert.Equal(t, "warning: one two\n         three\nTry:\n  a command that stays whole\n", drawn(16, draw))
}

func TestTableGivesWayOnANarrowTerminal(t *testing.T) {
	table := Table{Columns: []Column{
		{Title: "n", Numeric: true}, {Title: "file", Shrinks: true}, {Title: "unused", Optional: true}, {Title: "note", Optional: true},
	}}
	table.Add("1", "models/long/name.coo", "", "a")
	table.Add("22", "模型", "", "b\n")
	draw := func(s *Screen) { s.Table(table) }
	assert.Equal(t, " n  file                  note\n 1  models/long/name.coo  a\n22  模型                  b\\n\n", drawn(0, draw))
	assert.Equal(t, " n  file          note\n 1  …ng/name.coo  a\n22  模型          b\\n\n", drawn(22, draw))
	assert.Equal(t, " n  file\n 1  …long/name.coo\n22  模型\n", drawn(18, draw))
}
