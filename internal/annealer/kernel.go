package annealer

import "fairenum/internal/kernelchoice"

type sweepFunc func(instructions []int32, spins, noise, nibbles []uint64, accept *acceptance)

// kernel is one implementation of every inner loop.
type kernel struct {
	name  string
	fill  func(random *streams, noise []uint64)
	sweep [formats]sweepFunc
	sum   func(instructions []int32, spins []uint64, sums *[lanes]int32)
	pack  func(instructions []int32, spins, noise []uint64, leave, wait, swap []int32)
}

func (k *kernel) Name() string { return k.name }

var portable = kernel{
	name:  "portable",
	fill:  fill,
	sweep: [formats]sweepFunc{sweepTable, sweepTable, sweepBytes, sweepQuads, sweepWords, sweepDwords, sweepLong},
	sum:   sum,
	pack:  pack,
}

// kernels returns those that this processor can run, fastest first.
func kernels() []*kernel { return append(vectorKernels(), &portable) }

func chooseKernel() (*kernel, error) { return kernelchoice.Choose(kernels()) }

// Kernel returns the name of the kernel in use: avx512, avx2 or portable.
func Kernel() string {
	k, err := chooseKernel()
	if err != nil {
		return "none"
	}
	return k.name
}
