//go:build !noasm

package subgraph

func vectorForward(name string) forwardFunc { return map[string]forwardFunc{"neon": forwardNEON}[name] }
