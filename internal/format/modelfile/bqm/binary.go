package bqm

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/cespare/xxhash/v2"

	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/modelfile/rounding"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

var (
	floatSizes   = map[string]int{"float32": 4, "float64": 8}
	integerSizes = map[string]int{"int16": 2, "uint16": 2, "int32": 4, "uint32": 4, "int64": 8, "uint64": 8}
)

// binaryBQMReader reads what dimod's BinaryQuadraticModel.to_file writes.
type binaryBQMReader struct {
	in        *scan.Binary
	options   reader.Options
	terms     model.Builder
	precision rounding.Precision

	variables, couplings           int
	biasSize, indexSize, startSize int
	vartype                        model.Vartype
	labels                         []model.Label
	labelsFollow                   bool
}

func readBinaryBQM(in *scan.Input, options reader.Options) (reader.Parsed, error) {
	r := binaryBQMReader{in: scan.NewBinary(in), options: options}
	for _, part := range []func() error{r.readHeader, r.readBody, r.readLabels, r.readEnd} {
		if err := part(); err != nil || r.in.Err != nil {
			return reader.Parsed{}, cmp.Or(r.in.Err, err)
		}
	}
	source := "A binary dimod BQM, with its own labels, vartype and offset" + shortestFloats
	return reader.NewFindings(source, &r.precision).Build(&r.terms, options.QuadraticShape(r.vartype, r.labels))
}

// section reads JSON that follows its length.
func (r *binaryBQMReader) section(name string, read func(j *scan.JSON) error) error {
	content := &io.LimitedReader{R: r.in, N: int64(r.in.Word(4))}
	err := read(scan.NewJSON(content))
	if located, ok := errors.AsType[*scan.Error](err); ok {
		err = located.Err // its line would mean nothing
	}
	if err == nil && content.N > 0 {
		err = errors.New("the file is truncated")
	}
	if err != nil {
		return fmt.Errorf("in the %s: %w", name, err)
	}
	return nil
}

func (r *binaryBQMReader) readHeader() error {
	r.in.Word(len(scan.BQMMagic))
	if major, minor := r.in.Word(1), r.in.Word(1); major != 1 && major != 2 {
		return fmt.Errorf("version %d.%d of dimod's binary format is not supported; 1 and 2 are", major, minor)
	}
	return r.section("header", func(j *scan.JSON) error {
		return j.Document(func(name string) error { return r.readMember(j, name) }, "shape", "dtype", "itype", "ntype", "vartype", "variables")
	})
}

func (r *binaryBQMReader) readMember(j *scan.JSON, name string) (err error) {
	switch name {
	case "shape":
		err = r.readShape(j)
	case "dtype":
		r.biasSize, err = readSize(j, floatSizes)
	case "itype":
		r.indexSize, err = readSize(j, integerSizes)
	case "ntype":
		r.startSize, err = readSize(j, integerSizes)
	case "vartype":
		r.vartype, err = r.options.ReadVartype(j)
	case "variables":
		if j.Peek() == '[' {
			r.labels, err = j.Labels()
		} else {
			r.labelsFollow, err = j.Boolean()
		}
	default:
		err = j.Skip()
	}
	return err
}

func (r *binaryBQMReader) readShape(j *scan.JSON) error {
	sizes, limits, items := []*int{&r.variables, &r.couplings}, []int64{model.MaxVariables, model.MaxTerms}, 0
	errShape := errors.New("the shape must be the numbers of variables and of couplings")
	err := j.Array(func() error {
		if items == len(sizes) {
			return errShape
		}
		size, err := j.Integer(0, limits[items])
		*sizes[items] = int(size)
		items++
		return err
	})
	if err == nil && items < len(sizes) {
		return errShape
	}
	return err
}

func readSize(j *scan.JSON, sizes map[string]int) (int, error) {
	name, err := j.Text()
	if err == nil && sizes[name] == 0 {
		err = fmt.Errorf("the type %s is not supported", scan.Quote(name))
	}
	return sizes[name], err
}

func (r *binaryBQMReader) readBody() error {
	offset, err := rounding.BitsDecimal(r.in.Word(r.biasSize), r.biasSize)
	if err == nil {
		err = r.terms.AddOffset(offset)
	}
	var starts []uint64 // not sized by the header, which may promise more than the file holds
	for i := 0; i < r.variables && err == nil && r.in.Err == nil; i++ {
		starts = append(starts, r.in.Word(r.startSize))
		err = r.addTerm(i, i, r.in.Word(r.biasSize))
	}
	if err != nil || r.in.Err != nil {
		return err
	}
	return r.readNeighbours(append(starts, 2*uint64(r.couplings)))
}

// readNeighbours takes each coupling from its higher end, as dimod does, and checks the other copy.
func (r *binaryBQMReader) readNeighbours(starts []uint64) error {
	damaged := errors.New("the file is damaged: its lists of neighbours do not fit together")
	if starts[0] != 0 {
		return damaged
	}
	var imbalance uint64
	for i := range uint64(r.variables) {
		if starts[i+1] < starts[i] || starts[i+1] > starts[r.variables] {
			return damaged
		}
		for k := starts[i]; k < starts[i+1] && r.in.Err == nil; k++ {
			j, bits := r.in.Word(r.indexSize), r.in.Word(r.biasSize)
			switch {
			case j >= uint64(r.variables) || j == i:
				return fmt.Errorf("the file is damaged: neighbour %d of variable %d is out of range", j, i)
			case j > i:
				imbalance += fingerprint(i, j, bits)
			default:
				imbalance -= fingerprint(j, i, bits)
				if err := r.addTerm(int(i), int(j), bits); err != nil {
					return err
				}
			}
		}
	}
	if imbalance != 0 {
		return damaged
	}
	return nil
}

func fingerprint(i, j, bits uint64) uint64 {
	var data [16]byte
	binary.LittleEndian.PutUint64(data[:], i<<32|j)
	binary.LittleEndian.PutUint64(data[8:], bits)
	return xxhash.Sum64(data[:])
}

func (r *binaryBQMReader) addTerm(i, j int, bits uint64) error {
	bias, err := rounding.BitsDecimal(bits, r.biasSize)
	if err != nil {
		return fmt.Errorf("the bias of the variables at %d and %d: %w", i, j, err)
	}
	r.precision.NoteFloat(bias, 8*r.biasSize)
	return r.terms.AddTerm(i, j, bias)
}

func (r *binaryBQMReader) readLabels() error {
	if r.labelsFollow {
		if r.in.Word(4) != uint64(binary.LittleEndian.Uint32([]byte("VARS"))) {
			return errors.New("the file is damaged: the labels do not follow the couplings")
		}
		err := r.section("labels", func(j *scan.JSON) (err error) {
			if r.labels, err = j.Labels(); err == nil {
				err = j.End()
			}
			if err != nil {
				return j.Locate(err)
			}
			return nil
		})
		if err != nil {
			return err
		}
	} else if r.labels == nil {
		r.labels = model.IndexLabels(0, r.variables)
	}
	if len(r.labels) != r.variables {
		return fmt.Errorf("the file is damaged: it has %s for %s", scan.Plural(len(r.labels), "label"), scan.Plural(r.variables, "variable"))
	}
	return nil
}

func (r *binaryBQMReader) readEnd() error {
	const padding = 64
	rest, err := io.ReadAll(io.LimitReader(r.in, padding+1))
	if err == nil && (len(rest) > padding || len(bytes.TrimSpace(rest)) > 0) {
		return errors.New("the file is damaged: data follows the model")
	}
	return err
}
