package render

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/mattn/go-runewidth"
	"golang.org/x/term"
)

// Style is a terminal's code for a colour or a weight. The zero value is plain text.
type Style string

const (
	plain  Style = ""
	bold   Style = "1"
	dim    Style = "2"
	red    Style = "31"
	green  Style = "32"
	yellow Style = "33"
)

// widestProse keeps sentences readable on a wide terminal.
const widestProse = 110

// Screen writes for people: wrapped and coloured on a terminal, plain anywhere else.
// It cleans all text, and remembers the first error so that callers check only Err.
type Screen struct {
	out     io.Writer
	columns func() int // 0 unless out is a terminal
	colour  bool
	err     error
}

// NewScreen returns a screen on out. NO_COLOR turns colour off, and TERM=dumb all but plain lines.
func NewScreen(out io.Writer) *Screen {
	s := &Screen{out: out, columns: func() int { return 0 }}
	file, isFile := out.(*os.File)
	if !isFile || !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" {
		return s
	}
	s.colour = os.Getenv("NO_COLOR") == ""
	s.columns = func() int {
		if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 0 {
			return width
		}
		return 80
	}
	return s
}

// Terminal reports whether a person is reading along.
func (s *Screen) Terminal() bool { return s.columns() > 0 }

// Err returns the first error in writing.
func (s *Screen) Err() error { return s.err }

// Say writes a paragraph.
func (s *Screen) Say(format string, args ...any) {
	s.paragraph(plain, "", fmt.Sprintf(format, args...))
}

// Warn writes a paragraph that is marked as a warning.
func (s *Screen) Warn(format string, args ...any) {
	s.paragraph(yellow, "warning: ", fmt.Sprintf(format, args...))
}

// Suggest writes what a command is good for, and the command on a line that is never wrapped.
func (s *Screen) Suggest(purpose, command string) {
	s.Say("%s:", purpose)
	s.write("  " + s.paint(bold, Clean(command)) + "\n")
}

// Gap writes an empty line.
func (s *Screen) Gap() { s.write("\n") }

func (s *Screen) heading(text string) {
	s.Gap()
	s.paragraph(bold, "", text)
}

func (s *Screen) bullet(text string) { s.paragraph(plain, "  - ", text) }

// paragraph writes text after a lead, and indents its later lines as far. The style is the lead's, if there is one.
func (s *Screen) paragraph(style Style, lead, text string) {
	indent := runewidth.StringWidth(lead)
	prefix := s.paint(style, lead)
	if lead != "" {
		style = plain
	}
	width := 0
	if columns := s.columns(); columns > 0 {
		width = max(min(columns, widestProse)-indent, 1)
	}
	for _, line := range wrap(Clean(text), width) {
		s.write(prefix + s.paint(style, line) + "\n")
		prefix = strings.Repeat(" ", indent)
	}
}

// Field is a named value of a summary.
type Field struct{ Name, Value string }

// fields writes the values that are not empty, in a column beside their names.
func (s *Screen) fields(fields ...Field) {
	width := 0
	for _, f := range fields {
		width = max(width, len(f.Name))
	}
	for _, f := range fields {
		if f.Value != "" {
			s.paragraph(dim, fmt.Sprintf("  %-*s  ", width, f.Name), f.Value)
		}
	}
}

func (s *Screen) paint(style Style, text string) string {
	if !s.colour || style == plain || text == "" {
		return text
	}
	return "\x1b[" + string(style) + "m" + text + "\x1b[0m"
}

func (s *Screen) write(text string) {
	if s.err == nil {
		_, s.err = io.WriteString(s.out, text)
	}
}

// wrap breaks text at spaces into lines of at most width cells. A width of 0 means no limit.
func wrap(text string, width int) []string {
	if width == 0 {
		return []string{text}
	}
	words := strings.Split(text, " ")
	lines := []string{words[0]}
	for _, word := range words[1:] {
		if last := &lines[len(lines)-1]; runewidth.StringWidth(*last)+1+runewidth.StringWidth(word) <= width {
			*last += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
