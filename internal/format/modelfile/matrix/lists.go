package matrix

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"

	"fairenum/internal/format/modelfile/names"
	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

var errAbridged = errors.New(`"..." stands where Python left out entries; save the matrix with numpy.savetxt or numpy.save`)

// keepsEntries matches the types that Python prints around a matrix.
var keepsEntries = regexp.MustCompile(`(?i)^$|(array|mat|matrix|tensor|dataframe|float(32|64))$`)

// listsReader reads a matrix as JSON, Python and NumPy print it: [[1, 2], [0, 1]].
type listsReader struct {
	*scan.Python
	comments      *reader.TextFile
	terms         matrixTerms
	rows, columns int
	triples       bool // every row could be i, j and a weight
}

func readNestedLists(in *scan.Input, options reader.Options) (reader.Parsed, error) {
	comments, err := reader.LeadingComments(in, options)
	if err != nil {
		return reader.Parsed{}, err
	}
	r := listsReader{Python: scan.NewPython(in), comments: comments, terms: newMatrixTerms(options), triples: true}
	if err := r.read(); err != nil {
		return reader.Parsed{}, scan.OnLine(r.Line, err)
	}
	if r.rows != r.columns {
		return reader.Parsed{}, notSquare(r.rows, r.columns)
	}
	var doubt []scan.Warning
	if r.triples && r.rows == 3 && options.Format != reader.Matrix {
		doubt = scan.Warn(scan.DoubtfulLayout, `the three lists are read as a 3 × 3 matrix; if they are terms, save them as lines of "i j weight"`)
	}
	found := comments.Findings(fmt.Sprintf("A %d × %[1]d matrix as nested lists", r.rows), doubt...)
	return r.terms.build(found, model.IndexLabels(0, r.rows), comments.Vartype)
}

func (r *listsReader) read() error {
	function := string(r.Word())
	if r.Accept('=') {
		function = string(r.Word())
	}
	if !keepsEntries.MatchString(function) {
		return fmt.Errorf("%s may change the matrix, and nothing in a file is evaluated; save its result with numpy.savetxt", scan.Quote(function))
	}
	if r.Peek() != '(' {
		return cmp.Or(r.Items('[', r.readRow), r.End())
	}
	return cmp.Or(r.Items('(', func() error {
		if r.rows == 0 {
			return r.Items('[', r.readRow)
		}
		if string(r.Word()) != "dtype" || !r.Accept('=') {
			return errors.New("only a dtype may follow the rows")
		}
		return r.Skip()
	}), r.End())
}

func (r *listsReader) readRow() error {
	if r.Peek() == '.' {
		return errAbridged
	}
	j := 0
	err := r.Items('[', func() error {
		s, err := r.Scalar()
		switch {
		case err != nil:
			return err
		case string(s.Text) == "...":
			return errAbridged
		case j == model.MaxVariables || r.rows == model.MaxVariables:
			return model.ErrTooManyVariables
		}
		r.triples = r.triples && (j > 1 || names.IsIndex(s.Text))
		entry, width, err := s.Number()
		r.comments.Precision.NoteFloat(entry, width)
		j++
		return cmp.Or(err, r.terms.add(r.rows, j-1, entry))
	})
	if r.rows++; r.rows == 1 {
		r.columns = j
	} else if err == nil && j != r.columns {
		return fmt.Errorf("the row has %s, but the first has %d", scan.Plural(j, "number"), r.columns)
	}
	return err
}
