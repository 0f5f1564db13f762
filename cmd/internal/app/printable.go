package app

import (
	"os"
	"regexp"
	"strings"

	"fairenum/cmd/internal/render"
)

const hidden = "xxxxx"

var (
	// userPassword reaches to the last @, since a mistyped URL may hold more of them.
	userPassword    = regexp.MustCompile(`(://[^:/\s]*:)\S*@`)
	keywordPassword = regexp.MustCompile(`(?i)(password\s*=\s*)('(?:\\.|[^'\\])*'|[^\s&]+)`)
	// anyUserPassword is for a text known to be one URL, where even spaces may belong to the password.
	anyUserPassword = regexp.MustCompile(`(?s)^((?:[\w+-]+:/+)?[^:]*:).*@`)
)

// Printable returns the lines of err without passwords or control characters.
func Printable(err error) string {
	lines := strings.Split(strings.TrimRight(Redact(err.Error()), "\n"), "\n")
	for i, line := range lines {
		lines[i] = render.Clean(strings.ReplaceAll(line, "\t", "  "))
	}
	return strings.Join(lines, "\n")
}

// Redact hides the passwords of any URLs and connection strings in text.
func Redact(text string) string {
	for _, name := range []string{EnvDatabaseURL, EnvRedisURL} {
		if url := os.Getenv(name); url != "" {
			text = strings.ReplaceAll(text, url, anyUserPassword.ReplaceAllString(url, "${1}"+hidden+"@"))
		}
	}
	text = userPassword.ReplaceAllString(text, "${1}"+hidden+"@")
	return keywordPassword.ReplaceAllString(text, "${1}"+hidden)
}
