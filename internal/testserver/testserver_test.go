package testserver

import (
	"bufio"
	"fmt"
	"net"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/require"
)

func query(t *testing.T, url, sql string) (value string) {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	require.NoError(t, err)
	defer conn.Close(t.Context())
	results, err := conn.PgConn().Exec(t.Context(), sql).ReadAll()
	require.NoError(t, err)
	return string(results[len(results)-1].Rows[0][0])
}

func listening(t *testing.T, addr string) bool {
	t.Helper()
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", addr)
	return err == nil && conn.Close() == nil
}

func TestPostgresKeepsItsDataAcrossACrash(t *testing.T) {
	t.Parallel()
	server := StartPostgres(t, "work_mem=7MB")
	url := server.Database(t)
	require.Equal(t, "7MB", query(t, url, "CREATE TABLE kept AS SELECT 42; SHOW work_mem"))
	require.Empty(t, query(t, server.Database(t), "SELECT to_regclass('kept')"))
	server.Stop(t)
	require.False(t, listening(t, server.Addr()))
	server.Start(t)
	require.Equal(t, "42", query(t, url, "TABLE kept"))
}

func TestRedisComesBackEmpty(t *testing.T) {
	t.Parallel()
	server := StartRedis(t, "--requirepass", "secret")
	client := redis.NewClient(&redis.Options{Addr: server.Addr(), Password: "secret"})
	defer client.Close()
	require.NoError(t, client.Set(t.Context(), "key", 1, 0).Err())
	server.Stop(t)
	server.Start(t)
	require.ErrorIs(t, client.Get(t.Context(), "key").Err(), redis.Nil)
}

func TestRedisAsSentinel(t *testing.T) {
	t.Parallel()
	primary := strings.Split(StartRedis(t).Addr(), ":")
	sentinel := StartRedis(t, "--sentinel", "monitor", "main", primary[0], primary[1], "1")
	client := redis.NewSentinelClient(&redis.Options{Addr: sentinel.Addr()})
	defer client.Close()
	addr, err := client.GetMasterAddrByName(t.Context(), "main").Result()
	require.NoError(t, err)
	require.Equal(t, primary, addr)
}

func TestServersEndWithAKilledTestBinary(t *testing.T) {
	t.Parallel()
	const asVictim = "TESTSERVER_VICTIM"
	if os.Getenv(asVictim) != "" {
		postgres := StartPostgres(t)
		fmt.Println(postgres.Addr(), StartRedis(t).Addr(), postgres.process.folder)
		time.Sleep(time.Minute)
		return
	}
	victim := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	victim.Env = append(os.Environ(), asVictim+"=1")
	output, err := victim.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, victim.Start())
	var postgres, queue, folder string
	_, err = fmt.Fscanln(bufio.NewReader(output), &postgres, &queue, &folder)
	require.NoError(t, err)
	require.True(t, listening(t, postgres) && listening(t, queue))

	require.NoError(t, victim.Process.Kill())
	require.Error(t, victim.Wait())
	require.Eventually(t, func() bool {
		_, err := os.Stat(folder)
		return os.IsNotExist(err) && !listening(t, postgres) && !listening(t, queue)
	}, 30*time.Second, 50*time.Millisecond)
}
