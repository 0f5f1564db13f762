package format_test

import (
	encoding "encoding/binary"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/format/modelfile"
)

// npy lays out an array as numpy.save does.
func npy[T float32 | float64 | int8 | int64 | uint16](version byte, dtype, fortran, shape string, entries ...T) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': %s, }   \n", dtype, fortran, shape)
	data := encoding.LittleEndian.AppendUint16([]byte{0x93, 'N', 'U', 'M', 'P', 'Y', version, 0}, uint16(len(header)))
	if version > 1 {
		data = append(data, 0, 0)
	}
	var order encoding.ByteOrder = encoding.LittleEndian
	if dtype[0] == '>' {
		order = encoding.BigEndian
	}
	data, _ = encoding.Append(append(data, header...), order, entries)
	return string(data)
}

var smallNPY = npy[float64](1, "<f8", "False", "(2, 2)", -0.1, 1, 0, -0.2)

func TestNumPyArrays(t *testing.T) {
	t.Parallel()
	for file, want := range map[string]string{
		smallNPY: "matrix [0 1] -0.2 [01]",
		gzipped(npy[float32](2, ">f4", "True", "(2, 2)", -0.1, 0, 1, -0.2)): "matrix [0 1] -0.2 [01]",
		npy[int8](3, "|i1", "False", "(2, 2)", -100, 1, 0, -2):              "matrix [0 1] -101 [11]",
		npy[int64](1, ">i8", "False", "(1L, 1L)", math.MinInt64):            "matrix [0] -9223372036854775808 [1]",
		npy[uint16](1, "<u2", "False", "(1, 1)", 65535):                     "matrix [0] 0 [0]",
	} {
		assert.Equal(t, want, summarise(t, file, binary))
	}
}

func TestDamagedNumPyArrays(t *testing.T) {
	t.Parallel()
	for file, cause := range map[string]string{
		npy[int8](1, "|O", "False", "()"):                        "objects are pickles",
		npy[int8](4, "|i1", "False", "(1, 1)", 1):                "version 4",
		npy[int8](1, "|i1", "False", "(2,)", 1, 1):               "1 dimension",
		npy[int8](1, "|i1", "False", "(1, 2)", 1, 1):             "must be square",
		npy[int8](1, "|i1", "False", "(9999999, 9999999)", 1):    "truncated",
		npy[float64](1, "<f8", "True", "(2, 2)", 0, math.Inf(1)): "the entry [1, 0]",
		smallNPY + smallNPY:                                      "data follows",
	} {
		_, err := modelfile.Read("file", strings.NewReader(file), binary)
		require.ErrorContains(t, err, cause)
	}
	for end := range len(smallNPY) {
		_, err := modelfile.Read("file", strings.NewReader(smallNPY[:end]), binary)
		assert.Error(t, err, "cut at %d", end)
	}
}
