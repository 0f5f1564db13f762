//go:build !noasm

package kernel

// Every processor that Go runs on as arm64 has NEON.
func vectorKernels() []*Kernel {
	return []*Kernel{{
		name: "neon", vectorLog: 4,
		minimize: [4]minimizeFunc{minimize8NEON, minimize16NEON, minimize32NEON, minimize64NEON},
		add:      [4]addFunc{nil, add16NEON, add32NEON, add64NEON},
		scan:     [4]scanFunc{nil, scan16NEON, scan32NEON, scan64NEON},
	}}
}
