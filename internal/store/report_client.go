package store

import (
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
)

var (
	// secretKey matches the settings that are secret.
	secretKey      = regexp.MustCompile(`^(password|sslpassword|oauth_client_secret)$`)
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
		return secretKey.MatchString(key) || setting && !known && !slices.Contains([]string{"options", "application_name", "client_encoding"}, key)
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
