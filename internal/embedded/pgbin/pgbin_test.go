package pgbin

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

// pretend returns a folder whose programs only tell a version.
func pretend(t *testing.T, version string) string {
	t.Helper()
	folder, err := filepath.EvalSymlinks(t.TempDir())
	require.NoError(t, err)
	for _, program := range []string{"postgres", "initdb"} {
		script := "#!/bin/sh\necho 'postgres (PostgreSQL) " + version + "'\n"
		require.NoError(t, os.WriteFile(filepath.Join(folder, program), []byte(script), 0o755))
	}
	return folder
}

func TestFindPrefersThePathUnlessTheVersionIsWrong(t *testing.T) {
	t.Setenv(EnvFolder, "")
	t.Setenv("PATH", pretend(t, "98beta1"))
	found, err := Find(t.Context(), AnyMajor)
	require.NoError(t, err)
	require.Equal(t, Installation{os.Getenv("PATH"), 98}, found)

	usual := usualFolders
	t.Cleanup(func() { usualFolders = usual })
	usualFolders = []string{pretend(t, "13.9"), pretend(t, "97.2 (Debian)")}
	found, err = Find(t.Context(), 97)
	require.NoError(t, err)
	require.Equal(t, Installation{usualFolders[1], 97}, found)

	_, err = Find(t.Context(), 96)
	require.ErrorContains(t, err, "has version 97")
	require.ErrorContains(t, err, "brew install postgresql@96")
}

func TestFindLooksOnlyWhereItIsTold(t *testing.T) {
	t.Setenv(EnvFolder, pretend(t, "13.9"))
	_, err := Find(t.Context(), AnyMajor)
	require.ErrorContains(t, err, "version 14 or newer ("+os.Getenv(EnvFolder)+" has version 13)")
}
