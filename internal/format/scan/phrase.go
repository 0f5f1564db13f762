package scan

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"fairenum/internal/model"
)

// Plural returns a count with its noun.
func Plural(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return strconv.Itoa(count) + " " + noun
}

// Quote shows a piece of a file in a message: short, and harmless to a terminal.
func Quote[T ~string | ~[]byte](text T) string { return strconv.Quote(Shorten(string(text))) }

// Shorten cuts text to a length that suits a message.
func Shorten(text string) string {
	const limit = 60
	if len(text) <= limit {
		return text
	}
	return strings.ToValidUTF8(text[:limit], "") + "…"
}

// Printable quotes text only if a terminal would not show it as it is.
func Printable(text string) string {
	if !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsGraphic(r) }) {
		return strconv.Quote(text)
	}
	return text
}

// ShowLabel shows a label in a message.
func ShowLabel(label model.Label) string { return Printable(Shorten(string(label))) }

// List joins names with commas.
func List[T ~string](names []T) string {
	words := make([]string, len(names))
	for i, name := range names {
		words[i] = string(name)
	}
	return strings.Join(words, ", ")
}
