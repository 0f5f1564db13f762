package e2e

import (
	"crypto/rand"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// tour uses every command that touches the database, on a new one.
const tour = `enqueue --wait --batch night triangle.coo >&2; enqueue --rule paper triangle.coo >&2; report cancel 2 >&2
	report resume --wait 2 >&2; enqueue triangle.coo >&2; worker --drain; report >&2; report show 1 >&2; report workers >&2
	report audit --exact >&2; report html 1 -o run.html; report html night -o night.html; report delete 3 >&2
	report psql -- -Xc SELECT >&2; report backup tour.dump; report states 1`

func TestEmbeddedDatabaseIgnoresPGVariables(t *testing.T) {
	sh := newShellWithoutDatabase(t)
	variables := []string{
		"PGSERVICE=work", "PGREQUIREAUTH=scram-sha-256", "PGCHANNELBINDING=require", "PGTARGETSESSIONATTRS=standby", "PGCONNECT_TIMEOUT=soon",
		"PGOPTIONS=-c default_transaction_read_only=on", "PGTZ=nowhere", "PGCLIENTENCODING=none", "PGDATA=" + sh.path("none"),
	}
	old, fresh := sh.with(sh.inNewHome().env.With(variables...)), sh.with(sh.inNewHome().env.With(variables...))
	old.keepServing()
	require.Equal(t, triangleStates, old.run(tour))
	require.Equal(t, "count\n2\n", fresh.run("report restore tour.dump; report sql --format csv 'SELECT count(*) FROM runs'"))

	_, stderr := old.expect(0, `enqueue --sampler probe triangle.coo; worker --drain --external 'probe=echo "service $PGSERVICE" >&2; exit 1'`)
	require.Contains(t, stderr, "service work", "an external sampler keeps them")
}

func TestURLTakesTheOptionsOfPsql(t *testing.T) {
	sh := newShellWithoutSchema(t)
	address := sh.url()
	require.Equal(t, triangleStates, sh.at(address.String()+"&keepalives=1&keepalives_idle=30&keepalives_interval=5&keepalives_count=3"+
		"&gssencmode=disable&tcp_user_timeout=9000&sslcompression=0&fallback_application_name=x&ssl_min_protocol_version=TLSv1.2"+
		"&hostaddr=127.0.0.1&statement_timeout=500").run(tour))

	password, _ := address.User.Password()
	keywords := fmt.Sprintf("hostaddr=127.0.0.1 port=%s dbname=%s user=fairenum password=%s keepalives=0", address.Port(), address.Path[1:], password)
	require.Equal(t, triangleStates, sh.at(keywords).run("report states 1"))
	require.Contains(t, sh.at(address.String()+"&gssencmode=require").refused("report"), "gssencmode")
	require.Contains(t, sh.at(address.String()+"&keepalives_idle=long").refused("report"), "keepalives_idle")
}

func TestCommandsIgnoreTheDefaultsOfARole(t *testing.T) {
	admin := newShell(t)
	sh := admin.asNewOwner("")
	for _, setting := range []string{
		"default_transaction_isolation = serializable", "statement_timeout = 500", "lock_timeout = 1", "search_path = nowhere",
		"DateStyle = German", "IntervalStyle = sql_standard", "extra_float_digits = -15", "bytea_output = escape",
		"standard_conforming_strings = off", "array_nulls = off", "exit_on_error = on",
	} {
		admin.psql("ALTER ROLE " + sh.url().User.Username() + " SET " + setting)
	}
	require.Equal(t, triangleStates, sh.run(tour))
	require.Equal(t, "third,day\n0.3333333333333333,2020-01-02\n",
		sh.run(`report sql --format csv "SELECT 1 / 3::float8 AS third, date '2020-01-02' AS day FROM runs WHERE run_id = 1"`))
	_, stderr := sh.expect(1, "report sql 'SELECT pg_sleep(60)'")
	require.Contains(t, stderr, "statement_timeout", "a user's own query keeps the limit")

	admin.psql("ALTER ROLE " + sh.url().User.Username() + " SET default_transaction_read_only = on")
	_, stderr = sh.expect(1, "enqueue triangle.coo")
	require.Contains(t, stderr, "default_transaction_read_only")
	require.Equal(t, triangleStates, sh.run("report backup tour.dump; report states 1"))
}

func TestDatabaseEncodings(t *testing.T) {
	admin := newShellWithoutSchema(t)
	const named = "enqueue --wait --batch Ω --tag Ω triangle.coo >&2; report sql --format csv 'SELECT batch FROM runs'; report backup a.dump"
	require.Equal(t, "batch\nΩ\n", admin.asNewOwner("ENCODING SQL_ASCII TEMPLATE template0").run(named))

	latin := admin.asNewOwner("ENCODING LATIN1 TEMPLATE template0")
	for _, script := range []string{named, "report restore a.dump"} {
		_, stderr := latin.expect(1, script)
		require.Contains(t, stderr, "the encoding LATIN1")
		require.NotContains(t, stderr, "SQLSTATE")
	}
	require.Equal(t, "\n", latin.psql("SELECT to_regnamespace('store')"))

	// An earlier release made its schema in any database.
	plain := admin.asNewOwner("")
	plain.run("enqueue --wait triangle.coo")
	admin.psql("UPDATE pg_database SET encoding = pg_char_to_encoding('LATIN1') WHERE datname = '" + plain.url().Path[1:] + "'")
	_, stderr := plain.expect(1, named)
	require.Contains(t, stderr, "Move the runs to a UTF8 database")
	plain.run("report backup b.dump")
	require.Equal(t, triangleStates, admin.run("report restore b.dump; report states 1"))
}

func TestLongNames(t *testing.T) {
	sh := newShell(t)
	var long strings.Builder // random, or Postgres would compress it
	for long.Len() < 4000 {
		long.WriteString(rand.Text())
	}
	sh = sh.with(sh.env.With("LONG="+long.String(), "LONGEST="+long.String()[:2000]))
	require.Contains(t, sh.refused("enqueue --batch $LONG triangle.coo"), "name is too long")
	require.Contains(t, sh.refused("report --batch $LONG"), "does not exist")
	require.Equal(t, "1\n", sh.run("enqueue --batch $LONGEST --tag $LONG triangle.coo"))
	require.Equal(t, "1", sh.object(0, "report --json --batch $LONGEST --tag $LONG").pick("run_id"))
}
