package format_test

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/format/modelfile"
	"fairenum/internal/model"
)

const (
	memoryCap = 1 << 30
	childCase = "FAIRENUM_TEST_OVERSIZED"
)

// oversized is a file in which one piece comes so often that it fills 60 MiB. A few kilobytes can unpack to that.
type oversized struct {
	format       modelfile.Format
	start, piece string
	cause        string
}

var oversizedFiles = map[string]oversized{
	"LP row":             {modelfile.LP, "Minimize\nSubject To\n", "+x", "limit of 10000000"},
	"OPB constraint":     {modelfile.OPB, "min: ;\n+1 x1", "+a", "limit of 10000000"},
	"clause":             {modelfile.CNF, "p cnf 1 1\n", "1 ", "limit of 10000100 fields"},
	"row of cells":       {modelfile.CSV, "u,v,w\n", ",", "limit of 10000100 fields"},
	"row of entries":     {modelfile.Matrix, "1 2\n", "1 ", "limit of 10000100 fields"},
	"key":                {modelfile.Dict, "{(", "0,", "limit of 20000 variables"},
	"name":               {modelfile.LP, "Minimize\n", "name", "truncated"},
	"nested tuples":      {modelfile.Dict, "{", "(", "limit of 32"},
	"nested lists":       {modelfile.BQM, `{"variable_labels":`, "[", "max depth"},
	"declared terms":     {modelfile.MaxCut, "10000000 100000000\n1 2 1\n", "", "truncated"},
	"declared matrix":    {modelfile.MatrixMarket, "%%MatrixMarket matrix array real general\n10000000 10000000\n1\n", "", "truncated"},
	"declared clique":    {modelfile.Clique, "p edge 10000000 0\n", "", "the limit is 100000000"},
	"declared variables": {modelfile.QBSolv, "p qubo 0 10000001 0 0\n", "", "the limit is 10000000"},
}

// slowOversizedFiles take a second or more each to reach their limit, so only the benchmark reads them.
var slowOversizedFiles = map[string]oversized{
	"LP rows":         {modelfile.LP, "Minimize\nSubject To\n", "x>=1\n", "limit of 10000000"},
	"OPB product":     {modelfile.OPB, "min: +1", " a", "limit of 10000000"},
	"OPB projection":  {modelfile.OPB, "* p show", " 1", "limit of 10000100 fields"},
	"line of terms":   {modelfile.COO, "", "1;", "limit of 10000100 fields"},
	"list of entries": {modelfile.Matrix, "[[", "0,", "limit of 10000000 variables"},
	"list of biases":  {modelfile.BQM, `{"linear_biases":[`, "0,", "limit of 10000000 variables"},
	"list of ids":     {modelfile.BQPJSON, `{"variable_ids":[`, "0,", "limit of 10000000 variables"},
}

// readUnderTheCap runs in a child process. An unknown name asks for too much memory, to show that the cap holds.
func readUnderTheCap(name string) error {
	if err := syscall.Setrlimit(syscall.RLIMIT_DATA, &syscall.Rlimit{Cur: memoryCap, Max: memoryCap}); err != nil {
		return err
	}
	file := cmp.Or(oversizedFiles[name], slowOversizedFiles[name])
	if file.format == "" {
		_, err := syscall.Mmap(-1, 0, memoryCap, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_PRIVATE|syscall.MAP_ANON)
		return err
	}
	pieces := io.LimitReader(&endless{text: strings.Repeat(file.piece, 1<<12)}, int64(min(len(file.piece), 1))*60<<20)
	options := modelfile.Options{Format: file.format}
	if file.format != modelfile.MaxCut {
		options.Vartype = model.Binary
	}
	_, err := modelfile.Read("file", io.MultiReader(strings.NewReader(file.start), pieces), options)
	return err
}

// readInChild returns the start of what the child printed, and its peak memory in MiB.
func readInChild(tb testing.TB, name string) (output string, peak float64) {
	tb.Helper()
	child := exec.CommandContext(tb.Context(), os.Args[0], "-test.run=^TestLimitsHoldUnderACapOnMemory$")
	child.Env = append(os.Environ(), childCase+"="+name, "GOMAXPROCS=2")
	printed, err := child.CombinedOutput()
	require.NotNil(tb, child.ProcessState, err)
	return string(printed[:min(len(printed), 500)]), float64(child.ProcessState.SysUsage().(*syscall.Rusage).Maxrss >> 10)
}

func TestLimitsHoldUnderACapOnMemory(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	if name := os.Getenv(childCase); name != "" {
		fmt.Println(readUnderTheCap(name))
		return
	}
	t.Parallel()
	output, _ := readInChild(t, "more than the cap")
	require.Contains(t, output, syscall.ENOMEM.Error())
	for name, file := range oversizedFiles {
		output, _ := readInChild(t, name)
		assert.Regexp(t, `^file:\d+: .*`+file.cause, output, name)
	}
}

func BenchmarkLimits(b *testing.B) {
	for name, file := range slowOversizedFiles {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				output, peak := readInChild(b, name)
				require.Regexp(b, `^file:\d+: .*`+file.cause, output)
				b.ReportMetric(peak, "peak-MiB")
			}
		})
	}
}
