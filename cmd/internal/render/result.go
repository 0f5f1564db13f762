package render

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"fairenum/internal/format/statefile"
	"fairenum/internal/model"
	"fairenum/internal/store"
)

// rowsPerTable bounds the memory of a table, whose rows must all be seen before the first is written.
const rowsPerTable = 10_000

// ResultFormats maps the name of each format for the result of a query to its writer.
var ResultFormats = map[string]func(io.Writer, store.Result) error{"table": resultTable, "csv": resultCSV, "json": resultJSON}

func resultTable(out io.Writer, result store.Result) error {
	screen := NewScreen(out)
	var table Table
	for _, column := range result.Columns {
		table.Columns = append(table.Columns, Column{Title: column.Name, Numeric: column.Kind == store.NumberValue && !column.Array})
	}
	for row, err := range result.Rows {
		if err != nil {
			return err
		}
		if len(table.Rows) == rowsPerTable {
			screen.Table(table)
			screen.Gap()
			table.Rows = nil
		}
		if err := screen.Err(); err != nil {
			return err
		}
		table.Add(cellTexts(result.Columns, row)...)
	}
	screen.Table(table)
	return screen.Err()
}

// cellTexts returns a row as people read it, with nothing for NULL.
func cellTexts(columns []store.ResultColumn, row [][]byte) []string {
	texts := make([]string, len(row))
	for i, value := range row {
		texts[i] = string(value)
		if columns[i].Kind == store.BoolValue && !columns[i].Array && value != nil {
			texts[i] = fmt.Sprint(texts[i] == "t")
		}
	}
	return texts
}

func resultCSV(out io.Writer, result store.Result) error {
	cell := statefile.CSVCell
	if NewScreen(out).Terminal() {
		cell = func(text string) string { return statefile.CSVCell(Clean(text)) }
	}
	var titles []string
	for _, column := range result.Columns {
		titles = append(titles, cell(column.Name))
	}
	return writeRows(out, strings.Join(titles, ",")+"\n", result, func(line []byte, row [][]byte) []byte {
		texts := cellTexts(result.Columns, row)
		for i, column := range result.Columns {
			if column.Kind != store.NumberValue || column.Array {
				texts[i] = cell(texts[i])
			}
		}
		return append(line, strings.Join(texts, ",")...)
	})
}

// resultJSON writes an object for each row. A name that repeats gains _2, _3 and so on.
func resultJSON(out io.Writer, result store.Result) error {
	var keys []model.Label
	for _, column := range result.Columns {
		key := model.NameLabel(column.Name)
		for n := 2; slices.Contains(keys, key); n++ {
			key = model.NameLabel(fmt.Sprintf("%s_%d", column.Name, n))
		}
		keys = append(keys, key)
	}
	arrays := store.NewArrayReader()
	return writeRows(out, "", result, func(line []byte, row [][]byte) []byte {
		line = append(line, '{')
		for i, column := range result.Columns {
			line = append(append(append(line, when(i > 0, ",")...), keys[i]...), ':')
			if column.Array && row[i] != nil {
				line = appendJSONArray(line, arrays, column.Kind, row[i])
			} else {
				line = appendJSON(line, column.Kind, row[i])
			}
		}
		return model.PrintableJSON(append(line, '}'))
	})
}

func appendJSONArray(line []byte, arrays store.ArrayReader, kind store.ValueKind, value []byte) []byte {
	elements, flat := arrays.Elements(value)
	if !flat {
		return appendJSON(line, store.TextValue, value)
	}
	line = append(line, '[')
	for i, element := range elements {
		line = appendJSON(append(line, when(i > 0, ",")...), kind, element)
	}
	return append(line, ']')
}

// appendJSON writes as a string whatever JSON has no other way to write, such as NaN.
func appendJSON(line []byte, kind store.ValueKind, value []byte) []byte {
	switch {
	case value == nil:
		return append(line, "null"...)
	case kind == store.BoolValue:
		return fmt.Append(line, string(value) == "t")
	case kind != store.TextValue:
		if buffer := bytes.NewBuffer(line); json.Compact(buffer, value) == nil {
			return buffer.Bytes()
		}
	}
	return append(line, model.NameLabel(string(value))...)
}

func writeRows(out io.Writer, header string, result store.Result, appendRow func([]byte, [][]byte) []byte) error {
	buffer := bufio.NewWriter(out)
	_, _ = buffer.WriteString(header) // the buffer remembers an error
	var line []byte
	for row, err := range result.Rows {
		if err != nil {
			return err
		}
		line = append(appendRow(line[:0], row), '\n')
		if _, err := buffer.Write(line); err != nil {
			return err
		}
	}
	return buffer.Flush()
}
