// Package scan takes files apart for the readers of models and of states, and words what is wrong with them.
package scan

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Limits on a file, beside those on a model.
const (
	MaxUnpackedBytes = 16 << 30 // of a gzipped file
	MaxLineBytes     = 64 << 20 // also of one JSON value

	// MaxPackingRatio stops a gzip bomb long before MaxUnpackedBytes does. Real models stay below 50.
	MaxPackingRatio = 250
	ratioFreeBytes  = 64 << 20

	headBytes = 1 << 20
)

// BQMMagic starts the binary files of dimod.
const BQMMagic = "DIMODBQM"

const (
	gzipMagic     = "\x1f\x8b"
	byteOrderMark = "\ufeff"
)

// foreignFiles are files that people may hand us by mistake, by their first bytes.
var foreignFiles = []struct{ magic, advice string }{
	{gzipMagic, "it is gzipped twice; unpack it first"},
	{"PK\x03\x04", "it is a zip archive or a spreadsheet; unpack it, or save the sheet as CSV"},
	{"\xd0\xcf\x11\xe0", "it is a spreadsheet; save the sheet as CSV"},
	{"\xfd7zXZ", "it is packed with xz; pipe it through xzcat"},
	{"BZh9", "it is packed with bzip2; pipe it through bzcat"},
	{"\x28\xb5\x2f\xfd", "it is packed with zstd; pipe it through zstdcat"},
	{"\x93NUMPY", "it is a NumPy array; save it as text"},
	{"DIMODQM", "it is a dimod quadratic model (QM); only binary quadratic models (BQM) are read"},
	{"DIMODCQM", "it is a dimod constrained model (CQM); convert it with dimod.cqm_to_bqm"},
	{"DIMODDQM", "it is a dimod discrete model (DQM); only binary quadratic models (BQM) are read"},
	{"%%MatrixMarket", "it is a Matrix Market file, which does not say how often an entry counts; write its terms as COO"},
}

var wrappedJSON = regexp.MustCompile(`^(.*\n){1,5}\s*\{\s*"`)

// Input is the content of a file: unpacked, and in UTF-8 unless it is a binary model.
type Input struct {
	io.Reader
	Head    []byte // the start of what Reader will give
	Partial bool   // more follows the head
}

// OpenPath opens a file, or standard input for "-", and returns its name for messages.
func OpenPath(path string) (name string, file io.ReadCloser, err error) {
	if path == "-" {
		return "stdin", io.NopCloser(os.Stdin), nil
	}
	if file, err = os.Open(path); err != nil {
		return "", nil, InFile(path, withoutPath(err))
	}
	return path, file, nil
}

func withoutPath(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return failure.Err
	}
	return err
}

// Open unpacks and decodes r, and refuses by name what no reader takes.
func Open(r io.Reader) (*Input, error) {
	in, err := peek(r)
	if err == nil && in.StartsWith(gzipMagic) {
		in, err = gunzip(in)
	}
	if err != nil || in.StartsWith(BQMMagic) {
		return in, err
	}
	for _, foreign := range foreignFiles {
		if in.StartsWith(foreign.magic) {
			return nil, errors.New(foreign.advice)
		}
	}
	return decode(in)
}

func peek(r io.Reader) (*Input, error) {
	head, err := io.ReadAll(io.LimitReader(r, headBytes))
	if err != nil {
		return nil, withoutPath(err)
	}
	in := &Input{Reader: bytes.NewReader(head), Head: head, Partial: len(head) == headBytes}
	if in.Partial {
		in.Reader = io.MultiReader(in.Reader, r)
	}
	return in, nil
}

// StartsWith reports whether the content starts with the given bytes.
func (in *Input) StartsWith(magic string) bool { return bytes.HasPrefix(in.Head, []byte(magic)) }

// Preview returns the whole lines of the head, without using up the input.
func (in *Input) Preview() *Lines {
	head := in.Head
	if end := bytes.LastIndexAny(head, "\r\n"); in.Partial && end >= 0 {
		head = head[:end]
	}
	return NewLines(bytes.NewReader(head))
}

func decode(in *Input) (*Input, error) {
	if wide := wideEncoding(in); wide != nil {
		var err error
		if in, err = peek(wide.NewDecoder().Reader(in)); err != nil {
			return nil, err
		}
	}
	for in.StartsWith(byteOrderMark) {
		in.Head = in.Head[len(byteOrderMark):]
		if _, err := io.CopyN(io.Discard, in, int64(len(byteOrderMark))); err != nil {
			return nil, err
		}
	}
	if at := bytes.IndexByte(in.Head, 0); at >= 0 {
		return nil, ErrorAt(1+bytes.Count(in.Head[:at], []byte("\n")),
			"it holds a zero byte, so it is damaged or not text; the one binary format that is read is dimod's BQM")
	}
	if !in.IsJSON() && wrappedJSON.Match(in.Head[:min(len(in.Head), 1000)]) {
		return nil, ErrorAt(1, "there is text before the JSON, which allows no titles or comments; remove it")
	}
	return in, nil
}

// wideEncoding recognises UTF-16 and UTF-32 by their mark, or UTF-16 by the zeros in its first two letters.
func wideEncoding(in *Input) encoding.Encoding {
	var zeros [4]bool
	for i := range min(len(in.Head), len(zeros)) {
		zeros[i] = in.Head[i] == 0
	}
	switch {
	case in.StartsWith("\xff\xfe\x00\x00"), in.StartsWith("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case in.StartsWith("\xff\xfe"), zeros == [4]bool{false, true, false, true}:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case in.StartsWith("\xfe\xff"), zeros == [4]bool{true, false, true, false}:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

func gunzip(in *Input) (*Input, error) {
	packed := &countingReader{r: in}
	content, err := gzip.NewReader(packed)
	if err != nil {
		return nil, damagedGzip(err)
	}
	return peek(&unpacker{packed: packed, content: countingReader{r: content}})
}

func damagedGzip(err error) error {
	return fmt.Errorf("the gzip data is truncated or damaged (%v)", err) //nolint:errorlint // must not pass for the end of the content
}

type countingReader struct {
	r     io.Reader
	bytes int64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.bytes += int64(n)
	return n, err
}

// unpacker keeps gzipped content within the limits.
type unpacker struct {
	packed  *countingReader
	content countingReader
}

func (u *unpacker) Read(p []byte) (int, error) {
	switch size := u.content.bytes; {
	case size > MaxUnpackedBytes:
		return 0, fmt.Errorf("it unpacks to more than the limit of %d GiB", MaxUnpackedBytes>>30)
	case size > ratioFreeBytes && size > MaxPackingRatio*u.packed.bytes:
		return 0, fmt.Errorf("it unpacks to more than the limit of %d times its size; if that is right, unpack it first", MaxPackingRatio)
	}
	n, err := u.content.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = damagedGzip(err)
	}
	return n, err
}
