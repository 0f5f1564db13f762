// Package scan takes files apart for the readers of models and of states, and words what is wrong with them.
package scan

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"os"
	"regexp"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxLineBytes bounds one line, and one value of JSON or Python.
const MaxLineBytes = 64 << 20

const headBytes = 1 << 20

// The first bytes of the binary files that are read.
const (
	BQMMagic   = "DIMODBQM"
	NumPyMagic = "\x93NUMPY"
)

const byteOrderMark = "\ufeff"

var wrappedJSON = regexp.MustCompile(`^([^{(\n]*\n){1,5}\s*\{\s*"[a-z_]{2,}"`)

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
	if err == nil {
		in, err = unpack(in)
	}
	if err != nil || in.IsBinary() {
		return in, err
	}
	if err := refuseForeign(in); err != nil {
		return nil, err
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
			"it holds a zero byte, so it is damaged or not text; the binary formats that are read are dimod's BQM and NumPy's .npy")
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

// IsBinary reports whether the content is one of the binary files that are read.
func (in *Input) IsBinary() bool { return in.StartsWith(BQMMagic) || in.StartsWith(NumPyMagic) }

// Binary reads the numbers of a binary file. It keeps the first failure in Err.
type Binary struct {
	*bufio.Reader
	Err error
}

// NewBinary returns a reader of the numbers in r.
func NewBinary(r io.Reader) *Binary { return &Binary{Reader: bufio.NewReaderSize(r, 64<<10)} }

// Word reads a little-endian number of up to eight bytes.
func (b *Binary) Word(size int) uint64 {
	var word [8]byte
	data, err := b.Peek(size)
	if errors.Is(err, io.EOF) {
		err = errors.New("the file is truncated: it ends before all that its header declares")
	}
	b.Err = cmp.Or(b.Err, err)
	_, _ = b.Discard(copy(word[:], data))
	return binary.LittleEndian.Uint64(word[:])
}
