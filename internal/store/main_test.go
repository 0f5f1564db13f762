package store

import (
	"testing"

	"fairenum/internal/testserver"
)

func TestMain(m *testing.M) { testserver.Main(m) }
