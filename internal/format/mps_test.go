package format_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/format/modelfile"
)

// mps returns a small free MPS file, with some of its text replaced.
func mps(oldNew ...string) string {
	return strings.NewReplacer(oldNew...).Replace("NAME p\nROWS\n N obj\n G c1\nCOLUMNS\n a obj 1 c1 1\n b obj 2 c1 1\nRHS\n side c1 1\nBOUNDS\n BV x a\n BV x b\nENDATA\n")
}

const abMPS = `mps ["a" "b"] `

const fixedMPS = `NAME          TWO WORDS
ROWS
 N  ALL COST
 G  ONE ROW
COLUMNS
    M 1       'MARKER'                 'INTORG'
    OLD MILL  ALL COST            1.   ONE ROW             1.
    B         ALL COST            2.   ONE ROW             1.
    M 2       'MARKER'                 'INTEND'
RHS
              ONE ROW             1.
BOUNDS
 UP           OLD MILL            1.
 UP           B                   1.
ENDATA
`

var mpsSamples = []sample{
	{"mps", mps(), none, abMPS + "1 [10]"},
	{"fixed MPS", fixedMPS, none, `mps ["OLD MILL" "B"] 1 [10]`},
	{"OBJSENSE as a section", mps("ROWS", "OBJSENSE\n    MAX\nROWS"), none, abMPS + "3 [11]"},
	{"OBJSENSE without indentation", mps("ROWS", "OBJSENSE\nMAXIMIZE\nROWS"), none, abMPS + "3 [11]"},
	{"OBJSENSE as a line", mps("ROWS", "OBJSENSE MAX\nROWS"), none, abMPS + "3 [11]"},
	{"OBJSENSE first", "OBJSENSE\n MAX\n" + mps(), none, abMPS + "3 [11]"},
	{"a goal in a comment", "* maximize\n" + mps(), none, abMPS + "1 [10] ignored-directive"},
	{"a goal in a comment too", "* maximize\n" + mps("ROWS", "OBJSENSE MAX\nROWS"), none, abMPS + "3 [11]"},
	{"glpsol's constant", "* Format:     Free MPS\n" + mps("side c1 1", "side c1 1 obj -4"), none, abMPS + "-3 [10] doubtful-header"},
	{"glpsol's remark", mps("2 c1 1", "2 $ empty column"), none, abMPS + "1 [10]"},
	{"PuLP's sense", "*SENSE:Maximize\n" + mps(), none, abMPS + "3 [11]"},
	{"a goal from the options", mps(), modelfile.Options{Maximize: true}, abMPS + "3 [11]"},
	{"a constant", mps("side c1 1", "side c1 1 obj -4"), none, abMPS + "5 [10]"},
	{"sets without names", mps("side c1", "c1", "BV x", "BV"), none, abMPS + "1 [10]"},
	{"a second row of type N", mps(" G c1", " G c1\n N other", "RHS", " b other -9\nRHS"), none, abMPS + "1 [10]"},
	{"a range above", mps("ROWS", "OBJSENSE MAX\nROWS", "BOUNDS", "RANGES\n r c1 -0.5\nBOUNDS"), none, abMPS + "2 [01]"},
	{"a range below", mps(" G c1", " L c1", "c1 1\nBOUNDS", "c1 2\nRANGES\n r c1 1\nBOUNDS"), none, abMPS + "1 [10]"},
	{"an equation's rising range", mps(" G c1", " E c1", "BOUNDS", "RANGES\n r c1 1\nBOUNDS"), none, abMPS + "1 [10]"},
	{"an equation's falling range", mps(" G c1", " E c1", "BOUNDS", "RANGES\n r c1 -1\nBOUNDS"), none, abMPS + "0 [00]"},
	{"other bounds", mps(" BV x a\n BV x b", " UI x a 1\n LI x b 1\n UP x b 1.5"), none, abMPS + "2 [01]"},
	{"a fixed column", mps("BV x b", "FX x b 0.5"), none, `mps ["a"] 2 [1]`},
	{"integers without bounds", mps(" a obj", " m 'MARKER' 'INTORG'\n a obj", " BV x a\n BV x b\n", ""), none, abMPS + "1 [10] assumed-bounds"},
	{"QUADOBJ", mps("ENDATA", "QUADOBJ\n a b -5\n a a 2\nENDATA"), none, abMPS + "-1 [11]"},
	{"QMATRIX", mps("ENDATA", "QMATRIX\n a b -5\n b a -5\n a a 2\nENDATA"), none, abMPS + "-1 [11]"},
	{"QCMATRIX", mps("side c1 1", "side c1 4", "ENDATA", "QCMATRIX c1\n a b 1\n b a 1\nENDATA"), none, abMPS + "3 [11]"},
	{"an indicator", mps("side c1 1", "side c1 2", "ENDATA", "INDICATORS\n IF c1 b 0\nENDATA"), none, abMPS + "2 [01]"},
	{"an ordered set", mps("ROWS", "OBJSENSE MAX\nROWS", "ENDATA", "SOS\n S1 SOS s\n a 1\n b 2\nENDATA"), none, abMPS + "2 [01]"},
}

