// Package html draws runs, batches and the paper's experiment as pages that need no other file.
//
// The charts are SVG from gonum/plot and hold only numbers. Whatever a user wrote goes through
// the templates, which escape it, and the pages forbid every request and every script but their own.
package html

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"html/template"
	"io"
	"unicode/utf8"

	"fairenum/cmd/internal/render"
)

var (
	//go:embed assets/*.html
	templates embed.FS
	//go:embed assets/page.css
	styleSheet string
	//go:embed assets/sort.js
	sortScript string
)

// Bounds on users' text, in characters, which keep a page small and its layout whole.
const (
	longestLabel = 40
	longestPath  = 160
	longestText  = 2000
)

// tile is one large number at the top of a page.
type tile struct{ Name, Value string }

func writePage[T any](w io.Writer, name string, page T) error {
	hash := sha256.Sum256([]byte(sortScript))
	parsed, err := template.New(name).Funcs(template.FuncMap{
		"styleSheet": func() template.CSS { return template.CSS(styleSheet) },
		"sortScript": func() template.JS { return template.JS(sortScript) },
		"scriptHash": func() string { return base64.StdEncoding.EncodeToString(hash[:]) },
		"count":      render.Count,
		"text":       func(text string) string { return shorten(text, longestText) },
	}).ParseFS(templates, "assets/parts.html", "assets/"+name)
	if err != nil {
		return err
	}
	return parsed.Execute(w, page)
}

// shorten makes control characters visible, and cuts the middle out of a text that is too long.
func shorten(text string, limit int) string {
	if text = render.Clean(text); utf8.RuneCountInString(text) <= limit {
		return text
	}
	runes := []rune(text)
	return string(runes[:limit/2]) + "…" + string(runes[len(runes)-limit/2+1:])
}
