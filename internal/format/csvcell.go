package format

// CSVCell returns text as a cell that no spreadsheet takes for a formula.
func CSVCell(text string) string { return quoteCell(defuse(text)) }
