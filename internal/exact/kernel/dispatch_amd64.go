//go:build !noasm

package kernel

import "golang.org/x/sys/cpu"

func vectorKernels() []*Kernel {
	if !cpu.X86.HasAVX2 {
		return nil
	}
	avx2 := &Kernel{
		name: "avx2", vectorLog: 5,
		minimize: [4]minimizeFunc{minimize8AVX2, minimize16AVX2, minimize32AVX2, minimize64AVX2},
		add:      [4]addFunc{nil, add16AVX2, add32AVX2, add64AVX2},
		scan:     [4]scanFunc{nil, scan16AVX2, scan32AVX2, scan64AVX2},
	}
	if !cpu.X86.HasAVX512F || !cpu.X86.HasAVX512BW {
		return []*Kernel{avx2}
	}
	avx512 := &Kernel{
		name: "avx512", vectorLog: 6,
		minimize: [4]minimizeFunc{minimize8AVX512, minimize16AVX512, minimize32AVX512, minimize64AVX512},
		add:      [4]addFunc{nil, add16AVX512, add32AVX512, add64AVX512},
		scan:     [4]scanFunc{nil, scan16AVX512, scan32AVX512, scan64AVX512},
	}
	if !cpu.X86.HasAVX512VBMI { // the first processors with AVX-512 cannot shuffle bytes across a vector
		avx512.vectorLog, avx512.minimize = avx2.vectorLog, avx2.minimize
	}
	return []*Kernel{avx512, avx2}
}
