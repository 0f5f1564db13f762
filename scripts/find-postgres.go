//go:build ignore

// This program fails, with advice, unless the commands would find a Postgres server to start.
package main

import (
	"context"
	"fmt"
	"os"

	"fairenum/internal/embedded/pgbin"
)

func main() {
	if _, err := pgbin.Find(context.Background(), pgbin.AnyMajor); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}
