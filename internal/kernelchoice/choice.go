// Package kernelchoice picks among the implementations of an inner loop, alike for samplers and exact methods.
package kernelchoice

import (
	"fmt"
	"os"
)

// Variable names the environment variable that overrides the choice.
const Variable = "FAIRENUM_KERNEL"

// Choose returns the first of the usable kernels, or the one that Variable names.
func Choose[Kernel interface{ Name() string }](usable []Kernel) (none Kernel, err error) {
	wanted := os.Getenv(Variable)
	var names []string
	for _, k := range usable {
		if wanted == "" || wanted == k.Name() {
			return k, nil
		}
		names = append(names, k.Name())
	}
	return none, fmt.Errorf("%s is %q, but this machine has only %v", Variable, wanted, names)
}
