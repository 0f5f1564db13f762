package modelfile

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

var (
	errTruncated = errors.New("the file is truncated: it ends before all that its header declares")
	numPyType    = regexp.MustCompile(`^[<>|](f[48]|[iu][1248]|b1)$`)
)

// numPyReader reads what numpy.save writes for a square array.
type numPyReader struct {
	in        *bufio.Reader
	dtype     string // such as <f8
	byColumns bool
	shape     []int
	precision precision
}

func readNumPy(in *scan.Input, options Options) (Problem, error) {
	r := numPyReader{in: bufio.NewReaderSize(in, 64<<10)}
	if err := r.readHeader(); err != nil {
		return Problem{}, err
	}
	terms, n := matrixTerms{options: options}, r.shape[0]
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
			return Problem{}, fmt.Errorf("the entry [%d, %d]: %w", i, j, err)
		}
		triples = triples && (j > 1 || entry.Sign() >= 0 && entry.Exponent >= 0)
	}
	if _, err := r.in.ReadByte(); !errors.Is(err, io.EOF) {
		return Problem{}, cmp.Or(err, errors.New("data follows the array; a file holds one"))
	}
	found := newFindings(Matrix, fmt.Sprintf("A %d × %[1]d NumPy array", n), &r.precision)
	if triples && options.Format != Matrix {
		found.warnings = layoutDoubt(`the array is read as a 3 × 3 matrix; if its rows are terms, save them as lines of "i j weight"`)
	}
	return terms.build(found, model.IndexLabels(0, n), "")
}

// take returns the next bytes, which are valid until more are taken.
func (r *numPyReader) take(size int) ([]byte, error) {
	data, err := r.in.Peek(size)
	if errors.Is(err, io.EOF) {
		err = errTruncated
	}
	_, _ = r.in.Discard(len(data))
	return data, err
}

func (r *numPyReader) readHeader() error {
	start, err := r.take(len(scan.NumPyMagic) + 2)
	if err != nil {
		return err
	}
	lengthBytes := map[byte]int{1: 2, 2: 4, 3: 4}[start[len(scan.NumPyMagic)]]
	if lengthBytes == 0 {
		return fmt.Errorf("version %d of NumPy's format is not supported; 1 to 3 are", start[len(scan.NumPyMagic)])
	}
	length, err := r.readWord(lengthBytes, false)
	if err != nil {
		return err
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

func (r *numPyReader) readWord(size int, bigEndian bool) (uint64, error) {
	var word [8]byte
	data, err := r.take(size)
	if copy(word[:], data); bigEndian {
		slices.Reverse(word[:size])
	}
	return binary.LittleEndian.Uint64(word[:]), err
}

func (r *numPyReader) readEntry() (model.Decimal, error) {
	size := int(r.dtype[2] - '0')
	word, err := r.readWord(size, r.dtype[0] == '>')
	switch kind := r.dtype[1]; {
	case err != nil || word == 0:
		return model.Decimal{}, err
	case kind == 'f':
		entry, err := bitsDecimal(word, size)
		r.precision.noteFloat(entry, 8*size)
		return entry, err
	case kind == 'i':
		unused := 64 - 8*size
		return model.NewDecimal(int64(word<<unused) >> unused).Reduced(), nil
	}
	return model.ParseDecimal(strconv.AppendUint(nil, word, 10))
}
