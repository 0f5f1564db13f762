package e2e

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestPagesOfStoredRuns(t *testing.T) {
	sh := newShell(t)
	sh.write("named.csv", "a,b,weight\n<b>x</b>,<b>x</b>,-1\ny,z,1\n")
	sh.run("enqueue --wait --batch night --vartype spin named.csv triangle.coo")

	page := sh.run("report html 1 -o run.html && cat run.html")
	for _, text := range []string{"2 ground states at energy -2.", "is 1 of 3 variables", "<li>&lt;b&gt;x&lt;/b&gt;</li>", "Hits range from", "are samples"} {
		require.Contains(t, page, text)
	}
	require.Contains(t, sh.run("report html night -o -"), "2 runs, all proved.")

	require.Contains(t, sh.refused("report html 9 -o run.html"), "run 9 does not exist")
	require.Contains(t, sh.refused("report html day -o run.html"), `"day" does not exist`)
	require.Equal(t, page, sh.run("cat run.html"), "a failure must leave the old page")
	require.Contains(t, sh.refused("report html 1"), "-o FILE")
	require.Contains(t, sh.refused("report html 1 -o nowhere/run.html"), "there is no folder nowhere")
}

func TestValidateNeedsNoDatabase(t *testing.T) {
	sh := newShellWithoutDatabase(t)
	sizes := sh.objects(0, "report validate --runs 30 --json --html paper.html")
	require.Len(t, sizes, 20)
	require.Equal(t, "50 709 0 30", sizes[0].pick("n", "samples", "failures", "runs"))
	require.Contains(t, sh.run("cat paper.html"), "Tightness of the bound")
	require.Contains(t, sh.run("report validate --runs 1"), "standard error")
	require.Contains(t, sh.refused("report validate --runs 0"), "at least 1")
}
