package store

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// ErrBadURL reports a database URL that cannot be used. It never holds the URL, which may hold a password.
var ErrBadURL = errors.New("the database URL cannot be used")

var errMalformedURL = fmt.Errorf("%w: it is malformed; write it as postgres://USER:PASSWORD@HOST:5432/DATABASE, with special "+
	"characters percent-encoded, and check that the files it names exist, and any PG* variables", ErrBadURL)

// libpqOptions are the options of psql's library that our driver would send to the server as
// settings. Those that demand a protection which we cannot give list the values that demand none.
var libpqOptions = map[string][]string{
	"hostaddr": nil, "fallback_application_name": nil, "ssl_min_protocol_version": nil, "ssl_max_protocol_version": nil,
	"keepalives": nil, "keepalives_idle": nil, "keepalives_interval": nil, "keepalives_count": nil,

	// These only tune, or belong to a way of logging in that then fails by itself.
	"tcp_user_timeout": nil, "load_balance_hosts": nil, "sslcompression": nil, "sslkeylogfile": nil, "gsslib": nil,
	"gssdelegation": nil, "oauth_issuer": nil, "oauth_client_id": nil, "oauth_client_secret": nil, "oauth_scope": nil,

	"gssencmode": {"", "disable", "prefer"}, "requiressl": {"", "0"}, "requirepeer": {""}, "sslcrl": {""}, "sslcrldir": {""},
	"replication": {"", "0", "off", "false", "no"},
}

var tlsVersions = map[string]uint16{
	"": 0, "tlsv1": tls.VersionTLS10, "tlsv1.1": tls.VersionTLS11, "tlsv1.2": tls.VersionTLS12, "tlsv1.3": tls.VersionTLS13,
}

func isURL(connection string) bool {
	return strings.HasPrefix(connection, "postgres://") || strings.HasPrefix(connection, "postgresql://")
}

// parseURL reads a URL, or a list of keywords and values, as psql does.
func parseURL(connection string) (*pgxpool.Config, error) {
	pool, err := pgxpool.ParseConfig(connection)
	if err == nil && pool.ConnConfig.RuntimeParams["hostaddr"] != "" && strings.HasPrefix(pool.ConnConfig.Host, "/") {
		// Without a host the driver has chosen a Unix socket, and so left out TLS.
		pool, err = pgxpool.ParseConfig(withOption(connection, "host", pool.ConnConfig.RuntimeParams["hostaddr"]))
	}
	if err != nil {
		return nil, errMalformedURL
	}
	if !strings.Contains(connection, "pool_max_conns") {
		pool.MaxConns = defaultConnections
	}
	config, options := &pool.ConnConfig.Config, map[string]string{}
	for name, harmless := range libpqOptions {
		options[name] = config.RuntimeParams[name]
		delete(config.RuntimeParams, name)
		if harmless != nil && !slices.Contains(harmless, options[name]) {
			return nil, fmt.Errorf("%w: fairenum cannot do what its option %s asks; leave that out, and protect the connection "+
				"with sslmode=verify-full", ErrBadURL, name)
		}
	}
	config.ConnectTimeout = cmp.Or(config.ConnectTimeout, connectTimeout)
	config.RuntimeParams["application_name"] = cmp.Or(config.RuntimeParams["application_name"], options["fallback_application_name"], "fairenum")
	config.RuntimeParams["client_encoding"] = "UTF8"
	if err := cmp.Or(setKeepalives(config, options), setTLSVersions(config, options), setHostAddresses(config, options["hostaddr"])); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrBadURL, err)
	}
	return pool, nil
}

func withOption(connection, name, value string) string {
	switch {
	case !isURL(connection):
		return connection + " " + name + "=" + value
	case strings.Contains(connection, "?"):
		return connection + "&" + name + "=" + url.QueryEscape(value)
	}
	return connection + "?" + name + "=" + url.QueryEscape(value)
}

