package modelfile

import (
	"bytes"
	"errors"
	"regexp"
	"slices"

	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/scan"
)

const (
	lpSolveAdvice = "it looks like the LP format of lp_solve, which is not read; have lp_solve write it in the LP format of CPLEX"
	qaplibAdvice  = "it looks like a QAPLIB file, whose flows and distances are no binary model; write the assignment as an LP file, with a bit for each facility and place"
	throughEdges  = "load it with networkx, save it with write_edgelist, and say --format maxcut or --format clique"
)

// foreignTexts are formats that are not read, by how they start.
var foreignTexts = []struct {
	start  *regexp.Regexp
	advice string
}{
	{regexp.MustCompile(`\A\s*/\*(?s:.*)\*/\s*(?i:m(in|ax)\w*):`), lpSolveAdvice},
	{regexp.MustCompile(reader.AfterComments + `QPLIB_\d+\s`), "it is a QPLIB file, which is not read; take the instance's LP file"},
	{regexp.MustCompile(`\ANAME\s*:(?s:.*)\nDIMENSION\s*:`), "it is a TSPLIB file, which holds no binary model; build the tour's QUBO, and save that as a matrix or a dict"},
	{regexp.MustCompile(`\A\s*<(?s:.*)<(graphml|gexf)\b`), "it is a graph in GraphML or GEXF, which is not read; " + throughEdges},
	{regexp.MustCompile(`\A(Creator .*\n)?\s*graph\s*\[|\A\s*(strict )?(di)?graph\b[^\n]*\{\s*\n|\A\*(?i:vertices)\s`),
		"it is a graph in GML, DOT or Pajek's format, which is not read; " + throughEdges},
	{regexp.MustCompile(`\A\s*\{\s*"directed"\s*:`), "it is a graph in networkx's JSON, which is not read; " + throughEdges},
	{regexp.MustCompile(`(?i)\A\s*<(!doctype html|html)`), "it is a web page; download the raw file instead"},
	{regexp.MustCompile(`\Aversion https://git-lfs`), "it is a Git LFS pointer and not the file itself; fetch that with git lfs pull"},
	{regexp.MustCompile(`\A\s*(\w+\()?\[\s*\(`), "it is a Python list of tuples; save terms with str(dict(Q)), and a graph with networkx's write_edgelist"},
	{regexp.MustCompile(`\A\s*[^#\s{][^{=(\n]*\n\s*\{\s*"?\(`), "there is text before the dict; remove it, or start it with #"},
	{regexp.MustCompile(`\A\s*\{'type': '`), "it is a dimod object as Python prints it; save it with json.dump instead"},
}

func refuseForeignText(in *scan.Input) error {
	start := in.Head[:min(len(in.Head), 64<<10)]
	for _, foreign := range foreignTexts {
		if foreign.start.Match(start) {
			return errors.New(foreign.advice)
		}
	}
	return nil
}

// isQAPLIB reports whether a file is a size n and two matrices of n × n numbers.
func isQAPLIB(in *scan.Input) bool {
	fields := bytes.Fields(in.Head)
	if len(fields) == 0 || slices.ContainsFunc(fields, func(field []byte) bool { return !scan.IsNumber(field) }) {
		return false
	}
	n, _ := scan.ParseInteger(fields[0])
	return n > 2 && n < int64(len(fields)) && int64(len(fields)) == 1+2*n*n
}
