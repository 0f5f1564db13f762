package store

import (
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
)

var (
	// withheldKey matches the settings that are secret, and those that only our driver knows.
	withheldKey    = regexp.MustCompile(`^(password|sslpassword|pool_\w+|\w+_cache_capacity|default_query_exec_mode)$`)
	keywordSetting = regexp.MustCompile(`([^\s=]+)\s*=\s*('(?:\\.|[^'\\])*'|(?:\\.|[^\s\\])*)`)
)

// ClientTarget splits a database URL into what any Postgres client may be given on its command
// line, and the password, which may not.
func ClientTarget(connection string) (target, password string, err error) {
	config, err := pgconn.ParseConfig(connection)
	if err != nil {
		return "", "", ErrBadURL
	}
	if !strings.HasPrefix(connection, "postgres://") && !strings.HasPrefix(connection, "postgresql://") {
		var kept []string
		for _, setting := range keywordSetting.FindAllStringSubmatch(connection, -1) {
			if !withheldKey.MatchString(setting[1]) {
				kept = append(kept, setting[0])
			}
		}
		return strings.Join(kept, " "), config.Password, nil
	}
	parsed, err := url.Parse(connection)
	if err != nil {
		return "", "", ErrBadURL
	}
	if parsed.User != nil {
		parsed.User = url.User(parsed.User.Username())
	}
	parsed.RawQuery = strings.Join(slices.DeleteFunc(strings.Split(parsed.RawQuery, "&"), func(setting string) bool {
		key, _, _ := strings.Cut(setting, "=")
		key, err := url.QueryUnescape(key)
		return err != nil || withheldKey.MatchString(key)
	}), "&")
	if parsed.Path == "" {
		parsed.Path = "/" // or the two slashes after the scheme could go
	}
	return parsed.String(), config.Password, nil
}
