package model_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func TestStatesBehaveLikeTheirText(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(9, 9))
	parse := func(text string) model.State {
		s, err := model.ParseState(text)
		require.NoError(t, err)
		return s
	}
	for n := range 40 {
		a, b := fmt.Sprintf("%064b", random.Uint64())[:n], fmt.Sprintf("%064b", random.Uint64())[:n]
		s := parse(a)
		assert.Equal(t, a, s.Bits(n))
		assert.Equal(t, strings.Compare(a, b), bytes.Compare(s, parse(b)))
		s.FlipAll(n)
		assert.Equal(t, parse(strings.NewReplacer("0", "1", "1", "0").Replace(a)), s, "the spare bits stay clear")
	}
	_, err := model.ParseState("012")
	assert.ErrorContains(t, err, "character 3")
}

func TestStateSetNumbersLikeAMap(t *testing.T) {
	t.Parallel()
	const n = 11
	random := rand.New(rand.NewPCG(10, 10))
	set, numbers := model.NewStateSet(n), map[int]int{}
	for range 4000 {
		index := random.IntN(1 << n)
		s := modeltest.State(index, n)
		_, known := numbers[index]
		if !known {
			numbers[index] = len(numbers)
		}
		_, found := set.Find(s)
		number, added := set.Add(s)
		require.Equal(t, []bool{known, !known}, []bool{found, added})
		require.Equal(t, numbers[index], number)
		require.Equal(t, s, set.At(number))
	}
	assert.Equal(t, len(numbers), set.Len())
}

func TestRecordingCopiesItsRows(t *testing.T) {
	t.Parallel()
	recording, s := model.Recording{Variables: 9}, model.NewState(9)
	recording.Add(s, 2)
	s.Flip(8)
	recording.Add(s, 3)
	assert.Equal(t, []string{"000000000", "000000001"}, []string{recording.Row(0).Bits(9), recording.Row(1).Bits(9)})
	assert.EqualValues(t, 5, recording.Reads())
}
