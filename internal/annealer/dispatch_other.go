//go:build !(amd64 || arm64) || noasm

package annealer

func vectorKernels() []*kernel { return nil }
