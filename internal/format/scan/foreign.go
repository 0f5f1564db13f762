package scan

import (
	"bytes"
	"errors"
)

const (
	saveFromPython = "save the model with json.dump(bqm.to_serializable(), file), str(Q) or numpy.save"
	otherPacking   = "it is packed with lz4, lzma, lzip or compress, and only gzip, xz, zstd and bzip2 are read; unpack it first"
	unpackFirst    = "; unpack it, and name the files or their folder"
)

// foreignFiles are binary files that people may hand us by mistake. The first row that fits names one.
var foreignFiles = []struct {
	magic  string // its first bytes
	inside string // what else its head holds
	advice string
}{
	{"PK\x03\x04", ".npy", "it is a NumPy .npz archive; save the one matrix with numpy.save, or a sparse one with scipy.io.mmwrite"},
	{"PK\x03\x04", "xl/", "it is an Excel workbook; save the sheet as CSV"},
	{"PK\x03\x04", "opendocument", "it is an OpenDocument workbook; save the sheet as CSV"},
	{"PK\x03\x04", ".pkl", "it is a PyTorch file, whose pickle could run code; " + saveFromPython},
	{"PK\x03\x04", "", "it is a zip archive or a workbook; unpack it, or save the sheet as CSV"},
	{"\xd0\xcf\x11\xe0", "", "it is an Excel workbook; save the sheet as CSV"},
	{"7z\xbc\xaf", "", "it is a 7-Zip archive" + unpackFirst},
	{"Rar!\x1a", "", "it is a RAR archive" + unpackFirst},
	{"\x04\x22\x4d\x18", "", otherPacking}, {"\x5d\x00\x00", "", otherPacking}, {"\x1f\x9d", "", otherPacking}, {"LZIP\x01", "", otherPacking},
	{"", "\x00ustar", "it is a tar archive" + unpackFirst},
	{"\x80\x02", "", pickleAdvice}, {"\x80\x03", "", pickleAdvice}, {"\x80\x04", "", pickleAdvice}, {"\x80\x05", "", pickleAdvice},
	{"(dp0\n", "", pickleAdvice}, {"ccopy_reg\n", "", pickleAdvice},
	{"\x89HDF", "", "it is an HDF5 file; " + saveFromPython},
	{"MATLAB ", "MAT-file", "it is a MATLAB file; save the matrix with writematrix"},
	{"PAR1", "\x00", "it is a Parquet table; save it as CSV"},
	{"%PDF-", "", "it is a PDF document; copy the numbers into a text or CSV file"},
	{"DIMODQM", "", "it is a dimod quadratic model (QM); if its variables are all binary, build a BQM from it and " + saveFromPython},
	{"DIMODCQM", "", "it is a dimod constrained model (CQM); save it as an LP file with dimod.lp.dump(cqm, file)"},
	{"DIMODDQM", "", "it is a dimod discrete model (DQM); give each case a binary variable in a BQM, and " + saveFromPython},
}

const pickleAdvice = "it is a Python pickle, which could run code if it were loaded; " + saveFromPython

func refuseForeign(in *Input) error {
	for _, foreign := range foreignFiles {
		if in.StartsWith(foreign.magic) && bytes.Contains(in.Head, []byte(foreign.inside)) {
			return errors.New(foreign.advice)
		}
	}
	return nil
}
