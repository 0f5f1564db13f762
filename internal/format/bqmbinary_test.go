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

// binaryBQM lays out two spins with a field on the first and one coupling, which is stored from both ends.
func binaryBQM[Bias float32 | float64, Start int32 | uint64](version byte, variables string, offset, field, up, down Bias) string {
	header := fmt.Sprintf(`{"dtype": "%T", "itype": "int32", "ntype": "%T", "shape": [2, 1], "variables": %s, "vartype": "SPIN"}`+"\n   ",
		offset, Start(0), variables)
	data := []byte("DIMODBQM")
	parts := []any{version, byte(0), uint32(len(header)), []byte(header), offset, Start(0), field, Start(1), Bias(0), int32(1), up, int32(0), down}
	if variables == "true" {
		parts = append(parts, []byte("VARS"), uint32(14), []byte(`["b", [1,2]]  `))
	}
	for _, part := range parts {
		data, _ = encoding.Append(data, encoding.LittleEndian, part)
	}
	return string(data)
}

var labelledBQM = binaryBQM[float64, int32](2, "true", 1.5, -0.1, 0.2, 0.2)

func TestBinaryBQM(t *testing.T) {
	t.Parallel()
	for want, file := range map[string]string{
		`bqm ["b" [1,2]] 1.2 [10]`: labelledBQM,
		`bqm [0 1] -0.3 [10]`:      gzipped(binaryBQM[float32, int32](2, "false", 0, -0.1, 0.2, 0.2)),
		`bqm [7 3] -3 [00]`:        binaryBQM[float64, uint64](1, "[7, 3]", 0, 1, -2, -2),
		`bqm [0 1] 0 [01]`:         binaryBQM[float32, int32](2, "false", 1<<31, 1<<30, 1<<30, 1<<30),
	} {
		assert.Equal(t, want, summarise(t, file, none))
	}
}

func TestDamagedBinaryBQM(t *testing.T) {
	t.Parallel()
	for cause, file := range map[string]string{
		"version 3.0":         binaryBQM[float64, int32](3, "false", 0, 0, 1, 1),
		"not a finite number": binaryBQM[float64, int32](2, "false", 0, math.NaN(), 1, 1),
		"do not fit together": binaryBQM[float64, int32](2, "false", 0, 0, 1, 2),
		"1 label for 2":       binaryBQM[float64, int32](1, "[7]", 0, 0, 1, 1),
		"data follows":        labelledBQM + "x",
		"out of range":        strings.Replace(labelledBQM, "[2, 1]", "[9e9,1", 1),
		"truncated":           strings.Replace(labelledBQM, "[2, 1], ", "[1e7,1],", 1)[:len(labelledBQM)-46],
	} {
		_, err := modelfile.Read("file", strings.NewReader(file), none)
		require.ErrorContains(t, err, cause)
	}
	for cut := len("DIMODBQM"); cut < len(labelledBQM); cut++ {
		_, err := modelfile.Read("file", strings.NewReader(labelledBQM[:cut]), none)
		assert.Error(t, err, "cut at %d", cut)
	}
}
