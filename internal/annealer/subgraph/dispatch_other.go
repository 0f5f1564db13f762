//go:build !(amd64 || arm64) || noasm

package subgraph

func vectorForward(string) forwardFunc { return nil }
