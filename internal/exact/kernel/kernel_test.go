package kernel

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/kernelchoice"
)

func randomLanes[T Lane](random *rand.Rand, length int) []T {
	offset := random.IntN(3)
	lanes := make([]T, offset+length+Padding/Size[T]())
	for i := range lanes {
		lanes[i] = T(random.Uint64())
	}
	return lanes[offset:][:length]
}

// withPadding copies lanes and what follows them, to show that nothing is written there.
func withPadding[T Lane](lanes []T) []T { return slices.Clone(lanes[:cap(lanes)]) }

func extractByBits(x, mask uint32) (packed uint32) {
	for bit := 31; bit >= 0; bit-- {
		if mask>>bit&1 == 1 {
			packed = packed<<1 | x>>bit&1
		}
	}
	return packed
}

func TestExtract(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		x, mask := random.Uint32(), []uint32{random.Uint32(), random.Uint32() | random.Uint32(), 0, 1<<32 - 1}[random.IntN(4)]
		require.Equal(t, extractByBits(x, mask), Extract(x, mask))
	}
}

func TestEveryKernelComputesTheDefinition(t *testing.T) {
	for _, k := range Usable() {
		t.Run(k.Name(), func(t *testing.T) {
			for _, check := range []func(*testing.T, *Kernel, *rand.Rand){
				checkMinimize[int8], checkMinimize[int16], checkMinimize[int32], checkMinimize[int64],
				checkAdd[int8], checkAdd[int16], checkAdd[int32], checkAdd[int64],
				checkScan[int8], checkScan[int16], checkScan[int32], checkScan[int64],
			} {
				check(t, k, rand.New(rand.NewPCG(2, 2)))
			}
		})
	}
	t.Run("vector kernels", func(t *testing.T) {
		if len(Usable()) == 1 {
			t.Skip("this processor or build has no vector kernel to compare with the portable one")
		}
	})
}

func checkMinimize[T Lane](t *testing.T, k *Kernel, random *rand.Rand) {
	minimizer := Minimizer[T]{Kernel: k}
	for range 200 {
		result, tables := randomLanes[T](random, 1<<random.IntN(13)), make([]Table[T], random.IntN(4))
		for i := range tables {
			mask := []uint32{random.Uint32(), random.Uint32() | random.Uint32() | random.Uint32()}[random.IntN(2)] & uint32(len(result)-1)
			tables[i] = Table[T]{randomLanes[T](random, 2<<bits.OnesCount32(mask)), mask}
		}
		want := withPadding(result)
		for i := range result {
			var whenClear, whenSet T
			for _, table := range tables {
				at := int(Extract(uint32(i), table.Mask))
				whenClear, whenSet = whenClear+table.Values[at], whenSet+table.Values[at+len(table.Values)/2]
			}
			want[i] = whenClear + min(whenSet-whenClear, 0)
		}
		minimizer.Minimize(result, tables)
		require.True(t, slices.Equal(want, withPadding(result)), "%d lanes of %d bytes", len(result), Size[T]())
	}
}

func checkAdd[T Lane](t *testing.T, k *Kernel, random *rand.Rand) {
	for _, length := range []int{0, 1, 16, 64, 100, 384} {
		sums, terms := randomLanes[T](random, length), randomLanes[T](random, length)
		want := withPadding(sums)
		for i, term := range terms {
			want[i] += term
		}
		Add(k, sums, terms)
		require.Equal(t, want, withPadding(sums))
	}
}

func checkScan[T Lane](t *testing.T, k *Kernel, random *rand.Rand) {
	for range 60 {
		rows, columns := randomLanes[T](random, 1+random.IntN(9)), randomLanes[T](random, 1<<random.IntN(10))
		table, lowest := randomLanes[T](random, len(rows)*len(columns)), randomLanes[T](random, len(columns))
		want := withPadding(lowest)
		for c, column := range columns {
			sums := slices.Clone(rows)
			for r := range sums {
				sums[r] += table[r*len(columns)+c]
			}
			want[c] = slices.Min(sums) + column
		}
		least := slices.Min(want[:len(columns)])
		for _, limit := range []T{least - 1, least, least + 1, T(random.Uint64())} {
			require.Equal(t, least < limit, Scan(k, lowest, table, rows, columns, limit))
			require.Equal(t, want, withPadding(lowest))
		}
	}
}

func TestTheEnvironmentChoosesTheKernel(t *testing.T) {
	for _, want := range Usable() {
		t.Setenv(kernelchoice.Variable, want.Name())
		k, err := Choose()
		require.NoError(t, err)
		require.Same(t, want, k)
	}
	t.Setenv(kernelchoice.Variable, "abacus")
	_, err := Choose()
	require.ErrorContains(t, err, `FAIRENUM_KERNEL is "abacus"`)
}
