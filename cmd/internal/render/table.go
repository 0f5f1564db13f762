package render

import (
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"
)

const (
	columnGap       = "  "
	narrowestColumn = 10
)

// Column describes one column of a Table.
type Column struct {
	Title   string
	Numeric bool // aligned to the right

	// On a terminal that is too narrow, a column that shrinks loses the start of its longest
	// cells, and then the optional columns go, from the right.
	Shrinks  bool
	Optional bool

	style func(cell string) Style
}

// Table is rows of text under titles.
type Table struct {
	Columns []Column
	Rows    [][]string
}

// Add appends a row, with one cell for each column.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// withoutEmptyColumns leaves out the optional columns whose cells are all empty, as a page needs it.
func (t *Table) withoutEmptyColumns() Table {
	for i, width := range slices.Backward(t.fit(0)) {
		if width > 0 {
			continue
		}
		t.Columns = slices.Delete(t.Columns, i, i+1)
		for r, row := range t.Rows {
			t.Rows[r] = slices.Delete(row, i, i+1)
		}
	}
	return *t
}

// Table writes t. An optional column is left out when all its cells are empty.
func (s *Screen) Table(t Table) {
	widths := t.fit(s.columns())
	titles := make([]string, len(t.Columns))
	for i, column := range t.Columns {
		titles[i] = column.Title
	}
	var text strings.Builder
	text.WriteString(s.paint(bold, t.line(titles, widths, func(_ Style, cell string) string { return cell })) + "\n")
	for _, row := range t.Rows {
		text.WriteString(t.line(row, widths, s.paint) + "\n")
	}
	s.write(text.String())
}

// fit returns the width of each column, 0 for one that is left out, within limit cells if it is not 0.
func (t *Table) fit(limit int) []int {
	widths := make([]int, len(t.Columns))
	for i, column := range t.Columns {
		for _, row := range t.Rows {
			widths[i] = max(widths[i], runewidth.StringWidth(Clean(row[i])))
		}
		if widths[i] > 0 || !column.Optional {
			widths[i] = max(widths[i], runewidth.StringWidth(Clean(column.Title)), 1)
		}
	}
	if limit == 0 {
		return widths
	}
	for i, column := range slices.Backward(t.Columns) {
		if column.Optional && totalWidth(t.shrunk(widths, limit)) > limit {
			widths[i] = 0
		}
	}
	return t.shrunk(widths, limit)
}

func (t *Table) shrunk(widths []int, limit int) []int {
	widths = slices.Clone(widths)
	for i, column := range t.Columns {
		if excess := totalWidth(widths) - limit; column.Shrinks && excess > 0 {
			widths[i] = max(widths[i]-excess, min(widths[i], narrowestColumn))
		}
	}
	return widths
}

func totalWidth(widths []int) int {
	total := -len(columnGap)
	for _, width := range widths {
		if width > 0 {
			total += width + len(columnGap)
		}
	}
	return total
}

func (t *Table) line(cells []string, widths []int, paint func(Style, string) string) string {
	var padded []string
	for i, column := range t.Columns {
		if widths[i] == 0 {
			continue
		}
		cell := Clean(cells[i])
		if excess := runewidth.StringWidth(cell) - widths[i]; excess > 0 {
			cell = runewidth.TruncateLeft(cell, excess+runewidth.StringWidth("…"), "…")
		}
		padding := strings.Repeat(" ", max(widths[i]-runewidth.StringWidth(cell), 0))
		if column.style != nil {
			cell = paint(column.style(cell), cell)
		}
		if column.Numeric {
			padded = append(padded, padding+cell)
		} else {
			padded = append(padded, cell+padding)
		}
	}
	return strings.TrimRight(strings.Join(padded, columnGap), " ")
}
