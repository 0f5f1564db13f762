//go:build !amd64 || noasm

package kernel

func vectorKernels() []*Kernel { return nil }
