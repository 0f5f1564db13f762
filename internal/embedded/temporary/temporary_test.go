package temporary_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/embedded/temporary"
)

func TestOnlyWhatNobodyHoldsIsClearedAway(t *testing.T) {
	for _, create := range []func(folder, pattern string) (*os.File, error){temporary.File, temporary.Folder} {
		folder := t.TempDir()
		next := func() *os.File {
			file, err := create(folder, ".work-*.part")
			require.NoError(t, err)
			t.Cleanup(func() { file.Close() })
			return file
		}
		other, link := filepath.Join(folder, ".work-notes.part"), filepath.Join(folder, ".work-1.part")
		require.NoError(t, os.WriteFile(other, nil, 0o600))
		require.NoError(t, os.Symlink(other, link))
		running, killed := next(), next()
		require.NoError(t, killed.Close())

		last := next()
		left, err := filepath.Glob(filepath.Join(folder, ".*"))
		require.NoError(t, err)
		require.ElementsMatch(t, []string{other, link, running.Name(), last.Name()}, left)
	}
}
