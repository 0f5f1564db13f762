package format_test

import (
	"bytes"
	"encoding/hex"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/ulikunitz/xz"

	"fairenum/internal/format/modelfile"
)

const packedText = "0 1 1\n0 2 1\n"

// packings returns packedText in each container.
func packings(tb testing.TB) map[string]string {
	tb.Helper()
	var xzipped bytes.Buffer
	w, err := xz.NewWriter(&xzipped)
	require.NoError(tb, err)
	_, _ = w.Write([]byte(packedText))
	require.NoError(tb, w.Close())
	encoder, err := zstd.NewWriter(nil)
	require.NoError(tb, err)
	bzipped, err := hex.DecodeString("425a683931415926535939696207000003580000104000700020002124cd419a0c3c9843c5dc914e14240e5a5881c0")
	require.NoError(tb, err)
	return map[string]string{
		"gzip": gzipped(packedText), "xz": xzipped.String(), "zstd": string(encoder.EncodeAll([]byte(packedText), nil)), "bzip2": string(bzipped),
	}
}

func TestEveryContainerIsReadWholeOrRefused(t *testing.T) {
	t.Parallel()
	for name, file := range packings(t) {
		assert.Equal(t, "coo [0 1 2] -2 [011 100]", summarise(t, file, spin), name)
		assert.Equal(t, "coo [0 1 2] -4 [011 100] summed-duplicates", summarise(t, file+file, spin), name)
		for end := 8; end < len(file); end++ {
			_, err := modelfile.Read("file", strings.NewReader(file[:end]), spin)
			require.ErrorContains(t, err, name+" data is truncated", "cut at %d of %d", end, len(file))
		}
		_, err := modelfile.Read("file", strings.NewReader(gzipped(file)), spin)
		assert.ErrorContains(t, err, "packed twice")
	}
}
