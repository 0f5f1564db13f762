package embedded

import (
	"context"
	"errors"
	"net"
	"os"
	"syscall"

	"github.com/alicebob/miniredis/v2"
	"github.com/alicebob/miniredis/v2/server"
	"github.com/redis/go-redis/v9"
)

// Queue is a Redis inside this process. It has no address, so nobody else can reach it, and it
// keeps nothing: the reconciler fills it from Postgres.
type Queue struct {
	redis  *miniredis.Miniredis
	client *redis.Client
}

// StartQueue returns an empty queue.
func StartQueue() (*Queue, error) {
	mini := miniredis.NewMiniRedis()
	mini.ClockTTL(true)
	first, err := mini.Dial() // starts it without a listener
	if err != nil {
		return nil, err
	}
	srv := mini.Server()
	dial := func(context.Context, string, string) (net.Conn, error) { return connect(srv) }
	// The address is never dialled. It is a number because go-redis would look a name up in the DNS.
	return &Queue{mini, redis.NewClient(&redis.Options{Addr: "127.0.0.1:0", Dialer: dial})}, first.Close()
}

// Client returns the queue's client, which Close closes.
func (q *Queue) Client() *redis.Client { return q.client }

// Close drops the queue.
func (q *Queue) Close() error {
	defer q.redis.Close()
	return q.client.Close()
}

// connect uses a socket pair, because miniredis's own pipe has no buffer: a client still writing
// a pipeline and a server writing its first reply would wait for each other.
func connect(srv *server.Server) (net.Conn, error) {
	syscall.ForkLock.RLock() // keeps the pair from leaking into a child
	pair, err := syscall.Socketpair(syscall.AF_UNIX, syscall.SOCK_STREAM, 0)
	if err == nil {
		syscall.CloseOnExec(pair[0])
		syscall.CloseOnExec(pair[1])
	}
	syscall.ForkLock.RUnlock()
	if err != nil {
		return nil, os.NewSyscallError("socketpair", err)
	}
	near, far := os.NewFile(uintptr(pair[0]), "queue"), os.NewFile(uintptr(pair[1]), "queue")
	defer near.Close()
	defer far.Close()
	served, err := net.FileConn(far)
	if err != nil {
		return nil, err
	}
	conn, err := net.FileConn(near)
	if err != nil {
		return nil, errors.Join(err, served.Close())
	}
	srv.ServeConn(served)
	return conn, nil
}
