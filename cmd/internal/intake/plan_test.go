package intake

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// inFolderOf makes the current folder one that holds a small model under each name.
func inFolderOf(t *testing.T, names ...string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for _, name := range names {
		require.NoError(t, os.MkdirAll(filepath.Dir(name), 0o700))
		require.NoError(t, os.WriteFile(name, []byte("# vartype=SPIN\n0 1 1\n"), 0o600))
	}
}

func check(t *testing.T, paths ...string) (plan *Plan, sources []string) {
	t.Helper()
	plan, err := Check(t.Context(), Order{Paths: paths, Options: DefaultOptions()})
	require.NoError(t, err)
	for _, reading := range plan.Readings {
		sources = append(sources, reading.Source)
	}
	return plan, sources
}

func TestFilesFoldersAndPatterns(t *testing.T) {
	inFolderOf(t, "m/b.coo", "m/a.txt", "m/sub/c.coo", "m/.hidden.coo", "m/.git/d.coo", "m/README.md", "odd[1].coo", "odd1.coo", "other/e.coo")
	require.NoError(t, os.Symlink("..", "m/sub/loop"))
	require.NoError(t, os.Symlink("../other", "m/linked"))
	for path, want := range map[string][]string{
		"./m/":        {"m/a.txt", "m/b.coo", "m/linked/e.coo", "m/sub/c.coo"},
		"m/*.coo":     {"m/b.coo"},
		"m/**/*.coo":  {"m/b.coo", "m/sub/c.coo"},
		"oth*/**":     {"other/e.coo"},
		"odd[1].coo":  {"odd[1].coo"},
		"m/README.md": {"m/README.md"},
	} {
		plan, sources := check(t, path)
		assert.Equal(t, want, sources, path)
		assert.Empty(t, plan.Bad, path)
	}
	plan, _ := check(t, "m")
	assert.Equal(t, []string{"m/README.md"}, plan.Documents)
}

func TestEveryBadPathIsNamed(t *testing.T) {
	inFolderOf(t, "m/good.coo", "empty/.keep")
	require.NoError(t, os.Symlink("nowhere", "m/dangling"))
	require.NoError(t, syscall.Mkfifo("m/pipe", 0o600))
	plan, sources := check(t, "missing", "empty", "*.cnf", "m")
	assert.Equal(t, []string{"m/good.coo"}, sources)
	require.Len(t, plan.Bad, 5)
	for _, message := range []string{"missing: no such file", "empty: the folder holds no", "*.cnf: no file matches", "m/dangling", "m/pipe: it is not a regular"} {
		assert.ErrorContains(t, errors.Join(plan.Bad...), message)
	}
}

func TestModelsPastTheMemoryLimitAreReadAgain(t *testing.T) {
	inFolderOf(t, "a.coo")
	plan := &Plan{kept: keptBytes}
	require.NoError(t, plan.add(t.Context(), file{path: "a.coo", options: DefaultOptions()}))
	first := func() (variables int, err error) {
		for run, err := range plan.Runs(t.Context()) {
			if err != nil {
				return 0, err
			}
			variables = run.Model.Variables()
		}
		return variables, nil
	}
	variables, err := first()
	require.NoError(t, err)
	assert.Equal(t, 2, variables)

	require.NoError(t, os.Remove("a.coo"))
	_, err = first()
	require.ErrorContains(t, err, "a.coo: no such file")
}

func TestCheckLeavesAReadThatBlocks(t *testing.T) {
	pipe := filepath.Join(t.TempDir(), "pipe")
	require.NoError(t, syscall.Mkfifo(pipe, 0o600))
	writer, err := os.OpenFile(pipe, os.O_RDWR, 0)
	require.NoError(t, err)
	defer writer.Close()
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	_, err = Check(ctx, Order{Paths: []string{pipe}, Options: DefaultOptions()})
	require.ErrorIs(t, err, context.DeadlineExceeded)
}
