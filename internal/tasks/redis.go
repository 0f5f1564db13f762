package tasks

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net/url"
	"os"
	"sync"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/redis/go-redis/v9/logging"
)

const redisErrorPause = 200 * time.Millisecond

// errRedisURL leaves out the URL, which may hold a password.
var errRedisURL = errors.New("the Redis URL is malformed: write it as redis://USER:PASSWORD@HOST:6379/DATABASE, " +
	"or rediss:// for TLS, with special characters percent-encoded")

// silenceRedis turns off go-redis's own log, which repeats every error that it also returns.
var silenceRedis = sync.OnceFunc(logging.Disable)

// NewRedisClient returns a client for a URL in go-redis's form, without connecting. The option
// master_name makes the hosts sentinels. With rediss://, the options ca_file, cert_file and
// key_file name PEM files.
func NewRedisClient(text string) (redis.UniversalClient, error) {
	silenceRedis()
	address, err := url.Parse(text)
	if err != nil {
		return nil, errRedisURL
	}
	query := address.Query()
	files := tlsFiles{ca: query.Get("ca_file"), cert: query.Get("cert_file"), key: query.Get("key_file")}
	query.Del("ca_file")
	query.Del("cert_file")
	query.Del("key_file")
	address.RawQuery = query.Encode()

	var client *redis.Client
	if query.Has("master_name") {
		client, err = newSentinelClient(address.String(), files)
	} else {
		client, err = newPlainClient(address.String(), files)
	}
	if err != nil {
		return nil, err
	}
	client.AddHook(pauseOnError{})
	return client, nil
}

func newPlainClient(address string, files tlsFiles) (*redis.Client, error) {
	options, err := redis.ParseURL(address)
	if err != nil {
		return nil, errRedisURL
	}
	if err := files.addTo(options.TLSConfig); err != nil {
		return nil, err
	}
	options.ContextTimeoutEnabled = true
	return redis.NewClient(options), nil
}

func newSentinelClient(address string, files tlsFiles) (*redis.Client, error) {
	options, err := redis.ParseFailoverURL(address)
	if err != nil || options.MasterName == "" || options.RouteByLatency || options.RouteRandomly {
		return nil, errRedisURL
	}
	if err := files.addTo(options.TLSConfig); err != nil {
		return nil, err
	}
	if options.TLSConfig != nil {
		options.TLSConfig.ServerName = "" // each sentinel and master is checked against its own name
	}
	options.ContextTimeoutEnabled = true
	return redis.NewFailoverClient(options), nil
}

type tlsFiles struct{ ca, cert, key string }

func (f tlsFiles) addTo(config *tls.Config) error {
	if config == nil && f != (tlsFiles{}) {
		return errors.New("the Redis URL names certificates, so it must begin with rediss://")
	}
	if f.ca != "" {
		pem, err := os.ReadFile(f.ca)
		if err != nil {
			return fmt.Errorf("the Redis URL's ca_file: %w", err)
		}
		if config.RootCAs = x509.NewCertPool(); !config.RootCAs.AppendCertsFromPEM(pem) {
			return fmt.Errorf("the Redis URL's ca_file %s holds no PEM certificate", f.ca)
		}
	}
	if f.cert != "" || f.key != "" {
		pair, err := tls.LoadX509KeyPair(f.cert, f.key)
		if err != nil {
			return fmt.Errorf("the Redis URL's cert_file and key_file: %w", err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	return nil
}

// pauseOnError slows down asynq's poller, which asks again at once after an error and would
// take a core from the samplers for as long as Redis refuses.
type pauseOnError struct{}

func (pauseOnError) DialHook(next redis.DialHook) redis.DialHook { return next }

func (pauseOnError) ProcessPipelineHook(next redis.ProcessPipelineHook) redis.ProcessPipelineHook {
	return next
}

func (pauseOnError) ProcessHook(next redis.ProcessHook) redis.ProcessHook {
	return func(ctx context.Context, cmd redis.Cmder) error {
		err := next(ctx, cmd)
		if err != nil && cmd.Name() == "evalsha" && !errors.Is(err, redis.Nil) && !errors.Is(err, redis.ErrNoScript) &&
			!redis.HasErrorPrefix(err, "NOSCRIPT") {
			sleep(ctx, redisErrorPause)
		}
		return err
	}
}

// sleep waits for the duration, and reports whether ctx is still live.
func sleep(ctx context.Context, duration time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(duration):
		return true
	}
}
