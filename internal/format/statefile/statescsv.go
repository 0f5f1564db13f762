package statefile

import (
	"strconv"
	"strings"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// classSizeName is that of the column, member or vector that Layout.Classes adds.
const classSizeName = "class_size"

// statesColumns follow the variables in a CSV file of states.
var statesColumns = []string{"objective", "hits", "origin"}

func (w *stateWriter) writeCSV() error {
	for _, title := range columnTitles(w.labels) {
		w.printf("%s,", quoteCell(title))
	}
	if w.printf("%s", strings.Join(statesColumns, ",")); w.Classes {
		w.printf(",%s", classSizeName)
	}
	w.printf("\n")
	values := w.newStateText(w.appendValue, ',')
	var origin, originCell string
	return w.eachRow(func(line []byte, row Row) []byte {
		if row.Origin != origin {
			origin, originCell = row.Origin, CSVCell(row.Origin)
		}
		line = append(w.appendDecimal(values.append(line, row.State), row.Objective), ',')
		line = append(strconv.AppendInt(line, row.Hits, 10), ',')
		return append(w.appendClassSize(append(line, originCell...), ",", row), '\n')
	})
}

// columnTitles gives each label a title of its own that no spreadsheet takes for a formula.
// A name keeps its JSON quotes where it would otherwise clash, as "0" does with 0, or be altered.
func columnTitles(labels []model.Label) []string {
	titles, uses := make([]string, len(labels)), make(map[string]int, len(labels))
	for _, column := range statesColumns {
		uses[column]++
	}
	for i, label := range labels {
		titles[i] = label.Text()
		uses[titles[i]]++
	}
	for i, title := range titles {
		fragile := title == "" || title != strings.TrimSpace(title) || title[0] == '"' || title[0] == '\'' || title[0] == '#'
		if uses[title] > 1 || fragile || scan.Printable(title) != title {
			title = labelJSON(labels[i])
		}
		titles[i] = defuse(title)
	}
	return titles
}

// CSVCell returns text as one cell that no spreadsheet takes for a formula.
func CSVCell(text string) string { return quoteCell(defuse(text)) }

// defuse puts an apostrophe before text that a spreadsheet would compute.
func defuse(text string) string {
	if strings.IndexAny(strings.TrimLeft(text, " "), "=+-@＝＋－＠\t\r") == 0 {
		return "'" + text
	}
	return text
}

// quoteCell also quotes the separators of other locales, which could start a cell of their own.
func quoteCell(text string) string {
	if !strings.ContainsAny(text, "\",;|\t\r\n ") {
		return text
	}
	return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
}
