//go:build !noasm

package subgraph

func vectorForward(name string) forwardFunc {
	return map[string]forwardFunc{"avx512": forwardAVX512, "avx2": forwardAVX2}[name]
}
