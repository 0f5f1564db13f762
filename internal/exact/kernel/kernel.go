// Package kernel holds the inner loops of variable elimination and of exhaustive search.
//
// The portable Go of each loop defines its result. The AVX2, AVX-512 and NEON versions, which the program
// in _gen writes, give the same bit for bit. All sums wrap around.
package kernel

//go:generate go run -C _gen . -out ../kernel_amd64.s -stubs ../kernel_amd64.go -pkg kernel
//go:generate go run -C _gen . -arm64 -out ../kernel_arm64.s -stubs ../kernel_arm64.go -pkg kernel

import (
	"math/bits"
	"unsafe"

	"fairenum/internal/kernelchoice"
)

// Lane is an integer that the loops work on.
type Lane interface{ int8 | int16 | int32 | int64 }

// Size returns the bytes of a lane.
func Size[T Lane]() int { return int(unsafe.Sizeof(T(0))) }

// sizeLog returns the place of a lane's routine among those of a kernel.
func sizeLog[T Lane]() int { return bits.TrailingZeros(uint(Size[T]())) }

func address[T Lane](lanes []T) *byte { return (*byte)(unsafe.Pointer(&lanes[0])) }

// Kernel is one implementation of every loop. Where it has no routine, the portable one runs.
type Kernel struct {
	name      string
	vectorLog int // of the bytes in a vector of minimize

	// By the logarithm of a lane's size:
	minimize [4]minimizeFunc
	add      [4]addFunc
	scan     [4]scanFunc
}

type (
	minimizeFunc func(result *byte, blocks int, operands *byte, count int)
	addFunc      func(sums, terms *byte, bytes int)
	scanFunc     func(lowest, table, columns *byte, rowBytes int, rows *byte, count int, limit int64) bool
)

// Name returns avx512, avx2, neon or portable.
func (k *Kernel) Name() string { return k.name }

var usable = append(vectorKernels(), &Kernel{name: "portable"})

// Usable returns the kernels that this processor can run, fastest first. The last is the portable one.
func Usable() []*Kernel { return usable }

// Choose returns the fastest kernel, or the one that FAIRENUM_KERNEL names.
func Choose() (*Kernel, error) { return kernelchoice.Choose(usable) }
