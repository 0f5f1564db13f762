# `make` lists the targets. Each one installs what it needs, and says so first.

VERSION   ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
FUZZTIME  ?= 10s
DURATION  ?= 30m
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64
LDFLAGS   := -X fairenum/cmd/internal/app.version=$(VERSION)

GO            := $(CURDIR)/scripts/go
LINT_VERSION  := v2.15.0
LINT          := $(CURDIR)/.tools/golangci-lint-$(LINT_VERSION)
CONCURRENT    := ./internal/tasks/... ./internal/store ./internal/embedded ./internal/audit ./internal/annealer/external ./cmd/internal/await
WITH_KERNELS  := $(sort $(dir $(shell find ./internal -name "*_arm64.s")) ./internal/annealer/)
OTHER_MODULES := $(patsubst ./%/go.mod,%,$(shell find . -path "*/_*/go.mod" -not -path "./.*"))
SERVERLESS     = $(shell $(GO) list -f '{{.ImportPath}} {{.TestImports}} {{.XTestImports}}' ./... | awk '!/\/testserver|\/e2e/ { print $$1 }')

# Everything is built as a release and the Dockerfile are, so that all targets share one build cache.
export CGO_ENABLED := 0
export GOFLAGS     += -trimpath

# Without optimisation, a build for another platform takes a third less time.
QUICK_BUILD := -N -l -dwarf=false

.PHONY: help demo build quick test test-arm64 test-noasm race lint bench bench-system soak differential fuzz generate verify-generate cross dist verify-release clean

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-16s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

demo: build ## Find all ground states of an example, and show them
	@scripts/setup postgres
	@scripts/demo

build: ## Build enqueue, worker and report into bin/
	@scripts/setup go
	@echo "Building bin/enqueue, bin/worker and bin/report"
	@$(GO) build -ldflags '$(LDFLAGS)' -o bin/ ./cmd/...

quick: ## Vet, and run the short tests that need no server and whose code has changed
	@scripts/setup go python cliquer clasp glpsol cbc pulp
	$(GO) vet ./...
	@$(GO) test -short -vet=off $(SERVERLESS)

test: ## Run every test, on real servers, a browser and outside solvers
	@scripts/setup go postgres redis chromium python cliquer clasp glpsol cbc pulp pandas gnuplot
	@# -count=1, because the test cache cannot see the commands that e2e builds. The slowest package starts first.
	$(GO) test -count=1 -timeout 20m ./e2e ./...
	$(GO) -C scripts/_compose test -count=1 ./...

test-arm64: ## Compare the NEON kernels with the portable ones, under QEMU on Linux
	@scripts/setup go qemu
	GOOS=linux GOARCH=arm64 $(GO) test -exec qemu-aarch64 -gcflags 'all=$(QUICK_BUILD)' -gcflags 'fairenum/...=' \
		-vet=off -count=1 -short -run Kernel $(WITH_KERNELS)

test-noasm: ## Test the kernels in a build without assembly
	@scripts/setup go
	$(GO) test -tags noasm -vet=off -short -run Kernel $(WITH_KERNELS)

race: ## Test the concurrent packages under the race detector
	@scripts/setup go cc postgres redis
	CGO_ENABLED=1 $(GO) test -race -vet=off -count=1 $(CONCURRENT)

lint: $(LINT) ## Check the Go, its import rules included, and the Python
	@scripts/setup python
	scripts/lint-python
	@set -e; export PATH="$$($(GO) env GOROOT)/bin:$$PATH"; \
	for module in . $(OTHER_MODULES); do \
		echo "Linting $$module"; \
		(cd $$module && go vet ./... && "$(LINT)" run --config "$(CURDIR)/.golangci.yml" ./...); \
	done

$(LINT):
	@scripts/setup go
	@echo "Building golangci-lint $(LINT_VERSION) into .tools/"
	GOBIN="$(CURDIR)/.tools" $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	ln -f .tools/golangci-lint "$@"

bench: ## Time the kernels beside a textbook annealer, and the exact methods
	@scripts/setup go
	$(GO) test -run '^$$' -bench . ./internal/annealer ./internal/exact/...

bench-system: ## Measure whole runs, storage and workers on real servers
	@scripts/setup go postgres redis cliquer clasp toulbar2
	$(GO) test -run '^$$' -bench . -benchtime 1x -timeout 0 ./e2e

soak: ## Run workers through 200 random faults
	@scripts/setup go postgres redis
	FAIRENUM_SOAK=200 $(GO) test -count 1 -timeout 0 -v -run TestSoak ./e2e

differential: ## Compare whole runs of random models with their known answers, for DURATION (30m)
	@scripts/setup go postgres redis
	FAIRENUM_DIFFERENTIAL=$(DURATION) $(GO) test -count 1 -timeout 0 -v ./e2e/differential

fuzz: ## Run each fuzz target for FUZZTIME (10s)
	@scripts/setup go
	scripts/fuzz $(FUZZTIME)

generate: ## Write the assembly kernels again
	@scripts/setup go
	$(GO) generate ./internal/...

verify-generate: ## Fail if the assembly differs from what its generator writes
	@scripts/setup go
	scripts/verify-generate

cross: ## Compile the commands for another system and processor at once: macOS on arm64
	@scripts/setup go
	GOOS=darwin GOARCH=arm64 $(GO) build -gcflags 'all=$(QUICK_BUILD)' ./cmd/...

dist: ## Build archives and checksums for Linux and macOS into dist/
	@scripts/setup go
	scripts/dist '$(VERSION)' '$(LDFLAGS)' $(PLATFORMS)

verify-release: PLATFORMS = $$($(GO) env GOOS)/$$($(GO) env GOARCH)
verify-release: dist ## Run the main job from an archive, and from a clone after go install
	@scripts/setup postgres
	scripts/verify-release '$(VERSION)'

clean: ## Remove what was built; no data folder is touched
	rm -rf bin dist .tools
