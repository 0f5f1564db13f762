// Package migrations embeds the database's schema, in golang-migrate's numbered files.
//
// Each file runs in one transaction together with the change of version, so it must hold
// no BEGIN or COMMIT of its own.
package migrations

import "embed"

// Files holds every migration.
//
//go:embed *.sql
var Files embed.FS