func setKeepalives(config *pgconn.Config, options map[string]string) error {
	var numbers [4]int
	for i, name := range []string{"keepalives", "keepalives_idle", "keepalives_interval", "keepalives_count"} {
		number, err := strconv.Atoi(cmp.Or(options[name], "0"))
		if err != nil {
			return fmt.Errorf("its option %s must be a whole number", name)
		}
		numbers[i] = max(number, 0)
	}
	dialer := net.Dialer{Timeout: config.ConnectTimeout, KeepAlive: -1, KeepAliveConfig: net.KeepAliveConfig{
		Enable: options["keepalives"] == "" || numbers[0] != 0,
		Idle:   time.Duration(numbers[1]) * time.Second, Interval: time.Duration(numbers[2]) * time.Second, Count: numbers[3],
	}}
	config.DialFunc = dialer.DialContext
	return nil
}

// targets lists the driver's attempts to connect, in order. A host has two if TLS is optional.
func targets(config *pgconn.Config) []*pgconn.FallbackConfig {
	return append([]*pgconn.FallbackConfig{{Host: config.Host, Port: config.Port, TLSConfig: config.TLSConfig}}, config.Fallbacks...)
}

func setTLSVersions(config *pgconn.Config, options map[string]string) error {
	oldest, oldestKnown := tlsVersions[strings.ToLower(options["ssl_min_protocol_version"])]
	newest, newestKnown := tlsVersions[strings.ToLower(options["ssl_max_protocol_version"])]
	if !oldestKnown || !newestKnown {
		return errors.New("write a version of TLS as TLSv1.2 or TLSv1.3")
	}
	for _, target := range targets(config) {
		if target.TLSConfig != nil {
			target.TLSConfig.MinVersion, target.TLSConfig.MaxVersion = oldest, newest
		}
	}
	return nil
}

// setHostAddresses gives each host its numeric address. Its name still serves for TLS.
func setHostAddresses(config *pgconn.Config, list string) error {
	if list == "" {
		return nil
	}
	all := slices.CompactFunc(targets(config), func(a, b *pgconn.FallbackConfig) bool { return a.Host == b.Host && a.Port == b.Port })
	addresses, known := strings.Split(list, ","), map[string][]string{}
	if len(addresses) != len(all) {
		return errors.New("its option hostaddr must give one address for each host")
	}
	for i, address := range addresses {
		if address != "" {
			known[all[i].Host] = append(known[all[i].Host], address)
		}
	}
	lookUp := config.LookupFunc
	config.LookupFunc = func(ctx context.Context, host string) ([]string, error) {
		if found := known[host]; found != nil {
			return found, nil
		}
		return lookUp(ctx, host)
	}
	return nil
}

var (
	secretKeys     = []string{"password", "sslpassword", "oauth_client_secret"}
	keywordSetting = regexp.MustCompile(`([^\s=]+)\s*=\s*('(?:\\.|[^'\\])*'|(?:\\.|[^\s\\])*)`)
)

// ClientTarget splits a database URL into what any Postgres client may be given on its command
// line, and the password, which may not.
func ClientTarget(connection string) (target, password string, err error) {
	config, err := pgconn.ParseConfig(connection)
	if err != nil {
		return "", "", errMalformedURL
	}
	// Our driver takes any other key for an option of its own or a setting of the server's, and psql refuses both.
	withheld := func(key string) bool {
		_, setting := config.RuntimeParams[key]
		_, known := libpqOptions[key]
		return slices.Contains(secretKeys, key) || setting && !known && !slices.Contains([]string{"options", "application_name", "client_encoding"}, key)
	}
	if !isURL(connection) {
		var kept []string
		for _, setting := range keywordSetting.FindAllStringSubmatch(connection, -1) {
			if !withheld(setting[1]) {
				kept = append(kept, setting[0])
			}
		}
		return strings.Join(kept, " "), config.Password, nil
	}
	parsed, err := url.Parse(connection)
	if err != nil {
		return "", "", errMalformedURL
	}
	if parsed.User != nil {
		parsed.User = url.User(parsed.User.Username())
	}
	parsed.RawQuery = strings.Join(slices.DeleteFunc(strings.Split(parsed.RawQuery, "&"), func(setting string) bool {
		key, _, _ := strings.Cut(setting, "=")
		key, err := url.QueryUnescape(key)
		return err != nil || withheld(key)
	}), "&")
	if parsed.Path == "" {
		parsed.Path = "/" // or the two slashes after the scheme could go
	}
	return parsed.String(), config.Password, nil
}
