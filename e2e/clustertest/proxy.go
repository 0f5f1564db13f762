package clustertest

import (
	"bytes"
	"io"
	"net"
	"net/url"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
)

// Messages of the Postgres protocol, as they appear on an unencrypted connection.
var (
	copyReads = []byte("COPY store.read_batches")
	commit    = []byte("commit\x00")
)

// Proxy stands between commands and a test's Postgres, to disturb the commit of a run.
type Proxy struct {
	URL string

	server      string
	trap        atomic.Pointer[trap]
	silenced    atomic.Int64 // how many times Silence was called
	silenceNext atomic.Bool
	relays      sync.WaitGroup
}

// Fate is what becomes of a trapped COMMIT.
type Fate int

// The fates.
const (
	Deliver   Fate = iota
	CutBefore      // the connection ends before the server hears it
	CutAfter       // the server commits, and the connection ends before the client hears so
)

type trap struct {
	decide func() Fate
	sprung chan struct{}
}

// StartProxy returns a proxy on loopback for the database at a URL.
func StartProxy(tb testing.TB, databaseURL string) *Proxy {
	tb.Helper()
	address, err := url.Parse(databaseURL)
	require.NoError(tb, err)
	listener, err := new(net.ListenConfig).Listen(tb.Context(), "tcp", "127.0.0.1:0")
	require.NoError(tb, err)
	p := &Proxy{server: address.Host}
	address.Host = listener.Addr().String()
	p.URL = address.String()
	p.relays.Go(func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			p.relays.Go(func() { p.relay(tb, client) })
		}
	})
	tb.Cleanup(func() {
		listener.Close()
		p.relays.Wait()
	})
	return p
}

// Trap holds the next COMMIT of a transaction that stores reads until decide returns.
// The channel is closed once that COMMIT has met its fate.
func (p *Proxy) Trap(decide func() Fate) <-chan struct{} {
	t := &trap{decide, make(chan struct{})}
	p.trap.Store(t)
	return t.sprung
}

// Silence makes every connection that is open now drop what its client sends, as a firewall does that has forgotten it.
func (p *Proxy) Silence() { p.silenced.Add(1) }

// SilenceCommit does so to the next connection that stores reads. Its run's row is not locked by
// then, so heartbeats go on renewing the lease. The function that it returns tells whether that has happened.
func (p *Proxy) SilenceCommit() (happened func() bool) {
	p.silenceNext.Store(true)
	return func() bool { return !p.silenceNext.Load() }
}

func (p *Proxy) relay(tb testing.TB, client net.Conn) {
	defer client.Close()
	server, err := new(net.Dialer).DialContext(tb.Context(), "tcp", p.server)
	if err != nil {
		return
	}
	defer server.Close()
	replied := make(chan struct{})
	go func() {
		defer close(replied)
		defer client.Close()
		_, _ = io.Copy(client, server) // an error ends the connection
	}()

	silenced := p.silenced.Load()
	buffer, storesReads := make([]byte, 64<<10), false
	for {
		size, err := client.Read(buffer)
		if err != nil {
			return
		}
		message, fate, sprung := buffer[:size], Deliver, func() {}
		storesReads = storesReads || bytes.Contains(message, copyReads)
		if storesReads && p.silenceNext.Swap(false) || p.silenced.Load() != silenced {
			_, _ = io.Copy(io.Discard, client) // until it gives up, which the server never learns
			select {
			case <-replied:
			case <-tb.Context().Done():
			}
			return
		}
		if storesReads && bytes.HasSuffix(message, commit) {
			storesReads = false
			if t := p.trap.Swap(nil); t != nil {
				fate, sprung = t.decide(), func() { close(t.sprung) }
			}
		}
		if fate != Deliver {
			client.Close()
		}
		if fate != CutBefore {
			_, err = server.Write(message)
		}
		if fate == CutAfter {
			<-replied
		}
		if sprung(); err != nil || fate != Deliver {
			return
		}
	}
}
