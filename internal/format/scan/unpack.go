package scan

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// Limits on a packed file.
const (
	MaxUnpackedBytes = 16 << 30

	// MaxPackingRatio stops a bomb long before MaxUnpackedBytes does. Real lists of terms stay below 50.
	MaxPackingRatio = 250
	ratioFreeBytes  = 64 << 20

	// maxWindow bounds how far back packed data may refer. The xz and zstd commands write nothing larger.
	maxWindow = 2 << 30
)

// container is a way of packing one file.
type container struct {
	name, extension string
	magic           *regexp.Regexp // on the first bytes, in hexadecimal
	footer          string         // what it ends with, if its library does not check that
	open            func(packed *bufio.Reader) (io.Reader, error)
}

var containers = []container{
	{"gzip", ".gz", regexp.MustCompile(`^1f8b`), "", openGzip},
	{"xz", ".xz", regexp.MustCompile(`^fd377a585a`), "YZ", func(r *bufio.Reader) (io.Reader, error) {
		return xz.ReaderConfig{DictCap: maxWindow}.NewReader(r)
	}},
	{"bzip2", ".bz2", regexp.MustCompile(`^425a683[1-9](3141|1772)`), "", func(r *bufio.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil }},
	{"zstd", ".zst", regexp.MustCompile(`^(28b52ffd|5.2a4d18)`), "", func(r *bufio.Reader) (io.Reader, error) {
		// With one decoder there is no goroutine, and so nothing to close.
		return zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	}},
}

// unreadPackings tells valid files that the libraries do not read from damaged ones, by the words of their errors.
var unreadPackings = map[string]string{
	"unsupported filter count": "uses a filter such as --x86 or --delta, and only plain LZMA2 is read",
	"exceeds configured":       "needs a dictionary of more than the limit of 2 GiB",
	"window size exceeded":     "needs a window of more than the limit of 2 GiB",
	"unknown dictionary":       "needs a dictionary from another file",
	"in continuation file":     "is followed by other data",
}

// gzipMembers reads the members of a gzip file, which tapes and block devices pad with zeros.
type gzipMembers struct {
	packed *bufio.Reader
	member *gzip.Reader
}

func openGzip(packed *bufio.Reader) (io.Reader, error) {
	member, err := gzip.NewReader(packed)
	return gzipMembers{packed, member}, err
}

func (g gzipMembers) Read(p []byte) (int, error) {
	g.member.Multistream(false)
	n, err := g.member.Read(p)
	if !errors.Is(err, io.EOF) {
		return n, err
	}
	for c := byte(0); c == 0; {
		if c, err = g.packed.ReadByte(); err != nil {
			return n, err
		}
	}
	_ = g.packed.UnreadByte()
	return n, g.member.Reset(g.packed)
}

// Extension returns the ending of a file's name in lower case, under that of any container.
func Extension(name string) string {
	name = strings.ToLower(name)
	for _, c := range containers {
		name = strings.TrimSuffix(name, c.extension)
	}
	return path.Ext(name)
}

func containerOf(in *Input) *container {
	start := fmt.Sprintf("%x", in.Head[:min(len(in.Head), 8)])
	for i := range containers {
		if containers[i].magic.MatchString(start) {
			return &containers[i]
		}
	}
	return nil
}

// unpack returns the content of a packed file, and any other file as it is.
func unpack(in *Input) (*Input, error) {
	c := containerOf(in)
	if c == nil {
		return in, nil
	}
	packed := &countingReader{r: in}
	content, err := c.open(bufio.NewReader(packed))
	if err != nil {
		return nil, c.damaged(err)
	}
	if in, err = peek(&unpacker{container: c, packed: packed, content: countingReader{r: content}}); err == nil && containerOf(in) != nil {
		return nil, errors.New("it is packed twice; unpack it first")
	}
	return in, err
}

func (c *container) damaged(err error) error {
	for words, cause := range unreadPackings {
		if strings.Contains(err.Error(), words) {
			return fmt.Errorf("the %s data %s; unpack it first", c.name, cause)
		}
	}
	return fmt.Errorf("the %s data is truncated or damaged (%v)", c.name, err) //nolint:errorlint // a wrapped io.EOF would look like a clean end
}

type countingReader struct {
	r     io.Reader
	bytes int64
	last  string // two bytes, before any padding with zeros
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.bytes += int64(n)
	if data := bytes.TrimRight(p[:n], "\x00"); len(data) > 0 {
		c.last += string(data[max(0, len(data)-2):])
		c.last = c.last[max(0, len(c.last)-2):]
	}
	return n, err
}

// unpacker keeps unpacked content within the limits.
type unpacker struct {
	*container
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
	if errors.Is(err, io.EOF) && !strings.HasSuffix(u.packed.last, u.footer) {
		err = io.ErrUnexpectedEOF
	}
	if err != nil && !errors.Is(err, io.EOF) {
		err = u.damaged(err)
	}
	return n, err
}
