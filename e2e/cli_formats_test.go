package e2e

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestRoundedFloatsTieUnlessAToleranceIsGiven(t *testing.T) {
	sh := newShell(t)
	sh.write("sixths.txt", "{0: -0.16666666666666666, 1: -0.3333333333333333, 2: -0.5, (0, 2): 1, (1, 2): 1}")
	for flags, want := range map[string]string{"": `2 "proved"`, "--tolerance 0": `1 "proved"`} {
		run := sh.object(0, "enqueue --wait --json --vartype binary sixths.txt "+flags)
		require.Equal(t, want, run.pick("count", "verdict"), flags)
	}
	require.Contains(t, sh.run("enqueue --dry-run --vartype binary sixths.txt"), "count as tied; --tolerance 0 turns that off")
	require.NotContains(t, sh.run("enqueue --dry-run --vartype binary --tolerance 0 sixths.txt"), "count as tied")
}
