package model_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
)

func decimal(tb testing.TB, text string) model.Decimal {
	tb.Helper()
	d, err := model.ParseDecimal([]byte(text))
	require.NoError(tb, err, text)
	return d
}

func rational(tb testing.TB, text string) *big.Rat {
	tb.Helper()
	r, ok := new(big.Rat).SetString(text)
	require.True(tb, ok, text)
	return r
}

// exact returns the value of d by its fields, without the code under test.
func exact(tb testing.TB, d model.Decimal) string {
	tb.Helper()
	return rational(tb, fmt.Sprintf("%se%d", d.Mantissa.Big(), d.Exponent)).RatString()
}

// randomNumber spells a number of up to the given digits, with many zeros and nines.
func randomNumber(random *rand.Rand, digits, exponents int) string {
	text := make([]byte, 1+random.IntN(digits))
	for i := range text {
		text[i] = "000991234567890"[random.IntN(15)]
	}
	number := string(text)
	if point := random.IntN(len(text) + 2); point <= len(text) {
		number = number[:point] + "." + number[point:]
	}
	if random.IntN(2) == 0 {
		number += fmt.Sprintf("%c%+d", "eE"[random.IntN(2)], random.IntN(2*exponents+1)-exponents)
	}
	return []string{"", "-", "+"}[random.IntN(3)] + number
}

func TestDecimalAgreesWithBigRat(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		textA, textB := randomNumber(random, 30, 40), randomNumber(random, 22, 3)
		a, b, wantA, wantB := decimal(t, textA), decimal(t, textB), rational(t, textA), rational(t, textB)
		require.Equal(t, wantA.RatString(), exact(t, a), textA)
		require.Equal(t, wantA.RatString(), rational(t, a.String()).RatString(), textA)
		require.True(t, json.Valid([]byte(a.String())), a.String())
		require.Equal(t, a, decimal(t, a.String()), "equal numbers parse to equal values")
		require.Equal(t, wantA.Sign(), a.Sign())
		require.Equal(t, wantA.Cmp(wantB), a.Cmp(b))
		require.Equal(t, new(big.Rat).Add(wantA, wantA).RatString(), exact(t, a.Double()))
		require.Equal(t, new(big.Rat).Quo(wantB, big.NewRat(2, 1)).RatString(), exact(t, b.Half()))

		product, err := a.Mul(b)
		require.NoError(t, err)
		require.Equal(t, new(big.Rat).Mul(wantA, wantB).RatString(), exact(t, product))

		wantFloat, _ := wantA.Float64()
		require.Equal(t, wantFloat, a.Float(), textA)

		whole, fits := b.Int64()
		require.Equal(t, wantB.IsInt() && wantB.Num().IsInt64(), fits, textB)
		if fits {
			require.Equal(t, wantB.Num().Int64(), whole, textB)
		}
	}
}

func TestParseDecimalRefuses(t *testing.T) {
	t.Parallel()
	for want, texts := range map[error][]string{
		model.ErrNotANumber:    {"", "-", ".", "e5", "1e", "1e+", "1.2.3", "--1", "0x10", "1_000", "1,5", " 1", "1e1.5"},
		model.ErrNotFinite:     {"nan", "NaN", "-inf", "+Infinity", "∞"},
		model.ErrExponent:      {"1e401", "10e400", "1e-401", "0.1e-400", "1e99999999999999999999"},
		model.ErrTooManyDigits: {strings.Repeat("1", 61), "1." + strings.Repeat("0", 59) + "1"},
	} {
		for _, text := range texts {
			_, err := model.ParseDecimal([]byte(text))
			assert.ErrorIs(t, err, want, text)
		}
	}
}

func TestDecimalString(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"-0.0": "0", "1.500": "1.5", "12e2": "1200", "-.25": "-0.25", "1e-7": "0.0000001", "15e-31": "1.5e-30", "9.9e400": "9.9e400",
		"1" + strings.Repeat("0", 100): "1e100", "-9223372036854775808": "-9223372036854775808",
	} {
		assert.Equal(t, want, decimal(t, text).String())
	}
	assert.True(t, math.IsInf(decimal(t, "1e400").Float(), 1))
}

func TestDecimalMulRefusesTooManyDigits(t *testing.T) {
	t.Parallel()
	long := decimal(t, strings.Repeat("7", 40))
	_, err := long.Mul(long)
	assert.ErrorIs(t, err, model.ErrTooManyDigits)
}

func TestDecimalJSON(t *testing.T) {
	t.Parallel()
	const text = `[0.1,-12345678901234567890.123456789,1e-40]`
	var numbers []model.Decimal
	require.NoError(t, json.Unmarshal([]byte(text), &numbers))
	again, err := json.Marshal(numbers)
	require.NoError(t, err)
	assert.Equal(t, text, string(again))
	assert.Error(t, json.Unmarshal([]byte(`["1"]`), &numbers))
}

func TestDecimalFromBig(t *testing.T) {
	t.Parallel()
	huge := new(big.Int).Exp(big.NewInt(10), big.NewInt(100), nil)
	d, err := model.DecimalFromBig(new(big.Int).Mul(huge, big.NewInt(-25)), -101)
	require.NoError(t, err)
	assert.Equal(t, "-2.5", d.String())

	_, err = model.DecimalFromBig(huge.Add(huge, big.NewInt(1)), 0)
	assert.ErrorIs(t, err, model.ErrTooManyDigits)
}

func TestDecimalColumnKeepsNumbersOfAnyWidth(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(2, 2))
	var column model.DecimalColumn
	var want []model.Decimal
	for range 500 {
		want = append(want, decimal(t, randomNumber(random, 40, 300)))
		column.Add(want[len(want)-1])
	}
	require.Equal(t, len(want), column.Len())
	for i := range want {
		require.Equal(t, want[i], column.At(i))
	}
}

func FuzzParseDecimal(f *testing.F) {
	for _, seed := range []string{"0", "-1.50", "+.5e-3", "12345678901234567890.5E+7", "nan"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if d, err := model.ParseDecimal([]byte(text)); err == nil && d.Sign() != 0 {
			require.Equal(t, rational(t, text).RatString(), exact(t, d))
			require.Equal(t, d, decimal(t, d.String()))
		}
	})
}

func TestReducedAndBinaryFractions(t *testing.T) {
	t.Parallel()
	wide := model.NewInt(-375).Lsh(100)
	assert.Equal(t, model.Decimal{Mantissa: model.NewInt(-12), Exponent: -1}, model.Decimal{Mantissa: model.NewInt(-1200), Exponent: -3}.Reduced())
	assert.True(t, model.Decimal{Mantissa: wide, Exponent: -3}.IsBinaryFraction())
	assert.False(t, model.Decimal{Mantissa: wide, Exponent: -4}.IsBinaryFraction())
	assert.True(t, model.NewDecimal(7).IsBinaryFraction())
}
