package kernel

//go:generate go run -C _gen . -arm64 -out ../kernel_arm64.s -stubs ../kernel_arm64.go -pkg kernel

import "fairenum/internal/kernelchoice"

type sweepFunc func(instructions []int32, spins, noise, nibbles []uint64, accept *acceptance)

// Kernel is one implementation of every inner loop. The portable one has only the masked layouts.
type Kernel struct {
	name string

	// maskWork is how much more the masked layouts cost beside quads than their counted work says. 0 keeps to them.
	maskWork float64

	fill          func(random *streams, noise []uint64)
	sweep         [layouts][formats]sweepFunc
	gatherNibbles func(spins, nibbles []uint64)
	sum           func(instructions []int32, spins []uint64, sums *[Lanes]int32)
	pack          func(instructions []int32, spins, noise []uint64, leave, wait, swap []int32)
}

// Name returns avx512, avx2, neon or portable.
func (k *Kernel) Name() string { return k.name }

var portable = Kernel{
	name:  "portable",
	fill:  fill,
	sweep: [layouts][formats]sweepFunc{masked: {sweepTable, sweepTable, sweepWords, sweepDwords, sweepLong}, maskedBytes: {words: sweepBytes}},
	sum:   sum,
	pack:  pack,
}

// Usable returns the kernels that this processor can run, fastest first. The last is the portable one.
func Usable() []*Kernel { return append(vectorKernels(), &portable) }

// Choose returns the fastest kernel, or the one that the environment names.
func Choose() (*Kernel, error) { return kernelchoice.Choose(Usable()) }
