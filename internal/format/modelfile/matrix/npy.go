package matrix

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"regexp"
	"strconv"

	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/modelfile/rounding"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

var numPyType = regexp.MustCompile(`^[<>|](f[48]|[iu][1248]|b1)$`)

// numPyReader reads what numpy.save writes for a square array.
type numPyReader struct {
	in        *scan.Binary
	dtype     string // such as <f8
	byColumns bool
	shape     []int
	precision rounding.Precision
}

func readNumPy(in *scan.Input, options reader.Options) (reader.Parsed, error) {
	r := numPyReader{in: scan.NewBinary(in)}
	if err := r.readHeader(); err != nil {
		return reader.Parsed{}, err
	}
	terms, n := newMatrixTerms(options), r.shape[0]
	triples := n == 3
	for k := range n * n {
		i, j := k/n, k%n
		if r.byColumns {
			i, j = j, i
		}
		entry, err := r.readEntry()
		if err == nil {
			err = terms.add(i, j, entry)
		}
		if err != nil {
			return reader.Parsed{}, fmt.Errorf("the entry [%d, %d]: %w", i, j, err)
		}
		triples = triples && (j > 1 || entry.Sign() >= 0 && entry.Exponent >= 0)
	}
	if _, err := r.in.ReadByte(); !errors.Is(err, io.EOF) {
		return reader.Parsed{}, cmp.Or(err, errors.New("data follows the array; a file holds one"))
	}
	found := reader.NewFindings(fmt.Sprintf("A %d × %[1]d NumPy array", n), &r.precision)
	if triples && options.Format != reader.Matrix {
		found.Warnings = scan.Warn(scan.DoubtfulLayout, `the array is read as a 3 × 3 matrix; if its rows are terms, save them as lines of "i j weight"`)
	}
	return terms.build(found, model.IndexLabels(0, n), "")
}

func (r *numPyReader) readHeader() error {
	r.in.Word(len(scan.NumPyMagic))
	version := byte(r.in.Word(2))
	lengthBytes := map[byte]int{1: 2, 2: 4, 3: 4}[version]
	length := r.in.Word(lengthBytes)
	if r.in.Err != nil || lengthBytes == 0 {
		return cmp.Or(r.in.Err, fmt.Errorf("version %d of NumPy's format is not supported; 1 to 3 are", version))
	}
	header := scan.NewPython(io.LimitReader(r.in, int64(length)))
	if err := cmp.Or(header.Members(func(name string) error { return r.readMember(header, name) }), header.End()); err != nil {
		return fmt.Errorf("in the header: %w", err)
	}
	switch {
	case !numPyType.MatchString(r.dtype):
		return fmt.Errorf("the array holds %s, and only integers, booleans, float32 and float64 are read; objects are pickles, "+
			"which could run code; save a dict with str(Q), and convert numbers with astype(float)", scan.Quote(r.dtype))
	case len(r.shape) != 2:
		return fmt.Errorf("the array has %s, but a matrix has 2", scan.Plural(len(r.shape), "dimension"))
	case r.shape[0] != r.shape[1]:
		return notSquare(r.shape[0], r.shape[1])
	}
	return nil
}

func (r *numPyReader) readMember(header *scan.Python, name string) (err error) {
	switch {
	case name == "descr" && header.AtText():
		r.dtype, err = header.Text()
	case name == "descr":
		r.dtype, err = "records", header.Skip()
	case name == "fortran_order":
		r.byColumns = string(header.Word()) == "True"
	case name == "shape":
		err = header.Items('(', func() error {
			size, ok := scan.ParseInteger(bytes.TrimSuffix(header.Word(), []byte("L"))) // Python 2 marks long integers
			if r.shape = append(r.shape, int(size)); !ok || size < 0 || size > model.MaxVariables || len(r.shape) > 64 {
				return fmt.Errorf("the shape is damaged, or past the limit of %d variables", model.MaxVariables)
			}
			return nil
		})
	default:
		err = header.Skip()
	}
	return err
}

func (r *numPyReader) readEntry() (model.Decimal, error) {
	size := int(r.dtype[2] - '0')
	word := r.in.Word(size)
	if r.dtype[0] == '>' {
		word = bits.ReverseBytes64(word) >> (64 - 8*size)
	}
	switch kind := r.dtype[1]; {
	case r.in.Err != nil || word == 0:
		return model.Decimal{}, r.in.Err
	case kind == 'f':
		entry, err := rounding.BitsDecimal(word, size)
		r.precision.NoteFloat(entry, 8*size)
		return entry, err
	case kind == 'i':
		unused := 64 - 8*size
		return model.NewDecimal(int64(word<<unused) >> unused).Reduced(), nil
	}
	return model.ParseDecimal(strconv.AppendUint(nil, word, 10))
}
