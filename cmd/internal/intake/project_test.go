package intake

import (
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
)

func TestNamesOfAProjection(t *testing.T) {
	t.Parallel()
	labels := append(model.IndexLabels(1, 4), `"x(1,2)"`, `"x(2,1)"`, `"a,b"`, `"1-2"`, `["c",3]`, `"all"`)
	for list, want := range map[string][]int32{
		"3, 1,3":       {0, 2},
		"2-4":          {1, 2, 3},
		"1..2":         {0, 1},
		"1-2":          {7},
		"x(2,1),4":     {3, 5},
		"x*":           {4, 5},
		"a,b":          {6},
		"('c', 3),all": {8, 9},
	} {
		got, err := namedVariables(list, labels)
		require.NoError(t, err, list)
		require.Equal(t, want, got, list)
	}
	for _, list := range []string{"5", "1,,2", "y*", "7-9"} {
		_, err := namedVariables(list, labels)
		require.ErrorContains(t, err, "no such variable", list)
	}
}
