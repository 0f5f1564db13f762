package modelfile

import (
	"bytes"
	"fmt"
	"math"
	"strconv"

	"fairenum/internal/model"
)

const shortestFloats = "; each binary float is read as the shortest decimal that identifies it"

// bitsDecimal is floatDecimal for the bits of a float of four or eight bytes.
func bitsDecimal(bits uint64, size int) (model.Decimal, error) {
	if size == 4 {
		return floatDecimal(float64(math.Float32frombits(uint32(bits))), 32)
	}
	return floatDecimal(math.Float64frombits(bits), 64)
}

// floatDecimal returns the shortest decimal that identifies a float of the given width. A large
// whole number that no short decimal gives, such as 2^31, stays exact, so that its ties survive.
func floatDecimal(value float64, width int) (model.Decimal, error) {
	var buffer [32]byte
	text := strconv.AppendFloat(buffer[:0], value, 'e', -1, width)
	reliableDigits := 15
	if width == 32 {
		reliableDigits = 6
	}
	digits := bytes.IndexByte(bytes.TrimPrefix(text, []byte("-")), 'e') - len(".")
	if digits > reliableDigits && value == math.Trunc(value) && math.Abs(value) < 1<<100 {
		text = strconv.AppendFloat(buffer[:0], value, 'f', 0, 64)
	}
	decimal, err := model.ParseDecimal(text)
	if err != nil {
		return decimal, fmt.Errorf("%v %w", value, err)
	}
	return decimal, nil
}
