package intake

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	"fairenum/internal/model"
)

// SetReads reads a budget of reads, such as 5000 or 1e6.
func SetReads(target *int64, text string) error { return setWhole(target, text, 0, math.MaxInt64) }

// ParseSeconds reads a length of time such as 1.5s, 1h30m or 7d. A bare number is seconds.
func ParseSeconds(text string) (float64, error) {
	var seconds float64
	days, inDays := strings.CutSuffix(text, "d")
	if duration, err := time.ParseDuration(text); err == nil {
		seconds = duration.Seconds()
	} else if setFloat(&seconds, days) != nil {
		return 0, errors.New("must be a time such as 90s, 10m, 2h or 7d")
	} else if inDays {
		seconds *= 24 * 3600
	}
	if seconds < 0 || seconds >= time.Duration(math.MaxInt64).Seconds() {
		return 0, errors.New("must be between 0 and 292 years")
	}
	return seconds, nil
}

// ParseAge reads a length of time above zero. It needs a unit, lest 30 be meant as days and taken as seconds.
func ParseAge(text string) (time.Duration, error) {
	seconds, err := ParseSeconds(text)
	age := time.Duration(seconds * float64(time.Second))
	if err != nil || age < time.Millisecond || setFloat(&seconds, text) == nil {
		return 0, errors.New("must be a time above zero with its unit, such as 12h or 30d")
	}
	return age, nil
}

func setFloat(target *float64, text string) (err error) {
	if *target, err = strconv.ParseFloat(text, 64); err != nil || math.IsNaN(*target) || math.IsInf(*target, 0) {
		return errors.New("must be a finite number")
	}
	return nil
}

// setWhole reads a whole number in base ten, also if it is written as 1e6 or 1000.0.
func setWhole[T int | int32 | int64](target *T, text string, low, high int64) error {
	if decimal, err := model.ParseDecimal([]byte(text)); err == nil {
		value, _ := new(big.Rat).SetString(decimal.String())
		if whole := value.Num(); value.IsInt() && whole.IsInt64() && whole.Int64() >= low && whole.Int64() <= high {
			*target = T(whole.Int64())
			return nil
		}
	}
	return fmt.Errorf("must be a whole number from %d to %d", low, high)
}
