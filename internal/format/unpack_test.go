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

func TestValidArchivesAreReadOrTheirLimitIsNamed(t *testing.T) {
	t.Parallel()
	unhex := func(text string) string {
		data, err := hex.DecodeString(text)
		require.NoError(t, err)
		return string(data)
	}
	zstdWithWindow := func(window string) string {
		return unhex("28b52ffd04" + window + "61000030203120310a30203220310a268ad88d")
	}
	for name, file := range map[string]string{
		"xz --lzma2=dict=1536MiB": unhex("fd377a585a000004e6d6b44602002101250000003b787b4101000b30203120310a30203220310a004bd008e90d8a16a30001240ca618d8d81fb6f37d010000000004595a"),
		"zstd --long=30":          zstdWithWindow("a0"),
		"gzip and one zero":       gzipped(packedText) + "\x00",
		"gzip in blocks":          gzipped(packedText[:6]) + strings.Repeat("\x00", 5000) + gzipped("") + gzipped(packedText[6:]) + strings.Repeat("\x00", 512),
	} {
		assert.Equal(t, "coo [0 1 2] -2 [011 100]", summarise(t, file, spin), name)
	}
	for cause, file := range map[string]string{
		"uses a filter":          unhex("fd377a585a000004e6d6b44602010400210116000d86351f01000b30203120310a30203220310a004bd008e90d8a16a30001240ca618d8d81fb6f37d010000000004595a"),
		"limit of 2 GiB":         zstdWithWindow("b0"),
		"followed by other data": packings(t)["bzip2"] + "\x00\x00\x00\x00",
		"truncated or damaged":   gzipped(packedText) + "\x00\x00more",
		"packed with lz4":        "\x04\x22\x4d\x18\x00",
	} {
		_, err := modelfile.Read("file", strings.NewReader(file), spin)
		assert.ErrorContains(t, err, cause)
	}
}
