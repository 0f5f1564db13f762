//go:build !amd64 || noasm

package annealer

func vectorKernels() []*kernel { return nil }