var mpsRefusals = []refusal{
	{mps(" BV x b\n", ""), none, 7, `"b" is continuous`},
	{mps("BV x b", "UI x b 3"), none, 12, `"b" is a general integer`},
	{mps("BV x b", "SC x b 3"), none, 12, `the bound "SC"`},
	{mps("BV x b", "BV y b"), none, 12, "a second set"},
	{mps("BV x b", "BV x c"), none, 12, `no variable "c"`},
	{mps("b obj 2 c1", "b obj 2 c2"), none, 7, `no row "c2"`},
	{mps("b obj 2 c1", "b obj 2 obj"), none, 7, "two entries"},
	{mps("b obj 2", "b obj 2,5"), none, 7, `"2,5"`},
	{mps("RHS", " a c1 1\nRHS"), none, 8, "must stand together"},
	{mps(" G c1", " G obj"), none, 4, "comes twice"},
	{mps("side c1 1", "side c1 1 c1 2"), none, 9, "comes twice"},
	{mps("ENDATA", "RHS\nENDATA"), none, 13, "comes twice"},
	{mps("ENDATA", "GENCONS\nENDATA"), none, 13, `the section "GENCONS"`},
	{mps("ENDATA", "QUADOBJ\n a b 1\n b a 1\nENDATA"), none, 15, "both triangles"},
	{mps("ENDATA", "QMATRIX\n a b 1\nENDATA"), none, 14, "not symmetric"},
	{mps("ENDATA", "SOS\n S2 SOS s\nENDATA"), none, 14, "type S1"},
	{mps("ENDATA", "SOS\n S1 SOS s1\n s1 a 1\n s1 b 2\nENDATA"), none, 14, "no members"},
	{mps("ENDATA", "SOS\n S1 SOS s\n a 1\n s1 2\n b 3\nENDATA"), none, 16, `no variable "s1"`},
	{mps(" BV x a", " FX x a 0\n BV x a"), none, 12, "that bound before"},
	{mps(" side c1 1", "    r cc 1    obj       5"), none, 9, `no row "cc"`},
	{mps(" a obj", " 1 obj", " BV x a", " BV b 1"), none, 11, "ambiguous"},
	{strings.Replace(fixedMPS, " UP           B                   1.", "  UP B 1", 1), none, 14, "line 3 makes no sense"},
	{mps("ROWS", "OBJNAME\n obj\nROWS"), none, 2, `the section "OBJNAME"`},
	{mps() + "x\n", none, 14, "nothing after ENDATA"},
	{"*SENSE:Maximize\n" + mps("ROWS", "OBJSENSE MIN\nROWS"), none, 3, "both goals"},
	{mps("ROWS", "OBJSENSE MIN\nROWS"), modelfile.Options{Maximize: true}, 0, "contradicts --maximize"},
}

func TestEveryCutInAnMPSFileShows(t *testing.T) {
	t.Parallel()
	for _, s := range mpsSamples {
		for end := range len(strings.TrimSpace(s.text)) {
			_, err := modelfile.Read("file", strings.NewReader(s.text[:end]), as(modelfile.MPS))
			require.Error(t, err, "%q", s.text[:end])
		}
	}
}
