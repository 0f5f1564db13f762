// Package subgraph flips many clusters of a sparse model at once, in 64 independent replicas.
//
// Variables are joined into blocks (blocks.go), and a subgraph of low width is chosen among those (plan.go).
// A sweep draws the flips of all its blocks from their joint Boltzmann distribution, while the rest stays
// fixed (Hamze and de Freitas, "From fields to trees"; Selby, arXiv:1409.3934). So a cluster of any size
// can flip in one step, if it is made of the subgraph's blocks.
//
// Each subgraph is compiled to a program of variable elimination (compile.go). On the way forward, a kernel
// fills each block's table of free energies, and decides its flip for every setting of its scope
// (portable.go). The way back picks the decisions that apply (sweep.go).
//
// # Fairness
//
// Blocks come from a survey: they keep the bonds that some annealed states agree on. But a block only says which
// variables flip together, never what values they take. Whatever the survey found, a sweep keeps the
// Boltzmann distribution, and no replica learns anything of another.
//
// # Arithmetic
//
// Free energies have 16 bits, and wrap around. Only their differences matter, and those are no larger
// than what one block's flip can cost. Logarithms are off by up to 0.06, but the two sides of a tie are treated alike.
package subgraph

//go:generate go run -C _gen . -out ../forward_amd64.s -stubs ../forward_amd64.go -pkg subgraph
//go:generate go run -C _gen . -arm64 -out ../forward_arm64.s -stubs ../forward_arm64.go -pkg subgraph
