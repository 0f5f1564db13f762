package tasks

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestCacheIsBounded(t *testing.T) {
	t.Parallel()
	var c cache[int, string]
	for key := range 2 * cacheEntries {
		c.put(key, "small", 1)
	}
	require.Len(t, c.entries, cacheEntries)
	require.Equal(t, cacheEntries, c.entries[0].key)

	c.put(-1, "huge", 2*cacheBytes)
	require.Len(t, c.entries, 1, "the last stays whatever its size")
	c.put(-2, "small", 1)
	_, found := c.take(-1)
	require.False(t, found)

	c.expire()
	require.Len(t, c.entries, 1)
	c.entries[0].used = c.entries[0].used.Add(-2 * cacheLife)
	c.expire()
	require.Empty(t, c.entries)
}
