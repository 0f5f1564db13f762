package model_test

import (
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
)

// randomInt often lands beside a power of two, where carries and signs go wrong.
func randomInt(t *testing.T, random *rand.Rand) (model.Int, *big.Int) {
	t.Helper()
	want := new(big.Int).Lsh(big.NewInt([]int64{0, 1, -1, random.Int64() - 1<<62}[random.IntN(4)]), uint(random.IntN(66)))
	want.Rsh(want, uint(random.IntN(8))).Add(want, big.NewInt(random.Int64N(3)-1))
	var value model.Int
	require.NoError(t, value.UnmarshalText([]byte(want.String())))
	return value, want
}

func TestIntAgreesWithBigInt(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(3, 3))
	for range 5000 {
		a, x := randomInt(t, random)
		b, y := randomInt(t, random)
		require.Equal(t, new(big.Int).Add(x, y).String(), a.Add(b).String())
		require.Equal(t, new(big.Int).Sub(x, y).String(), a.Sub(b).String())
		require.Equal(t, new(big.Int).Mul(x, y).String(), a.Mul(b).String())
		require.Equal(t, new(big.Int).Neg(x).String(), a.Neg().String())
		require.Equal(t, new(big.Int).Abs(x).String(), a.Abs().String())
		require.Equal(t, new(big.Int).Lsh(x, 93).String(), a.Lsh(93).String())
		require.Equal(t, x.Cmp(y), a.Cmp(b))
		require.Equal(t, x.Sign(), a.Sign())

		small, fits := a.Int64()
		require.Equal(t, x.IsInt64(), fits)
		if fits {
			require.Equal(t, x.Int64(), small)
		}
		if want, _ := x.Float64(); want != 0 {
			require.InEpsilon(t, want, a.Float(), 1e-15)
		}
	}
}

func TestIntRefusesWhatItCannotHold(t *testing.T) {
	t.Parallel()
	var value model.Int
	require.ErrorIs(t, value.UnmarshalText([]byte(strings.Repeat("9", 80))), model.ErrTooManyDigits)
	assert.Error(t, value.UnmarshalText([]byte("1.5")))
}
