//go:build !(amd64 || arm64) || noasm

package kernel

func vectorKernels() []*Kernel { return nil }
