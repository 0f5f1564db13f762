package await

import (
	"encoding/json"
	"io"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/require"

	"fairenum/cmd/internal/app"
	"fairenum/internal/engine"
	"fairenum/internal/format/modelfile"
	"fairenum/internal/store"
	"fairenum/internal/testserver"
)

func TestMain(m *testing.M) { testserver.Main(m) }

func TestWaitWorksOnTheRunsAndPrintsThemInOrder(t *testing.T) {
	t.Setenv(app.EnvDatabaseURL, testserver.Database(t))
	t.Setenv(app.EnvRedisURL, "")
	var output strings.Builder
	cmd := new(cobra.Command)
	cmd.SetContext(t.Context())
	cmd.SetOut(&output)
	cmd.SetErr(io.Discard)
	session, err := Open(cmd, true)
	require.NoError(t, err)
	defer session.Close()

	problems, err := modelfile.Read("triangle.coo", strings.NewReader("# vartype=SPIN\n0 1 1\n1 2 1\n0 2 1\n"), modelfile.Options{})
	require.NoError(t, err)
	run := store.NewRun{Model: problems[0].Model, Settings: engine.DefaultSettings()}
	receipt, err := session.Store.Submit(t.Context(), "", func(yield func(store.NewRun, error) bool) {
		for range 3 {
			if !yield(run, nil) {
				return
			}
		}
	})
	require.NoError(t, err)
	defer receipt.Close()

	counts, err := session.Wait(t.Context(), receipt.RunIDs)
	require.NoError(t, err)
	require.NoError(t, Exit(counts))
	lines := json.NewDecoder(strings.NewReader(output.String()))
	for _, id := range receipt.RunIDs {
		var printed struct {
			ID    int64 `json:"run_id"`
			Count int
		}
		require.NoError(t, lines.Decode(&printed))
		require.Equal(t, id, printed.ID)
		require.Equal(t, 6, printed.Count)
	}
}
