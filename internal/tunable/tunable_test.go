package tunable

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestEntriesTurnOffAndLower(t *testing.T) {
	given = parse("swaps=off,states=8")
	require.False(t, Technique("swaps").On())
	require.True(t, Technique("flips").On())
	require.Equal(t, 8, Limit("states", 100))
	require.Equal(t, 100, Limit("nodes", 100))
	require.NoError(t, Check())
}

func TestEntriesThatMeanNothingAreNamed(t *testing.T) {
	given = parse("swaps=no,states=101,typo=off")
	require.True(t, Technique("swaps").On())
	require.Equal(t, 100, Limit("states", 100))
	require.ErrorContains(t, Check(), "states, swaps, typo")
}

func TestWantedTechniquesAreNotedOnce(t *testing.T) {
	usedPath = filepath.Join(t.TempDir(), "used")
	defer func() { usedPath = "" }()
	wanted := Technique("wanted")
	Technique("unwanted")
	wanted.On()
	wanted.On()
	noted, err := os.ReadFile(usedPath)
	require.NoError(t, err)
	require.Equal(t, "wanted\n", string(noted))
}
