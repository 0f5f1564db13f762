package differential

import (
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"hash/crc32"
	"io/fs"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// limits are values, by name, of the thresholds that FAIRENUM_TUNE can lower. A reduction has 0 if it is turned off.
type limits map[string]int

// usualLimits finds them in the source. Reading it also keeps Go from reusing a result after the product has changed.
func usualLimits(t *testing.T) limits {
	usual, root, call := limits{}, os.DirFS("../.."), regexp.MustCompile(`tunable\.Limit\("([^"]+)", ([^)]+)\)`)
	reduction := regexp.MustCompile(`tunable\.Technique\("(reduce-[^"]+)"\)`)
	for _, folder := range []string{"cmd", "internal", "migrations"} {
		require.NoError(t, fs.WalkDir(root, folder, func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() || strings.HasSuffix(path, "_test.go") {
				return err
			}
			source, err := fs.ReadFile(root, path)
			for _, match := range reduction.FindAllStringSubmatch(string(source), -1) {
				usual[match[1]] = 1
			}
			for _, match := range call.FindAllStringSubmatch(string(source), -1) {
				number, err := types.Eval(token.NewFileSet(), nil, token.NoPos, match[2])
				require.NoError(t, err, "%s: write the usual value of %s in digits", path, match[1])
				value, _ := constant.Int64Val(constant.ToInt(number.Value))
				usual[match[1]] = int(value)
			}
			return err
		}))
	}
	require.NotEmpty(t, usual)
	return usual
}

func lowersLimits(batch uint64) bool { return batch%2 == 1 }

// lowered returns those of the usual limits that a batch lowers: none, or most.
func (l limits) lowered(batch uint64) limits {
	if !lowersLimits(batch) {
		return nil
	}
	lowered, highest := limits{}, []int{4, 64, 2048}[batch/2%3]
	for name, value := range l {
		random := rand.New(rand.NewPCG(batch, uint64(crc32.ChecksumIEEE([]byte(name))))) // a new limit leaves the others as they were
		if strings.HasPrefix(name, "reduce-") {
			if random.IntN(4) == 0 {
				lowered[name] = 0
			}
		} else if random.IntN(4) > 0 {
			lowered[name] = int(math.Pow(float64(min(value, highest)), random.Float64()))
		}
	}
	return lowered
}

// variable returns the environment variable that sets the limits.
func (l limits) variable() string {
	var entries []string
	for _, name := range slices.Sorted(maps.Keys(l)) {
		entries = append(entries, strings.Replace(fmt.Sprint(name, "=", l[name]), "=0", "=off", 1))
	}
	return "FAIRENUM_TUNE=" + strings.Join(entries, ",")
}
