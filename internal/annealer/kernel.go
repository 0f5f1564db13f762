package annealer

//go:generate go run -C _gen . -arm64 -out ../kernel_arm64.s -stubs ../kernel_arm64.go -pkg annealer

import "fairenum/internal/kernelchoice"

type sweepFunc func(instructions []int32, spins, noise, nibbles []uint64, accept *acceptance)

// kernel is one implementation of every inner loop. The portable one has only the masked layouts.
type kernel struct {
	name string

	// maskWork is how much more the masked layouts cost beside quads than their counted work says. 0 keeps to them.
	maskWork float64

	fill          func(random *streams, noise []uint64)
	sweep         [layouts][formats]sweepFunc
	gatherNibbles func(spins, nibbles []uint64)
	sum           func(instructions []int32, spins []uint64, sums *[lanes]int32)
	pack          func(instructions []int32, spins, noise []uint64, leave, wait, swap []int32)
}

func (k *kernel) Name() string { return k.name }

var portable = kernel{
	name:  "portable",
	fill:  fill,
	sweep: [layouts][formats]sweepFunc{masked: {sweepTable, sweepTable, sweepWords, sweepDwords, sweepLong}, maskedBytes: {words: sweepBytes}},
	sum:   sum,
	pack:  pack,
}

// kernels returns those that this processor can run, fastest first.
func kernels() []*kernel { return append(vectorKernels(), &portable) }

func chooseKernel() (*kernel, error) { return kernelchoice.Choose(kernels()) }

// Kernel returns the name of the kernel in use: avx512, avx2, neon or portable.
func Kernel() string {
	k, err := chooseKernel()
	if err != nil {
		return "none"
	}
	return k.name
}
