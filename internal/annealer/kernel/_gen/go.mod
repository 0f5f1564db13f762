module fairenum/internal/annealer/kernel/gen

go 1.26.0

require github.com/mmcloughlin/avo v0.6.0

require (
	fairenum/internal/kernelchoice/asm v0.0.0
	golang.org/x/mod v0.38.0 // indirect
	golang.org/x/sync v0.22.0 // indirect
	golang.org/x/tools v0.48.0 // indirect
)

replace fairenum/internal/kernelchoice/asm => ../../../kernelchoice/_asm
