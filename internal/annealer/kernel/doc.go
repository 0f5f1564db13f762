// Package kernel sweeps many replicas of a model at once, and sums their exact energies.
//
// # Lanes
//
// A variable is one 64-bit word, and bit l of every word belongs to replica l. Each replica
// uses its own random bits, so lanes are independent and every lane gives one read.
//
// # Programs
//
// A model is compiled to a list of moves (moves.go), and that list to programs in 8-, 16-, 32-
// or twice 32-bit arithmetic (encoding.go). Each sweep runs the narrowest program whose rounding is
// harmless at its temperature. Energies of reads never come from those: energysums.go adds them
// up exactly. Models that ask for a largest independent set have a kernel of their own (packing.go).
//
// A program's format decides its moves, and its layout only how fast they are made: by masks, by
// look-ups of four couplings (quads.go), or a bit at a time for 512 replicas (sliced.go).
//
// A term is a weight that counts where one word is set, where the AND of several is (clauses, products of bits),
// or where their XOR is (parities, products of spins); see higherterms.go. Other constraints are not understood.
//
// # Kernels
//
// The Go functions in portable*.go define what a kernel computes. The AVX-512, AVX2 and NEON versions,
// generated from _gen, give the same bits, so the instruction set never changes a result.
package kernel

//go:generate go run -C _gen . -out ../kernel_amd64.s -stubs ../kernel_amd64.go -pkg kernel
