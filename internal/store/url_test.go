package store

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestClientTargetHasNoSecrets(t *testing.T) {
	for connection, want := range map[string][2]string{
		"postgres://me:p%40ss@db:5433/x?sslmode=disable&pool_max_conns=4": {"postgres://me@db:5433/x?sslmode=disable", "p@ss"},
		"postgresql://me@/x?host=/run/a%20b&pass%77ord=one&sslpassword=k": {"postgresql://me@/x?host=/run/a%20b", "one"},
		"postgres://?host=db&password=one":                                {"postgres:///?host=db", "one"},
		`host=db password = 'it\'s a=b' user=me pool_max_conns=4`:         {"host=db user=me", "it's a=b"},
	} {
		target, password, err := ClientTarget(connection)
		require.NoError(t, err)
		assert.Equal(t, want, [2]string{target, password}, connection)
	}
	_, _, err := ClientTarget("postgres://me:secret@db:port/x")
	require.ErrorIs(t, err, ErrBadURL)
}
